package node

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/rdb"
)

// warnIfNewer tells of a snapshot that only our nodes would load, so that an
// upgrade which works here is not taken for one that works on real servers.
func (n *Node) warnIfNewer(file *rdb.File) {
	if d := n.settings.Dialect; file.Version > rdb.Version(d) {
		n.events.Report(event.Event{Kind: event.NewerSnapshot},
			"%s loads a snapshot of RDB version %d, which a real %s would refuse", n.events.Self, file.Version, d.Release().Series())
	}
}
