package simtest

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Conn is a test's connection to a simulated server.
type Conn struct {
	host.Conn
	// Replies have arrived and not been taken.
	Replies []resp.Value
	// Gone is true once the server has closed the connection.
	Gone bool

	world  *World
	inbox  resp.Inbox
	reader resp.ReplyReader
}

// Connect opens a new connection.
func (s *Server) Connect() *Conn {
	c := &Conn{world: s.world}
	c.Conn = s.world.client.Dial(s.Addr, connHandler{c})
	return c
}

func (s *Server) own() *Conn {
	if s.conn == nil || s.conn.Gone {
		s.conn = s.Connect()
	}
	return s.conn
}

// Call is Conn.Call on a connection that the server's handle keeps.
func (s *Server) Call(command ...string) resp.Value {
	s.world.t.Helper()
	return s.own().Call(command...)
}

// Expect is Conn.Expect on that same connection.
func (s *Server) Expect(line, want string) {
	s.world.t.Helper()
	s.own().Expect(line, want)
}

// Post sends a command without waiting.
func (c *Conn) Post(command ...string) { c.Send(resp.AppendCommand(nil, command...)) }

// Next lets time pass until the next reply or pushed message.
func (c *Conn) Next() resp.Value {
	w := c.world
	w.t.Helper()
	if len(c.Replies) == 0 {
		w.Run(w.Now().Add(2*time.Minute), func() bool { return len(c.Replies) > 0 || c.Gone })
	}
	if len(c.Replies) == 0 {
		w.t.Fatalf("no reply (connection closed: %v)", c.Gone)
	}
	reply := c.Replies[0]
	c.Replies = c.Replies[1:]
	return reply
}

// Call sends a command and returns its reply.
func (c *Conn) Call(command ...string) resp.Value {
	c.world.t.Helper()
	c.Post(command...)
	return c.Next()
}

// Expect sends a line, quoted as in redis-cli, and compares the reply's Text.
func (c *Conn) Expect(line, want string) {
	t := c.world.t
	t.Helper()
	command, err := resp.SplitWords(line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	if got := c.Call(command...).Text(); got != want {
		t.Errorf("%s\n got: %s\nwant: %s", line, got, want)
	}
}

type connHandler struct{ *Conn }

func (h connHandler) Opened()      {}
func (h connHandler) Closed(error) { h.Gone = true }

func (h connHandler) Received(data []byte) {
	h.inbox.Add(data)
	defer h.inbox.Keep()
	for {
		reply, ok, err := h.reader.Next(&h.inbox)
		if err != nil {
			h.world.t.Fatal(err)
		}
		if !ok {
			return
		}
		h.Replies = append(h.Replies, reply)
	}
}
