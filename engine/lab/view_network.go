package lab

import (
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Network is what is wrong with the network.
type Network struct {
	// Sides are the nodes and clients of each side of a partition. One that is
	// on no side reaches them all.
	Sides [][]string `json:"sides"`
	Links []Link     `json:"links"`
}

// Link is a cut, a delay or a limit on bandwidth. An empty end is everyone.
type Link struct {
	From   string `json:"from"`
	To     string `json:"to"`
	OneWay bool   `json:"one_way,omitempty"`
	// Port is "bus" or "client" when only connections to that port are cut. With
	// no From, it is To's own port, as behind a firewall.
	Port string `json:"port,omitempty"`
	// DelayMs and BytesPerSecond are both zero for a cut.
	DelayMs        float64 `json:"delay_ms,omitempty"`
	BytesPerSecond int64   `json:"bytes_per_second,omitempty"`
}

// OpenSlot is a slot on its way between two nodes. A move is set up at each
// end separately, so one end may know of it and the other not.
type OpenSlot struct {
	Slot      int    `json:"slot"`
	From      string `json:"from"`
	To        string `json:"to"`
	Migrating bool   `json:"migrating"`
	Importing bool   `json:"importing"`
}

func networkView(n *fleet.Network) Network {
	return Network{append([][]string{}, n.Sides()...), each(n.Links(), func(l fleet.Link) Link {
		return Link{l.From, l.To, l.OneWay, l.Port, syntax.Millis(l.Delay), l.BytesPerSecond}
	})}
}
