package live

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

const (
	// A link of limited bandwidth sends this often, and makes up for at most mostCredit of idleness.
	paceEvery  = 10 * time.Millisecond
	mostCredit = 100 * time.Millisecond
)

// writeDue writes the held bytes that the route's delay and bandwidth let
// through, and says how long the rest must wait.
func (c *conn) writeDue() (wait time.Duration) {
	now, route := c.process.world.now, c.route()
	for ; len(c.held) > 0; c.held = c.held[1:] {
		s := &c.held[0]
		if s.due > now {
			return s.due.Sub(now)
		}
		size := len(s.data)
		if route.BytesPerSecond > 0 {
			c.pacedTo = min(max(c.pacedTo, s.due, now.Add(-mostCredit)), now)
			size = int(min(int64(size), route.BytesPerSecond*int64(now-c.pacedTo)/1e6))
			c.pacedTo = c.pacedTo.Add(route.TimeFor(size))
		}
		if size > 0 {
			c.write(s.data[:size])
		}
		if s.data = s.data[size:]; len(s.data) > 0 {
			return paceEvery
		}
	}
	return 0
}

// takenBySystem is the start of held that a socket's own buffer would have had room for.
func takenBySystem(held []segment) []segment {
	room := host.SocketBufferBytes
	for i := range held {
		if len(held[i].data) >= room {
			held[i].data = held[i].data[:room]
			return held[:i+1]
		}
		room -= len(held[i].data)
	}
	return held
}
