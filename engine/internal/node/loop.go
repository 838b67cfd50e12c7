package node

import (
	"bytes"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
)

// maxHeldBytes bounds what a stalled node holds for later.
const maxHeldBytes = 512 << 20

var errHeldTooMuch = say.Errorf("too much was sent to a stalled node")

// loop stands between the host and everything in the node, so that each input,
// whichever part it is for, sets the time and is followed by settle.
type loop struct {
	node  *Node
	outer host.Host

	// Inputs are held while a command has stalled the node, or a load has made it deaf.
	stalled, deaf bool
	held          []func()
	heldBytes     int
	// busy is set between the slices of a script that is past busy-reply-threshold. The
	// connections that others have opened are heard then, and other inputs wait in later.
	busy  bool
	later []func()
	// suspended is set while suspension waits, with its calls still on the stack.
	suspended  bool
	suspension suspension
}

func (l *loop) ordinary() host.Host { return &loopHost{Host: l.outer, loop: l} }

// urgent is a host whose inputs get through a stall.
func (l *loop) urgent() host.Host { return &loopHost{Host: l.outer, loop: l, urgent: true} }

func (l *loop) begin() { l.node.nowMs = l.outer.Now().Milli() }

func (l *loop) end() {
	l.node.settle()
	for !l.stalled && !l.deaf && len(l.held) > 0 {
		input := l.held[0]
		if l.held = l.held[1:]; len(l.held) == 0 && l.later == nil {
			l.held, l.heldBytes = nil, 0
		}
		input()
		l.node.settle()
	}
}

// Do runs work that the host starts, such as the answer to a signal.
func (n *Node) Do(work func()) { (&loopHost{loop: &n.loop, urgent: true}).handle(work) }

type loopHost struct {
	host.Host
	loop   *loop
	urgent bool
}

func (h *loopHost) mustWait() bool { return (h.loop.stalled || h.loop.deaf) && !h.urgent }

func (h *loopHost) handle(input func()) {
	if h.mustWait() {
		h.loop.held = append(h.loop.held, input)
		h.loop.node.noticeStall()
		return
	}
	h.loop.begin()
	input()
	h.loop.end()
}

// handleOwn is handle for an input that a busy node does not hear.
func (h *loopHost) handleOwn(input func()) {
	if l := h.loop; h.urgent || !l.busy && !h.mustWait() {
		h.handle(input)
	} else {
		h.handle(func() {
			if l.busy {
				l.later = append(l.later, input)
			} else {
				input()
			}
		})
	}
}

func (h *loopHost) NewTimer(fire func()) host.Timer {
	t := &loopTimer{}
	input := func() {
		if t.due {
			t.due = false
			fire()
		}
	}
	t.outer = h.Host.NewTimer(func() {
		t.due = true
		h.handleOwn(input)
	})
	return t
}

func (h *loopHost) Listen(port int, accept func(host.Conn) host.Handler) error {
	return h.Host.Listen(port, func(outer host.Conn) host.Handler {
		c := &loopConn{Conn: outer, host: h}
		h.handle(func() { c.handler = accept(c) })
		return c
	})
}

func (h *loopHost) Dial(to host.Addr, handler host.Handler) host.Conn {
	c := &loopConn{host: h, handler: handler, dialed: true}
	c.Conn = h.Host.Dial(to, c)
	return c
}

// loopTimer forgets a held firing when it is reset or stopped.
type loopTimer struct {
	outer host.Timer
	due   bool
}

func (t *loopTimer) Reset(after time.Duration) { t.due = false; t.outer.Reset(after) }
func (t *loopTimer) Stop()                     { t.due = false; t.outer.Stop() }

// loopConn forgets held inputs when it is closed.
type loopConn struct {
	host.Conn
	host           *loopHost
	handler        host.Handler
	closed, dialed bool
}

func (c *loopConn) hear(input func()) {
	if c.dialed {
		c.host.handleOwn(input)
	} else {
		c.host.handle(input)
	}
}

func (c *loopConn) Close() { c.closed = true; c.Conn.Close() }
func (c *loopConn) Abort() { c.closed = true; c.Conn.Abort() }

func (c *loopConn) Opened() {
	c.hear(func() {
		if !c.closed {
			c.handler.Opened()
		}
	})
}

func (c *loopConn) Closed(err error) {
	c.hear(func() {
		if !c.closed {
			c.closed = true
			c.handler.Closed(err)
		}
	})
}

func (c *loopConn) Received(data []byte) {
	l := c.host.loop
	if !c.host.mustWait() && (!l.busy || !c.dialed) {
		l.begin()
		c.handler.Received(data)
		l.end()
		return
	}
	if l.heldBytes += len(data); l.heldBytes > maxHeldBytes {
		l.heldBytes -= len(data)
		c.Conn.Abort()
		c.Closed(errHeldTooMuch)
		return
	}
	kept := bytes.Clone(data)
	c.hear(func() {
		if !c.closed {
			c.handler.Received(kept)
		}
	})
}
