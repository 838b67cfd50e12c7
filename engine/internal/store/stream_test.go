package store

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLongPendingListsStayInOrderWithOneOwnerEach(t *testing.T) {
	random, g, owners := rand.New(rand.NewPCG(1, 2)), new(Group), map[uint64]string{}
	for step := range 30_000 {
		id := StreamID{Ms: random.Uint64N(3000)}
		// The lists grow, and then drain.
		if random.IntN(30_000) > step {
			c, _ := g.Join(string(rune('a'+random.IntN(2))), 0)
			owners[id.Ms] = g.Assign(id, c).Owner.Name
		} else if _, was := owners[id.Ms]; g.Acknowledge(id) != was {
			t.Fatalf("%v was pending: %v", id, was)
		} else {
			delete(owners, id.Ms)
		}
		if step%1000 == 0 {
			expectPending(t, g.clone(), owners)
		}
	}
	g.DeleteConsumer(g.Consumer("a"))
	maps.DeleteFunc(owners, func(_ uint64, name string) bool { return name == "a" })
	expectPending(t, g, owners)
}

func expectPending(t *testing.T, g *Group, owners map[uint64]string) {
	t.Helper()
	var listed []uint64
	for p := range g.Pending.From(StreamID{}) {
		if listed = append(listed, p.ID.Ms); p.Owner.Name != owners[p.ID.Ms] || p.Owner.Pending.Get(p.ID) != p {
			t.Fatalf("%v is %s's, want %s's", p.ID, p.Owner.Name, owners[p.ID.Ms])
		}
	}
	shared := 0
	for _, c := range g.Consumers() {
		shared += c.Pending.Len()
	}
	if !slices.Equal(listed, slices.Sorted(maps.Keys(owners))) || shared != len(owners) {
		t.Fatalf("the group lists %d and its consumers %d, want %d in order", len(listed), shared, len(owners))
	}
}
