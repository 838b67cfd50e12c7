package fleet

import (
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/slot"
)

// The true state is what each node says of itself, rather than what it has
// heard about others.

// Role is a node's part in the cluster.
type Role string

// The roles.
const (
	Master   Role = "master"
	Replica  Role = "replica"
	Sentinel Role = "sentinel"
)

// RoleOf is the role in a node's account of itself.
func RoleOf(s status.Node) Role {
	if s.Sentinel != nil {
		return Sentinel
	}
	if s.Replication.Master.Port != 0 || s.Cluster != nil && s.Cluster.Myself.Flags.Has(roster.Replica) {
		return Replica
	}
	return Master
}

// Claim is the slots that a node says are its own.
type Claim struct {
	member *Member
	Entry  roster.Entry
}

// Claims come weakest first. Where two overlap, the cluster will settle on the
// higher config epoch; a killed node's claim stands until one beats it.
func (f *Fleet) Claims() []Claim {
	var claims []Claim
	if f.Shape != ClusterShape {
		if leader := f.Leader(); leader != nil {
			claims = append(claims, Claim{leader, roster.Entry{Slots: slot.Split(1)}})
		}
		return claims
	}
	for _, m := range f.Members.all {
		e := m.Entry()
		// Slots that are given up stay with the source for as long as it holds their writes back.
		if job := m.Exporting(); job != nil && job.Phase == status.HandingOver && !job.InDoubt {
			slots := *job.Slots
			for _, r := range e.Slots {
				slots.AddRange(r)
			}
			e.Slots = slots.Ranges()
		}
		if len(e.Slots) > 0 && !m.Foreign {
			claims = append(claims, Claim{m, e})
		}
	}
	slices.SortStableFunc(claims, func(a, b Claim) int { return cmp.Compare(a.Entry.ConfigEpoch, b.Entry.ConfigEpoch) })
	return claims
}

// OwnerOf returns the owner of one slot, or nil.
func (f *Fleet) OwnerOf(s int) *Member { return Strongest(f.Claims(), s) }

// Strongest returns the node whose claim to a slot wins, or nil.
func Strongest(claims []Claim, s int) *Member {
	for _, c := range slices.Backward(claims) {
		if c.Entry.Owns(s) {
			return c.member
		}
	}
	return nil
}

// Owners is the owner of every slot, or nil.
type Owners [slot.Count]*Member

// Give makes m the owner of some ranges.
func (o *Owners) Give(ranges []slot.Range, m *Member) {
	for _, r := range ranges {
		// Doubling copies are far quicker than a store for each slot.
		span := o[r.First : r.Last+1]
		span[0] = m
		for done := 1; done < len(span); done *= 2 {
			copy(span[done:], span[:done])
		}
	}
}

// Counts is how many slots each node has. Those of nil have no owner.
func (o *Owners) Counts() map[*Member]int {
	counts := map[*Member]int{}
	for first, s := 0, 1; s <= slot.Count; s++ {
		if s == slot.Count || o[s] != o[first] {
			counts[o[first]] += s - first
			first = s
		}
	}
	return counts
}

// SlotCounts is Owners().Counts() without the map of all slots, which is too
// dear to fill for each refused request.
func (f *Fleet) SlotCounts() map[*Member]int {
	counts, free := map[*Member]int{}, slot.Count
	var taken slot.Set
	for _, c := range slices.Backward(f.Claims()) {
		for _, r := range c.Entry.Slots {
			taken.AddRange(r)
		}
		if left := slot.Count - taken.Len(); left < free {
			counts[c.member], free = free-left, left
		}
	}
	if free > 0 {
		counts[nil] = free
	}
	return counts
}

// BelievedOwners is the slot map in one node's beliefs.
func (ms *Members) BelievedOwners(beliefs []roster.Entry) *Owners {
	o := new(Owners)
	for _, e := range beliefs {
		o.Give(e.Slots, ms.Find(e.ID, e.Addr))
	}
	return o
}

// OpenSlot is a slot on its way between two nodes. A move is set up at each
// end separately, so one end may know of it and the other not.
type OpenSlot struct {
	Slot      int
	From      string
	To        string
	Migrating bool
	Importing bool
}

// Moves lists the open slots that the node acts on.
func (m *Member) Moves() []roster.OpenSlot {
	own := m.Entry()
	return own.Moves()
}

// OpenSlots lists the slots that are being moved, in order.
func (ms *Members) OpenSlots() []OpenSlot {
	open := []OpenSlot{}
	at := map[OpenSlot]int{}
	for _, m := range ms.all {
		for _, o := range m.Moves() {
			move := OpenSlot{Slot: o.Slot, From: m.Name, To: ms.NameOfID(o.PeerID)}
			if o.Importing {
				move.From, move.To = move.To, move.From
			}
			i, seen := at[move]
			if !seen {
				i, at[move] = len(open), len(open)
				open = append(open, move)
			}
			open[i].Importing, open[i].Migrating = open[i].Importing || o.Importing, open[i].Migrating || !o.Importing
		}
	}
	slices.SortStableFunc(open, func(a, b OpenSlot) int { return a.Slot - b.Slot })
	return open
}

// NoHue is the hue of a node that is in no shard, or a slot that has no owner.
const NoHue = -1

// AssignHues keeps a shard's number through failovers: a replica takes its
// master's, and keeps it when promoted.
func (f *Fleet) AssignHues() {
	masters := make([]*Member, len(f.Members.all))
	followed, used := map[*Member]bool{}, map[int]bool{}
	for i, m := range f.Members.all {
		masters[i] = f.Members.MasterOf(m)
		followed[masters[i]], used[m.Hue] = true, true
	}
	next := 0
	for i, m := range f.Members.all {
		switch s := m.Status(); {
		case masters[i] != nil || RoleOf(s) != Master:
		case f.Shape != ClusterShape:
			m.Hue = 0
		case s.Cluster == nil:
			// It has yet to start.
		case len(s.Cluster.Myself.Slots) == 0 && !followed[m]:
			m.Hue = NoHue
		case m.Hue == NoHue:
			for used[next] {
				next++
			}
			m.Hue, used[next] = next, true
		}
	}
	for i, m := range f.Members.all {
		if masters[i] != nil {
			m.Hue = masters[i].Hue
		}
	}
}
