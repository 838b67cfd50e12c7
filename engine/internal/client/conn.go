package client

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Every host's errors come down to these two, so that a run reads the same on any.
var (
	errRefused = say.Errorf("connection refused")
	errClosed  = say.Errorf("connection closed")
)

// conn is a Worker's connection to one node.
type conn struct {
	host.Conn
	worker *Worker
	to     host.Addr
	local  host.Addr
	inbox  resp.Inbox
	reader resp.ReplyReader
	out    []byte

	wanted     int
	replies    []resp.Value
	subscribed bool
	err        error
}

func (w *Worker) dial(to host.Addr) *conn {
	c := &conn{worker: w, to: to}
	c.Conn = w.host.Dial(to, c)
	w.conns[to] = c
	return c
}

func (c *conn) exchange(commands [][]string) ([]resp.Value, error) {
	w := c.worker
	c.out = c.out[:0]
	for _, command := range commands {
		c.out = resp.AppendCommand(c.out, command...)
	}
	c.wanted, c.replies = len(commands), nil
	c.Send(c.out)
	err := w.await(w.Timeout, func() bool { return c.err != nil || len(c.replies) == c.wanted })
	switch {
	case err != nil:
	case len(c.replies) == c.wanted:
		if w.Observer != nil {
			w.Observer.Answered(c.local)
		}
		return c.replies, nil
	case c.err != nil:
		err = c.err
	default:
		err = TimeoutError(w.Timeout)
	}
	// A late reply would be taken for the next command's.
	c.drop(err)
	return nil, err
}

func (c *conn) drop(err error) {
	if c.err != nil {
		return
	}
	c.err = err
	c.Abort()
	delete(c.worker.conns, c.to)
	if observer := c.worker.Observer; observer != nil && c.local.Port != 0 {
		observer.Closed(c.local)
	}
}

func (c *conn) Opened() {
	c.local = c.Local()
	if observer := c.worker.Observer; observer != nil {
		observer.Opened(c.local)
	}
}

func (c *conn) Closed(error) {
	if c.local.Port == 0 {
		c.drop(errRefused)
	}
	c.drop(errClosed)
	c.worker.wake()
}

func (c *conn) Received(data []byte) {
	c.inbox.Add(data)
	for c.err == nil {
		reply, ok, err := c.reader.Next(&c.inbox)
		if err != nil {
			c.drop(err)
			c.worker.wake()
		}
		if !ok {
			break
		}
		c.take(reply)
	}
	c.inbox.Keep()
}

func (c *conn) take(reply resp.Value) {
	subject := ""
	if len(reply.Items) >= 2 {
		subject = reply.Items[0].Str
	}
	confirms := strings.HasSuffix(subject, "subscribe")
	c.subscribed = c.subscribed || confirms
	unasked := reply.Type == resp.TypePush && !confirms || c.subscribed && strings.HasSuffix(subject, "message")
	if !unasked && len(c.replies) < c.wanted {
		c.replies = append(c.replies, reply)
		c.worker.wake()
	} else if observer := c.worker.Observer; observer != nil {
		observer.Pushed(c.to, reply)
	}
}
