package fleet

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Link is a cut, a delay or a limit on bandwidth. An empty end is everyone.
type Link struct {
	From   string
	To     string
	OneWay bool
	// Port is "bus" or "client" when only connections to that port are cut. With
	// no From, it is To's own port, as behind a firewall.
	Port string
	// Delay and BytesPerSecond are both zero for a cut.
	Delay          time.Duration
	BytesPerSecond int64
	eventID        int
}

// IsCut is false for a link that is only slow.
func (l *Link) IsCut() bool { return l.Delay == 0 && l.BytesPerSecond == 0 }

// Network is what is wrong with the network.
type Network struct {
	fleet       *Fleet
	sides       [][]string
	sideOf      map[string]int
	partitionID int
	links       []Link
}

// Sides lists the nodes and clients of each side of a partition. One that is on
// no side reaches them all.
func (n *Network) Sides() [][]string { return n.sides }

// Links lists the cuts and delays.
func (n *Network) Links() []Link { return n.links }

// Sound reports whether there is no partition, cut or delay.
func (n *Network) Sound() bool { return len(n.sides)+len(n.links) == 0 }

// Isolated reports whether a node is alone on its side.
func (n *Network) Isolated(name string) bool {
	side, placed := n.sideOf[name]
	return placed && len(n.sides[side]) == 1
}

func (l *Link) joins(from, to string) bool {
	forward := func(from, to string) bool { return (l.From == "" || l.From == from) && (l.To == "" || l.To == to) }
	return forward(from, to) || !l.OneWay && forward(to, from)
}

func (l *Link) coversPort(f *Fleet, port int) bool {
	if l.Port == "" {
		return true
	}
	for _, name := range []string{l.From, l.To} {
		if m := f.Members.byName[name]; m != nil && (l.Port == "client" && port == m.Addr.Port || l.Port == "bus" && port == m.busPort()) {
			return true
		}
	}
	return false
}

func (n *Network) apart(a, b string) bool {
	sideA, placedA := n.sideOf[a]
	sideB, placedB := n.sideOf[b]
	return placedA && placedB && sideA != sideB
}

func (n *Network) route(from, to string, port int) (route host.Route) {
	// The console is the user's hand, which reaches every node.
	if from == syntax.ConsoleName || to == syntax.ConsoleName {
		return route
	}
	route.Cut = n.apart(from, to)
	for i := range n.links {
		if l := &n.links[i]; l.joins(from, to) && l.coversPort(n.fleet, port) {
			route.Cut, route.Delay = route.Cut || l.IsCut(), max(route.Delay, l.Delay)
			if l.BytesPerSecond > 0 && (route.BytesPerSecond == 0 || l.BytesPerSecond < route.BytesPerSecond) {
				route.BytesPerSecond = l.BytesPerSecond
			}
		}
	}
	return route
}

// apply tells the world of a change.
func (n *Network) apply() {
	n.fleet.rememberNetwork()
	if n.Sound() {
		n.fleet.World.SetRoutes(nil)
	} else {
		n.fleet.World.SetRoutes(n.route)
	}
}

// blame returns the event of the latest fault between two ends, or zero. With
// no second end, any fault that touches the first will do.
func (n *Network) blame(a, b string) int {
	id := 0
	if _, placed := n.sideOf[a]; n.apart(a, b) || placed && b == "" {
		id = n.partitionID
	}
	for _, l := range n.links {
		if l.joins(a, b) || l.joins(b, a) || b == "" && (l.From == a || l.To == a) {
			id = max(id, l.eventID)
		}
	}
	return id
}

// HasCuts is true if there is a partition or a cut. A delay is neither.
func (n *Network) HasCuts() bool {
	return len(n.sides) > 0 || slices.ContainsFunc(n.links, func(l Link) bool { return l.IsCut() })
}

// CutBetween reports whether a replica's link to its master is cut, in either direction.
func (n *Network) CutBetween(master, replica *Member) bool {
	return n.route(master.Name, replica.Name, master.Addr.Port).Cut || n.route(replica.Name, master.Name, master.Addr.Port).Cut
}
