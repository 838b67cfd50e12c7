package live

import (
	"bytes"
	"net"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

const (
	// A read buffer starts small, since most connections are idle links.
	smallBuffer, largeBuffer = 4 << 10, 64 << 10
	// lingerFor is how long a closed connection waits for its peer to take the rest.
	lingerFor = 10 * time.Second
)

// conn implements host.Conn. A cut, a delay or a narrow link holds bytes at the sending end.
type conn struct {
	process       *process
	handler       host.Handler
	local, remote host.Addr
	// port is the one that the connection was made to.
	port       int
	dialled    bool
	cancelDial func()
	socket     net.Conn
	direct     directWriter

	// held waits for the route, and queued for the socket.
	held    []segment
	delay   *time.Timer
	queued  []byte
	writing bool
	unsent  int
	// pacedTo is the time up to which the bandwidth has been used.
	pacedTo host.Time
	// closed means that the handler hears no more, and gone that the socket is closed.
	closed, gone bool
}

type segment struct {
	data []byte
	due  host.Time
}

func (p *process) newConn(port int) *conn {
	c := &conn{process: p, port: port}
	p.conns[c] = struct{}{}
	return c
}

func (c *conn) attach(socket net.Conn) {
	c.socket, c.local, c.remote = socket, addrOf(socket.LocalAddr()), addrOf(socket.RemoteAddr())
	c.direct.attach(socket)
}

func (c *conn) Local() host.Addr  { return c.local }
func (c *conn) Remote() host.Addr { return c.remote }
func (c *conn) Unsent() int       { return c.unsent }

// peer names the process at the other end, if it is in this world.
func (c *conn) peer() string {
	if c.dialled {
		return c.process.world.listeners[c.port]
	}
	return c.process.world.diallers[c.remote]
}

func (c *conn) route() host.Route {
	if w := c.process.world; w.routes != nil {
		return w.routes(c.process.name, c.peer(), c.port)
	}
	return host.Route{}
}

func (c *conn) Send(data []byte) {
	if c.closed || len(data) == 0 {
		return
	}
	w, route := c.process.world, c.route()
	due := w.now.Add(route.Delay)
	if w.watch != nil {
		packet := host.Packet{From: c.process.name, To: c.peer(), Port: c.port, Request: c.dialled, Data: data, Sent: w.now}
		if !route.Cut {
			packet.Arrives = due.Add(route.TimeFor(c.unsent+len(data))) + 1
		}
		w.watch(packet)
	}
	if c.unsent += len(data); route == (host.Route{}) && len(c.held) == 0 && c.socket != nil {
		c.write(data)
		return
	}
	c.held = append(c.held, segment{bytes.Clone(data), due})
	c.release()
}

// release does whatever the route now allows: to dial, to send, or to close.
func (c *conn) release() {
	w := c.process.world
	switch {
	case c.gone || c.route().Cut:
	case c.socket == nil:
		if c.cancelDial == nil && !w.route(c.peer(), c.process.name, c.port).Cut {
			c.startDial()
		}
	default:
		if wait := c.writeDue(); len(c.held) > 0 {
			c.releaseIn(wait)
		} else if c.held = nil; c.closed && !c.writing {
			c.shut()
		}
	}
}

func (c *conn) releaseIn(d time.Duration) {
	if c.delay != nil {
		c.delay.Reset(d)
		return
	}
	c.delay = time.AfterFunc(d, func() {
		c.process.world.Lock()
		defer c.process.world.Unlock()
		c.release()
	})
}

// write gives the socket what it takes at once, and leaves the rest to a goroutine.
func (c *conn) write(data []byte) {
	if !c.writing {
		n := c.direct.write(data)
		if c.unsent, data = c.unsent-n, data[n:]; len(data) == 0 {
			return
		}
		c.writing = true
		go c.drain()
	}
	c.queued = append(c.queued, data...)
}

func (c *conn) drain() {
	const piece = 256 << 10
	w := c.process.world
	w.Lock()
	defer w.Unlock()
	for len(c.queued) > 0 {
		data := c.queued[:min(len(c.queued), piece)]
		c.queued = c.queued[len(data):]
		w.Unlock()
		_, err := c.socket.Write(data)
		w.Lock()
		if c.unsent -= len(data); err != nil {
			// The reader hears of it, and tells the handler.
			break
		}
	}
	c.queued, c.writing = nil, false
	c.release()
}

func (c *conn) read() {
	w, read := c.process.world, reader(c.socket)
	for buffer := make([]byte, smallBuffer); ; {
		n, err := read(buffer)
		if c.process.enter() && !c.closed && n > 0 {
			c.handler.Received(buffer[:n])
		}
		if err != nil {
			c.fail(Cause(err))
			w.Unlock()
			return
		}
		w.Unlock()
		if n == len(buffer) && n < largeBuffer {
			buffer = make([]byte, largeBuffer)
		}
	}
}

// fail ends a connection that its peer has closed. A peer that has only stopped
// sending still gets its replies.
func (c *conn) fail(err error) {
	if c.closed {
		return
	}
	if c.Close(); c.socket == nil {
		c.shut()
	}
	c.handler.Closed(err)
}

func (c *conn) Close() {
	if c.closed = true; c.socket != nil {
		_ = c.socket.SetWriteDeadline(time.Now().Add(lingerFor))
	} else if len(c.held) == 0 {
		c.shut()
	}
	c.release()
}

func (c *conn) Abort() {
	if route := c.route(); route.BytesPerSecond > 0 && !route.Cut && c.socket != nil {
		c.closed, c.held = true, takenBySystem(c.held)
		c.release()
		return
	}
	c.closed, c.held, c.queued = true, nil, nil
	// Behind a cut, even the news that it has closed does not get through.
	if c.socket == nil || !c.route().Cut {
		c.shut()
	}
}

func (c *conn) shut() {
	if c.gone {
		return
	}
	c.closed, c.gone = true, true
	delete(c.process.conns, c)
	if c.cancelDial != nil {
		c.cancelDial()
		delete(c.process.world.diallers, c.local)
	}
	if c.socket != nil {
		_ = c.socket.Close()
	}
}
