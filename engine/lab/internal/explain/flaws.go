package explain

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// StateOtherThan finds running nodes whose cluster state is not want. Like the other flaws, it says
// nothing if there is none.
func StateOtherThan(f *fleet.Fleet, want string) say.Message {
	running := f.Members.Running()
	if len(running) == 0 {
		return say.New("no node is running")
	}
	others := slices.DeleteFunc(running, func(m *fleet.Member) bool { return m.ClusterState() == want })
	if len(others) == 0 {
		return say.Message{}
	}
	return say.New("the state is %v on %v", others[0].ClusterState(), syntax.Listed(fleet.NamesOf(others)))
}

// echoesClaims reports whether m believes just what each node claims. That is
// usual, and quick to see.
func echoesClaims(f *fleet.Fleet, m *fleet.Member, claims []fleet.Claim) bool {
	owners := 0
	for _, e := range m.Beliefs() {
		if len(e.Slots) == 0 {
			continue
		}
		if owner := f.Members.Find(e.ID, e.Addr); owner == nil || !slices.Equal(e.Slots, owner.Entry().Slots) {
			return false
		}
		owners++
	}
	return owners == len(claims)
}

// Disagreement finds a running node whose slot map is not the truth.
func Disagreement(f *fleet.Fleet) say.Message {
	claims := f.Claims()
	for _, m := range f.Members.Running() {
		if m.Status().Cluster == nil || echoesClaims(f, m, claims) {
			continue
		}
		// Two maps that differ do so at the edge of some range.
		beliefs, edges := m.Beliefs(), []int{0}
		for _, e := range beliefs {
			edges = appendEdges(edges, e.Slots)
		}
		for _, c := range claims {
			edges = appendEdges(edges, c.Entry.Slots)
		}
		slices.Sort(edges)
		for _, s := range slices.Compact(edges) {
			var believed *fleet.Member
			if i := slices.IndexFunc(beliefs, func(e roster.Entry) bool { return e.Owns(s) }); i >= 0 {
				believed = f.Members.Find(beliefs[i].ID, beliefs[i].Addr)
			}
			if truth := fleet.Strongest(claims, s); believed != truth {
				return say.New("%v believes that %v, but %v", m.Name, OwnerPhrase(s, believed), OwnerPhrase(s, truth))
			}
		}
	}
	return say.Message{}
}

func appendEdges(edges []int, ranges []slot.Range) []int {
	for _, r := range ranges {
		edges = append(edges, r.First, (r.Last+1)%slot.Count)
	}
	return edges
}

func unlinked(f *fleet.Fleet) say.Message {
	for _, m := range f.Members.Running() {
		if m.Role() == fleet.Replica && !m.Status().Replication.LinkUp {
			return LinkPhrase(m.Name, false)
		}
	}
	return say.Message{}
}

// Lagging finds a running replica that lacks some of its master's writes.
func Lagging(f *fleet.Fleet) say.Message {
	for _, m := range f.Members.Running() {
		if lag := f.Members.LagOf(m); lag > 0 && m.Status().Replication.LinkUp {
			return say.New("%v is %v bytes behind its master", m.Name, lag)
		}
	}
	return unlinked(f)
}

// Illness finds the first thing that keeps a cluster from being healthy.
func Illness(f *fleet.Fleet) say.Message {
	for _, m := range f.Members.All() {
		if !m.Running() && !m.Removed && !m.Foreign {
			return StatePhrase(m.Name, m.State)
		}
	}
	if open := f.Members.OpenSlots(); len(open) > 0 {
		return OpenPhrase(open[0].Slot, true)
	}
	if flaw := StateOtherThan(f, "ok"); !flaw.IsZero() {
		return flaw
	}
	for _, find := range []func(*fleet.Fleet) say.Message{unlinked, suspicion, Disagreement} {
		if flaw := find(f); !flaw.IsZero() {
			return flaw
		}
	}
	return say.Message{}
}

// suspicion finds a node that doubts another, or has yet to hear of it or of its role.
func suspicion(f *fleet.Fleet) say.Message {
	running := f.Members.Running()
	for _, m := range running {
		if m.Status().Cluster == nil && !m.IsSentinel() {
			continue
		}
		opinions := f.Members.BeliefsOf(m)
		for _, other := range running {
			if belief := opinions[other].Belief(); belief != fleet.BeliefOK {
				return BeliefPhrase(m.Name, other.Name, belief)
			}
			if other != m && !opinions[other].Connected {
				return say.New("%v has no link to %v", m.Name, other.Name)
			}
			if f.Members.WithID(opinions[other].MasterID) != f.Members.MasterOf(other) {
				return say.New("%v has not heard that %v", m.Name, RolePhrase(f, other))
			}
		}
	}
	return say.Message{}
}

// Imbalance finds a master that is more than 5% from an even share of the slots.
func Imbalance(f *fleet.Fleet) say.Message {
	masters := f.Members.Where(func(m *fleet.Member) bool { return m.Running() && m.Role() == fleet.Master })
	if len(masters) == 0 {
		return say.New("no node is running")
	}
	counts, share := f.SlotCounts(), slot.Count/len(masters)
	for _, m := range masters {
		if gap := max(counts[m]-share, share-counts[m]); gap > 1 && gap*20 > share {
			return say.New("%v has %v slots, and an even share is %v", m.Name, counts[m], share)
		}
	}
	return say.Message{}
}

// Exposure finds a master with no replica on another machine.
func Exposure(f *fleet.Fleet) say.Message {
	counts := f.SlotCounts()
	for _, m := range f.Members.All() {
		apart := func(replica *fleet.Member) bool { return replica.Machine != m.Machine || m.Machine == "" }
		if counts[m] > 0 && !slices.ContainsFunc(f.Members.ReplicasOf(m), apart) {
			return say.New("%v has no replica on another machine", m.Name)
		}
	}
	return say.Message{}
}

// Busyness finds a procedure that is under way.
func Busyness(f *fleet.Fleet) say.Message {
	if f.Admin.Busy() == "" {
		return say.Message{}
	}
	return say.New("%v is running", strings.Fields(f.Admin.Busy())[0])
}

// Successor is m itself if it is a replica, or else its replica that is furthest on.
func Successor(f *fleet.Fleet, m *fleet.Member) (*fleet.Member, error) {
	if m.Role() == fleet.Replica {
		if !m.Running() {
			return nil, say.Errorf("%v", StatePhrase(m.Name, m.State))
		}
		return m, nil
	}
	var best *fleet.Member
	for _, replica := range f.Members.ReplicasOf(m) {
		if replica.Running() && (best == nil || replica.Status().Replication.Offset > best.Status().Replication.Offset) {
			best = replica
		}
	}
	if best == nil {
		return nil, say.Errorf("%v has no running replica", m.Name)
	}
	return best, nil
}
