package testenv

import (
	"net"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Conn is a plain connection that fails the test when it breaks.
type Conn struct {
	net.Conn
	t      testing.TB
	inbox  resp.Inbox
	reader resp.ReplyReader
}

// Dial connects to a server until the test ends.
func Dial(t testing.TB, addr host.Addr) *Conn {
	t.Helper()
	conn, err := net.Dial("tcp", addr.String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return &Conn{Conn: conn, t: t}
}

// Do sends a command and returns its reply, which may be an error reply.
func (c *Conn) Do(command ...string) resp.Value {
	c.t.Helper()
	c.Send(command...)
	return c.Receive()
}

// Must is Do for a command that has to succeed.
func (c *Conn) Must(command ...string) resp.Value {
	c.t.Helper()
	reply := c.Do(command...)
	if err := reply.Err(); err != nil {
		c.t.Fatalf("%s: %v", resp.JoinWords(command), err)
	}
	return reply
}

// Send sends a command without waiting.
func (c *Conn) Send(command ...string) {
	c.t.Helper()
	if _, err := c.Write(resp.AppendCommand(nil, command...)); err != nil {
		c.t.Fatal(err)
	}
}

// Receive waits for the next reply or pushed message.
func (c *Conn) Receive() resp.Value {
	c.t.Helper()
	reply, err := c.receive()
	if err != nil {
		c.t.Fatal(err)
	}
	return reply
}

func (c *Conn) receive() (resp.Value, error) {
	if err := c.SetReadDeadline(time.Now().Add(patience)); err != nil {
		return resp.Value{}, err
	}
	for {
		if reply, ok, err := c.reader.Next(&c.inbox); ok || err != nil {
			return reply, err
		}
		buf := make([]byte, 16<<10)
		n, err := c.Read(buf)
		if err != nil {
			return resp.Value{}, err
		}
		c.inbox.Add(buf[:n])
	}
}

// Ask sends one command on a new connection, to a server that may be down.
func Ask(addr host.Addr, command ...string) (resp.Value, error) {
	conn, err := net.Dial("tcp", addr.String())
	if err != nil {
		return resp.Value{}, err
	}
	defer func() { _ = conn.Close() }()
	if _, err := conn.Write(resp.AppendCommand(nil, command...)); err != nil {
		return resp.Value{}, err
	}
	return (&Conn{Conn: conn}).receive()
}
