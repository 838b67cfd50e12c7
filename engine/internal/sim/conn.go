package sim

import (
	"io"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
)

var errRefused = say.Errorf("connection refused")

const (
	// acceptBacklog is how many connections a frozen process's system takes for it.
	acceptBacklog  = 511
	synRetry       = time.Second
	firstLocalPort = 49152
	localPorts     = 16384
)

// conn is one end of a connection.
type conn struct {
	process *process
	// peer is nil when nothing listened on the port.
	peer    *conn
	handler host.Handler
	// held is what this end has sent and the network has not let through.
	held *[]*segment
	// pacer is nil unless segments wait for bandwidth.
	pacer *pacer
	// lastArrival keeps segments in order whatever their latency.
	lastArrival host.Time
	unsent      int
	// index is the place in process.conns, or -1.
	index int32
	// port is the one dialled, and localPort is the dialler's own.
	port, localPort uint16

	dialled, open, closed bool
}

func (p *process) Dial(to host.Addr, handler host.Handler) host.Conn {
	w := p.world
	w.connections++
	c := &conn{process: p, handler: handler, dialled: true, port: uint16(to.Port), localPort: uint16(firstLocalPort + w.connections%localPorts)}
	c.list()
	if l := w.listeners[to.Port]; l != nil && isLoopback(to.IP) {
		c.peer = &conn{process: l.process, peer: c, index: -1, open: true, port: c.port, localPort: c.localPort}
		c.transmit(w.segments.get(segmentSyn, nil))
	} else {
		c.refuse()
	}
	return c
}

// Every simulated process lives on this machine, so nothing else answers.
func isLoopback(ip string) bool {
	return strings.HasPrefix(ip, "127.") || ip == "localhost" || ip == "::1"
}

func (c *conn) refuse() {
	w := c.process.world
	refusal := w.segments.get(segmentRefused, nil)
	refusal.to = c
	w.schedule(w.now.Add(2*latency), refusal)
}

func (c *conn) list() {
	c.index = int32(len(c.process.conns))
	c.process.conns = append(c.process.conns, c)
}

func (c *conn) unlist() {
	c.closed, c.handler = true, nil
	if c.index < 0 {
		return
	}
	conns := c.process.conns
	last := len(conns) - 1
	conns[c.index] = conns[last]
	conns[c.index].index = c.index
	conns[last] = nil
	c.process.conns, c.index = conns[:last], -1
}

func (c *conn) Local() host.Addr  { return c.addr(c.dialled) }
func (c *conn) Remote() host.Addr { return c.addr(!c.dialled) }

func (c *conn) addr(ofDialler bool) host.Addr {
	if ofDialler {
		return host.Addr{IP: host.Loopback, Port: int(c.localPort)}
	}
	return host.Addr{IP: host.Loopback, Port: int(c.port)}
}

func (c *conn) Unsent() int { return c.unsent }

func (c *conn) Send(data []byte) {
	if c.closed || c.peer == nil || len(data) == 0 {
		return
	}
	c.unsent += len(data)
	c.transmit(c.process.world.segments.get(segmentData, data))
}

func (c *conn) Close() {
	if c.closed {
		return
	}
	c.unlist()
	if c.open {
		c.transmit(c.process.world.segments.get(segmentFin, nil))
	} else {
		c.held = nil
	}
}

func (c *conn) Abort() {
	if !c.closed {
		if c.held = nil; c.pacer != nil {
			c.pacer.abandon()
		}
		c.Close()
	}
}

// receive handles a segment that has arrived. The handshake is the system's
// work, so a frozen process still completes it.
func (c *conn) receive(s *segment) (done bool) {
	p := c.process
	switch {
	case s.kind == segmentSyn && p.dead:
		c.peer.refuse()
	case s.kind == segmentSyn && p.heldAccepts < acceptBacklog:
		c.transmit(p.world.segments.get(segmentSynAck, nil))
	case s.kind == segmentSyn:
		// A full backlog drops it, and the dialler's system sends it again.
		if !c.peer.closed {
			p.world.schedule(p.world.now.Add(synRetry), s)
			return false
		}
	case c.closed:
	case p.dead:
		c.Abort()
	case p.waiting():
		if s.kind == segmentAck {
			p.heldAccepts++
		}
		p.heldSegments = append(p.heldSegments, s)
		return false
	default:
		c.deliver(s)
	}
	return true
}

func (c *conn) deliver(s *segment) {
	w, handler := c.process.world, c.handler
	switch s.kind {
	case segmentSynAck:
		c.open = true
		c.launch(w.segments.get(segmentAck, nil), c.route())
		c.release()
		handler.Opened()
	case segmentAck:
		c.list()
		if l := w.listeners[int(c.port)]; l == nil || l.process != c.process {
			// The port was closed while this connection waited to be accepted.
			c.Abort()
		} else if handler := l.accept(c); !c.closed {
			c.handler = handler
		}
	case segmentData:
		c.peer.unsent -= len(s.data)
		handler.Received(s.data)
	case segmentFin:
		c.held = nil
		c.unlist()
		handler.Closed(io.EOF)
	case segmentRefused:
		c.held = nil
		c.unlist()
		handler.Closed(errRefused)
	}
}
