package lab

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
)

// Network is what is wrong with the network.
type Network struct {
	// Sides are the nodes and clients of each side of a partition. One that is
	// on no side reaches them all.
	Sides [][]string `json:"sides"`
	Links []Link     `json:"links"`
}

// Link is a cut or a delay. An empty end is everyone.
type Link struct {
	From   string `json:"from"`
	To     string `json:"to"`
	OneWay bool   `json:"one_way,omitempty"`
	// Port is "bus" or "client" when only connections to that port are cut. With
	// no From, it is To's own port, as behind a firewall.
	Port string `json:"port,omitempty"`
	// DelayMs is zero for a cut.
	DelayMs float64 `json:"delay_ms,omitempty"`

	delay   time.Duration
	eventID int
}

type network struct {
	Network
	sideOf      map[string]int
	partitionID int
}

func (l *Link) joins(from, to string) bool {
	forward := func(from, to string) bool { return (l.From == "" || l.From == from) && (l.To == "" || l.To == to) }
	return forward(from, to) || !l.OneWay && forward(to, from)
}

func (l *Link) coversPort(r *run, port int) bool {
	if l.Port == "" {
		return true
	}
	for _, name := range []string{l.From, l.To} {
		if m := r.members.byName[name]; m != nil && (l.Port == "client" && port == m.addr.Port || l.Port == "bus" && port == m.busPort()) {
			return true
		}
	}
	return false
}

func (n *network) apart(a, b string) bool {
	sideA, placedA := n.sideOf[a]
	sideB, placedB := n.sideOf[b]
	return placedA && placedB && sideA != sideB
}

func (r *run) route(from, to string, port int) (route host.Route) {
	// The console is the user's hand, which reaches every node.
	if from == consoleName || to == consoleName {
		return route
	}
	route.Cut = r.network.apart(from, to)
	for i := range r.network.Links {
		if l := &r.network.Links[i]; l.joins(from, to) && l.coversPort(r, port) {
			route.Cut, route.Delay = route.Cut || l.delay == 0, max(route.Delay, l.delay)
		}
	}
	return route
}

// applyNetwork tells the world of a change.
func (r *run) applyNetwork() {
	if len(r.network.Sides)+len(r.network.Links) == 0 {
		r.world.SetRoutes(nil)
	} else {
		r.world.SetRoutes(r.route)
	}
}

// blame returns the event of the latest fault between two ends, or zero. With
// no second end, any fault that touches the first will do.
func (n *network) blame(a, b string) int {
	id := 0
	if _, placed := n.sideOf[a]; n.apart(a, b) || placed && b == "" {
		id = n.partitionID
	}
	for _, l := range n.Links {
		if l.joins(a, b) || l.joins(b, a) || b == "" && (l.From == a || l.To == a) {
			id = max(id, l.eventID)
		}
	}
	return id
}

func (n *network) hasCuts() bool {
	return len(n.Sides) > 0 || slices.ContainsFunc(n.Links, func(l Link) bool { return l.delay == 0 })
}

func (n *network) view() Network {
	return Network{Sides: append([][]string{}, n.Sides...), Links: append([]Link{}, n.Links...)}
}
