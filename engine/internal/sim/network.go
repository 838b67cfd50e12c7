package sim

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// SetRoutes replaces the network's rule, and lets through what it now allows.
func (w *World) SetRoutes(routes host.Routes) {
	w.routes = routes
	blocked := w.blocked
	w.blocked = nil
	for _, c := range blocked {
		c.release()
	}
	for _, p := range w.paused {
		p.startPiece(p.conn.route())
	}
	w.paused = nil
}

func (c *conn) route() host.Route {
	if routes := c.process.world.routes; routes != nil {
		return routes(c.process.name, c.peer.process.name, int(c.port))
	}
	return host.Route{}
}

// transmit puts a segment on the wire, or holds it behind a cut or until the
// connection opens.
func (c *conn) transmit(s *segment) {
	route := c.route()
	switch {
	case route.Cut:
		if s.kind == segmentData {
			c.announce(s, 0)
		}
		if !c.holdsBehindCut() {
			c.process.world.block(c)
		}
		c.hold(s)
	case !c.open && s.kind != segmentSyn:
		c.hold(s)
	default:
		c.launch(s, route)
	}
}

func (c *conn) holdsBehindCut() bool { return c.held != nil && (*c.held)[0].cut }

func (c *conn) hold(s *segment) {
	if c.held == nil {
		c.held = new([]*segment)
	}
	*c.held = append(*c.held, s)
	(*c.held)[0].cut = c.route().Cut
}

// release tries again to send what is held.
func (c *conn) release() {
	if c.held == nil {
		return
	}
	if c.route().Cut {
		(*c.held)[0].cut = true
		c.process.world.block(c)
		return
	}
	held := *c.held
	c.held = nil
	for _, s := range held {
		c.transmit(s)
	}
}

func (w *World) block(c *conn) {
	// A long partition sees many attempts to connect, each given up in turn.
	if len(w.blocked) >= w.pruneAt {
		w.blocked = slices.DeleteFunc(w.blocked, func(c *conn) bool { return c.held == nil })
		w.pruneAt = 2*len(w.blocked) + 64
	}
	w.blocked = append(w.blocked, c)
}

func (c *conn) launch(s *segment, route host.Route) {
	if c.pacer != nil || route.BytesPerSecond > 0 && s.kind == segmentData {
		c.pace(s, route)
		return
	}
	if c.fly(s, route); s.kind == segmentData {
		c.announce(s, c.lastArrival)
	}
}

func (c *conn) fly(s *segment, route host.Route) {
	w := c.process.world
	c.lastArrival = max(c.lastArrival, w.now.Add(latency+w.upTo(jitter)+route.Delay))
	s.to = c.peer
	w.schedule(c.lastArrival, s)
}

func (c *conn) announce(s *segment, arrives host.Time) {
	if w := c.process.world; w.watch != nil {
		w.watch(host.Packet{
			From: c.process.name, To: c.peer.process.name, Port: int(c.port), Request: c.dialled,
			Data: s.data, Sent: w.now, Arrives: arrives,
		})
	}
}
