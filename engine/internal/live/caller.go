package live

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Caller is a client.Caller that blocks on sockets. Its context interrupts it.
type Caller struct {
	Target
	// Timeout is how long a node has to answer, or zero for as long as it takes.
	Timeout time.Duration

	ctx   context.Context
	conns map[host.Addr]*callerConn
}

type callerConn struct {
	net.Conn
	inbox  resp.Inbox
	reader resp.ReplyReader
	buffer [16 << 10]byte
}

// NewCaller returns a Caller that logs in as the target says. Close it when done.
func NewCaller(ctx context.Context, target Target, timeout time.Duration) *Caller {
	return &Caller{Target: target, Timeout: timeout, ctx: ctx, conns: map[host.Addr]*callerConn{}}
}

// Close closes its connections. It may be used again afterwards.
func (c *Caller) Close() {
	for addr, conn := range c.conns {
		_ = conn.Close()
		delete(c.conns, addr)
	}
}

// Now implements client.Caller.
func (c *Caller) Now() host.Time { return Now() }

// Sleep implements client.Caller.
func (c *Caller) Sleep(d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-c.ctx.Done():
		return client.ErrInterrupted
	}
}

// Pipeline implements client.Caller.
func (c *Caller) Pipeline(to host.Addr, commands ...[]string) ([]resp.Value, error) {
	return c.exchange(to, commands, len(commands))
}

// Receive waits for a message that no command asked for.
func (c *Caller) Receive(from host.Addr) (resp.Value, error) {
	replies, err := c.exchange(from, nil, 1)
	if err != nil {
		return resp.Value{}, err
	}
	return replies[0], nil
}

func (c *Caller) exchange(to host.Addr, commands [][]string, count int) (replies []resp.Value, err error) {
	conn := c.conns[to]
	if conn == nil {
		conn, err = c.connect(to)
	}
	if err == nil {
		if replies, err = c.talk(conn, commands, count); err != nil {
			_ = conn.Close()
			delete(c.conns, to)
		}
	}
	switch {
	case err == nil:
		return replies, nil
	case c.ctx.Err() != nil:
		return nil, client.ErrInterrupted
	case errors.Is(err, os.ErrDeadlineExceeded), errors.Is(err, context.DeadlineExceeded):
		return nil, client.TimeoutError(c.Timeout)
	case errors.Is(err, io.EOF):
		return nil, errors.New("the server closed the connection")
	}
	return nil, Cause(err)
}

func (c *Caller) connect(to host.Addr) (*callerConn, error) {
	ctx := c.ctx
	if c.Timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, c.Timeout)
		defer cancel()
	}
	socket, err := c.Dial(ctx, to)
	if err != nil {
		return nil, err
	}
	conn := &callerConn{Conn: socket}
	if c.Password != "" {
		replies, err := c.talk(conn, [][]string{client.Auth(c.User, c.Password)}, 1)
		// A server that has no password says so, and serves all the same.
		if err == nil && !strings.Contains(replies[0].Str, "without any password") {
			err = replies[0].Err()
		}
		if err != nil {
			_ = socket.Close()
			return nil, err
		}
	}
	c.conns[to] = conn
	return conn, nil
}

func (c *Caller) talk(conn *callerConn, commands [][]string, count int) ([]resp.Value, error) {
	var deadline time.Time
	if c.Timeout > 0 {
		deadline = time.Now().Add(c.Timeout)
	}
	var out []byte
	for _, command := range commands {
		out = resp.AppendCommand(out, command...)
	}
	if err := errors.Join(c.ctx.Err(), conn.SetDeadline(deadline)); err != nil {
		return nil, err
	}
	defer context.AfterFunc(c.ctx, func() { _ = conn.Close() })()
	if _, err := conn.Write(out); err != nil {
		return nil, err
	}
	replies := make([]resp.Value, 0, count)
	for len(replies) < count {
		reply, ok, err := conn.reader.Next(&conn.inbox)
		if ok {
			replies = append(replies, reply)
			continue
		}
		n := 0
		if conn.inbox.Keep(); err == nil {
			n, err = conn.Read(conn.buffer[:])
		}
		if err != nil {
			return nil, err
		}
		conn.inbox.Add(conn.buffer[:n])
	}
	conn.inbox.Keep()
	return replies, nil
}
