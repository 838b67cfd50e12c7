package fleet

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/status"
)

// look numbers the reading of the fleet that is under way, or is zero.
type look int

// seen is a node's status in one look.
type seen struct {
	look   look
	status status.Node
}

// Look has each node asked for its status only once until done is called, where
// a picture would ask it a dozen times. Nothing may run in between.
func (f *Fleet) Look() (done func()) {
	outer := f.looking
	f.looks++
	f.looking = f.looks
	return func() { f.looking = outer }
}

func (m *Member) liveStatus() status.Node {
	if m.fleet == nil || m.fleet.looking == 0 {
		return m.instance.Status()
	}
	if m.seen.look != m.fleet.looking {
		m.seen = seen{m.fleet.looking, m.instance.Status()}
	}
	return m.seen.status
}

// ownersCache saves filling in 16,384 owners for each frame.
type ownersCache struct {
	owners *Owners
	claims []Claim
}

// Owners is the true slot map. It must not be changed.
func (f *Fleet) Owners() *Owners {
	c, claims := &f.owners, f.Claims()
	same := func(a, b Claim) bool { return a.member == b.member && slices.Equal(a.Entry.Slots, b.Entry.Slots) }
	if c.owners == nil || !slices.EqualFunc(c.claims, claims, same) {
		*c = ownersCache{new(Owners), claims}
		for i, claim := range claims {
			c.owners.Give(claim.Entry.Slots, claim.member)
			// The node may change its own list.
			claims[i].Entry.Slots = slices.Clone(claim.Entry.Slots)
		}
	}
	return c.owners
}
