package lab

import (
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/order"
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

func roleOf(s status.Node) Role {
	if s.Sentinel != nil {
		return Sentinel
	}
	if s.Replication.Master.Port != 0 || s.Cluster != nil && s.Cluster.Myself.Flags.Has(roster.Replica) {
		return Replica
	}
	return Master
}

func (m *member) role() Role { return roleOf(m.status()) }

// masterOf returns the node that m follows, or nil.
func (r *run) masterOf(m *member) *member {
	s := m.status()
	switch {
	case roleOf(s) != Replica:
		return nil
	case s.Cluster != nil:
		return r.members.find(s.Cluster.Myself.MasterID, s.Replication.Master)
	}
	return r.members.find("", s.Replication.Master)
}

// replicasOf returns the nodes that follow m and are not killed.
func (r *run) replicasOf(m *member) []*member {
	return r.members.where(func(other *member) bool { return other.alive() && r.masterOf(other) == m })
}

// claim is the slots that a node says are its own.
type claim struct {
	member *member
	entry  roster.Entry
}

// claims come weakest first. Where two overlap, the cluster will settle on the
// higher config epoch; a killed node's claim stands until one beats it.
func (r *run) claims() []claim {
	var claims []claim
	if r.shape != clusterShape {
		if leader := r.leader(); leader != nil {
			claims = append(claims, claim{leader, roster.Entry{Slots: slot.Split(1)}})
		}
		return claims
	}
	for _, m := range r.members.all {
		if e := m.entry(); len(e.Slots) > 0 {
			claims = append(claims, claim{m, e})
		}
	}
	order.By(claims, func(a, b claim) int { return cmp.Compare(a.entry.ConfigEpoch, b.entry.ConfigEpoch) })
	return claims
}

// ownerOf returns the owner of one slot, or nil.
func (r *run) ownerOf(s int) *member { return strongest(r.claims(), s) }

func strongest(claims []claim, s int) *member {
	for _, c := range slices.Backward(claims) {
		if c.entry.Owns(s) {
			return c.member
		}
	}
	return nil
}

// owners is the owner of every slot, or nil.
type owners [slot.Count]*member

func (o *owners) give(ranges []slot.Range, m *member) {
	for _, r := range ranges {
		// Doubling copies are far quicker than a store for each slot.
		span := o[r.First : r.Last+1]
		span[0] = m
		for done := 1; done < len(span); done *= 2 {
			copy(span[done:], span[:done])
		}
	}
}

func (o *owners) counts() map[*member]int {
	counts := map[*member]int{}
	for first, s := 0, 1; s <= slot.Count; s++ {
		if s == slot.Count || o[s] != o[first] {
			counts[o[first]] += s - first
			first = s
		}
	}
	return counts
}

func (r *run) owners() *owners {
	o := new(owners)
	for _, c := range r.claims() {
		o.give(c.entry.Slots, c.member)
	}
	return o
}

// believedOwners is the slot map in one node's beliefs.
func (r *run) believedOwners(beliefs []roster.Entry) *owners {
	o := new(owners)
	for _, e := range beliefs {
		o.give(e.Slots, r.members.find(e.ID, e.Addr))
	}
	return o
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

func (r *run) openSlots() []OpenSlot {
	open := []OpenSlot{}
	at := map[OpenSlot]int{}
	for _, m := range r.members.all {
		for _, o := range m.entry().Open {
			move := OpenSlot{Slot: o.Slot, From: m.name, To: r.nameOfID(o.PeerID)}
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
	order.By(open, func(a, b OpenSlot) int { return a.Slot - b.Slot })
	return open
}

// noHue is the hue of a node that is in no shard, or a slot that has no owner.
const noHue = -1

// assignHues keeps a shard's number through failovers: a replica takes its
// master's, and keeps it when promoted.
func (r *run) assignHues() {
	masters := make([]*member, len(r.members.all))
	followed, used := map[*member]bool{}, map[int]bool{}
	for i, m := range r.members.all {
		masters[i] = r.masterOf(m)
		followed[masters[i]], used[m.hue] = true, true
	}
	next := 0
	for i, m := range r.members.all {
		switch s := m.status(); {
		case masters[i] != nil || roleOf(s) != Master:
		case r.shape != clusterShape:
			m.hue = 0
		case s.Cluster == nil:
			// It has yet to start.
		case len(s.Cluster.Myself.Slots) == 0 && !followed[m]:
			m.hue = noHue
		case m.hue == noHue:
			for used[next] {
				next++
			}
			m.hue, used[next] = next, true
		}
	}
	for i, m := range r.members.all {
		if masters[i] != nil {
			m.hue = masters[i].hue
		}
	}
}
