package procedure

import (
	"cmp"
	"errors"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

// A survey must not depend on which node was asked first. So every list counts
// alike: a node that any of them has is asked, at each address that it is given,
// and a silent node is described by the best of the accounts of it.

// place is a node at one of its addresses.
type place struct {
	id   string
	addr host.Addr
}

// canvass asks each node that the first one knows, and each that those know.
func canvass(c client.Caller, first *Node) (*Survey, error) {
	heard, views := map[string]*Node{first.ID: first}, []*roster.Roster{first.View}
	silent := map[place]error{}
	for i := 0; i < len(views); i++ {
		for _, e := range views[i].Entries {
			if heard[e.ID] != nil || e.Flags.Has(roster.NoAddr|roster.Handshake) || silent[place{e.ID, e.Addr}] != nil {
				continue
			}
			n := &Node{Entry: e}
			switch n.visit(c); {
			case errors.Is(n.Err, client.ErrInterrupted):
				return nil, n.Err
			case n.Err != nil:
				silent[place{e.ID, e.Addr}] = n.Err
			default:
				heard[e.ID], views = n, append(views, n.View)
			}
		}
	}
	first.takeAddressFrom(views)
	s := merge(heard, views)
	s.First = first
	for _, n := range s.Nodes {
		if n.View == nil {
			n.Err = silent[place{n.ID, n.Addr}]
		}
	}
	return s, nil
}

// FromRosters is a survey of some nodes' word, with nobody asked.
func FromRosters(views ...*roster.Roster) *Survey {
	heard := map[string]*Node{}
	for _, view := range views {
		if myself := view.Myself(); myself != nil {
			heard[myself.ID] = &Node{Entry: *myself, View: view}
			heard[myself.ID].takeAddressFrom(views)
		}
	}
	return merge(heard, views)
}

// Reaches reports whether the writer of a line is in touch with its node.
func Reaches(e roster.Entry) bool {
	return e.Connected && !e.Flags.Has(roster.Myself|roster.Missed|roster.Handshake)
}

// takeAddressFrom prefers the address at which others reach n to the one that it
// gives itself, which it learned when it was last met.
func (n *Node) takeAddressFrom(views []*roster.Roster) {
	var others []host.Addr
	for _, view := range views {
		if i := slices.IndexFunc(view.Entries, func(e roster.Entry) bool { return e.ID == n.ID }); i >= 0 && Reaches(view.Entries[i]) {
			if view.Entries[i].Addr.IP == n.Addr.IP {
				return
			}
			others = append(others, view.Entries[i].Addr)
		}
	}
	if len(others) > 0 {
		n.Addr.IP = slices.MinFunc(others, func(a, b host.Addr) int { return cmp.Compare(a.IP, b.IP) }).IP
	}
}

// merge lists the nodes that were heard, and those that the views know of.
func merge(heard map[string]*Node, views []*roster.Roster) *Survey {
	s, known := &Survey{}, map[string]*Node{}
	for i, view := range views {
		for _, e := range view.Entries {
			switch n := known[e.ID]; {
			case n != nil:
				if n.View == nil && compareAccounts(&e, &n.Entry) > 0 {
					n.Entry = e
				}
			case i > 0 && e.Flags.Has(roster.Handshake) && heard[e.ID] == nil:
				// Its id is made up by the node that is meeting it.
			default:
				if n = heard[e.ID]; n == nil {
					n = &Node{Entry: e}
				}
				known[e.ID], s.Nodes = n, append(s.Nodes, n)
			}
		}
	}
	s.dropOutbidClaims()
	s.sort()
	return s
}

// compareAccounts ranks what two nodes say of a third.
func compareAccounts(a, b *roster.Entry) int {
	return cmp.Or(
		cmp.Compare(b.Flags&roster.NoAddr, a.Flags&roster.NoAddr),
		cmp.Compare(a.ConfigEpoch, b.ConfigEpoch),
		cmp.Compare(a.SlotCount(), b.SlotCount()),
		cmp.Compare(a.Flags, b.Flags),
		cmp.Compare(a.Addr.String(), b.Addr.String()),
	)
}

// dropOutbidClaims takes from a silent node the slots that another has won. A
// node that is importing a slot ignores news of it, and so goes on listing it
// under a master that has been failed over.
func (s *Survey) dropOutbidClaims() {
	silent := s.silentOwners()
	if len(silent) == 0 {
		return
	}
	owners := s.Owners()
	for _, n := range silent {
		kept := new(slot.Set)
		for _, r := range n.Slots {
			for i := r.First; i <= r.Last; i++ {
				if owners[i].ConfigEpoch <= n.ConfigEpoch {
					kept.Add(i)
				}
			}
		}
		n.Slots = kept.Ranges()
	}
}
