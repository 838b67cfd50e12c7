package sim

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// piecesPerSecond is how finely a narrow link divides what it carries, and so
// how soon it follows a change of its bandwidth.
const piecesPerSecond = 50

// pacer lets one end's segments onto a link of limited bandwidth, piece by piece.
type pacer struct {
	conn  *conn
	queue []*segment
	bytes int
	// piece is how much of the first segment is being sent now.
	piece int
}

func (c *conn) pace(s *segment, route host.Route) {
	idle := c.pacer == nil
	if idle {
		c.pacer = &pacer{conn: c}
	}
	p := c.pacer
	p.queue, p.bytes = append(p.queue, s), p.bytes+len(s.data)
	if s.kind == segmentData {
		c.announce(s, c.process.world.now.Add(route.TimeFor(p.bytes)+latency+route.Delay))
	}
	if idle {
		p.startPiece(route)
	}
}

func (p *pacer) startPiece(route host.Route) {
	w := p.conn.process.world
	if p.piece = len(p.queue[0].data); route.BytesPerSecond > 0 {
		p.piece = int(min(int64(p.piece), max(route.BytesPerSecond/piecesPerSecond, 1)))
	}
	w.schedule(w.now.Add(max(route.TimeFor(p.piece), time.Microsecond)), p)
}

// happen follows the last byte of a piece.
func (p *pacer) happen(uint64) {
	c, w, route := p.conn, p.conn.process.world, p.conn.route()
	if route.Cut {
		w.paused = append(w.paused, p)
		return
	}
	first := p.queue[0]
	size := min(p.piece, len(first.data))
	c.fly(w.segments.get(first.kind, first.data[:size]), route)
	if p.bytes, first.data = p.bytes-size, first.data[size:]; len(first.data) == 0 {
		p.queue[0], p.queue = nil, p.queue[1:]
	}
	if len(p.queue) == 0 || c.peer.closed {
		c.pacer = nil
		return
	}
	p.startPiece(route)
}

// abandon drops what the system had not yet taken from a process that gives the connection up.
func (p *pacer) abandon() {
	p.bytes = 0
	for i, s := range p.queue {
		s.data = s.data[:min(len(s.data), host.SocketBufferBytes-p.bytes)]
		if p.bytes += len(s.data); p.bytes == host.SocketBufferBytes {
			p.queue = p.queue[:i+1]
			return
		}
	}
}
