package lab

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/order"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

func clusterConditions() []conditionForm {
	return []conditionForm{
		{"state", form{"state ok|fail", "The cluster_state of every running node."}, parseState},
		{"slot", form{"slot NUMBER owner NODE|none, or open, or stable", "Who owns a slot, or whether it is being moved."}, parseSlot},
		{"agreed", form{"agreed", "Every running node has the true slot map."}, flawless(phrase("all running nodes agree on who owns each slot"), (*run).disagreement)},
		{"synced", form{"synced", "Every running replica has all of its master's writes."}, flawless(phrase("every running replica has caught up with its master"), (*run).lagging)},
		{"healthy", form{"healthy", "All run, are ok, agree, suspect nobody and are linked, and no slot is open."}, flawless(phrase("the cluster is healthy"), (*run).illness)},
		{"balanced", form{"balanced", "Every running master has its even share of slots, within 5%."}, flawless(phrase("every master has an even share of the slots"), (*run).imbalance)},
		{"spread", form{"spread", "Every master has a replica on another machine."}, flawless(phrase("every master has a replica on another machine"), (*run).exposure)},
		{"idle", form{"idle", "No admin procedure is under way."}, flawless(phrase("no procedure is running"), (*run).busyness)},
	}
}

func flawless(want Phrase, flaw func(*run) *Phrase) func(*parser) condition {
	return func(*parser) condition {
		return func(r *run) (Verdict, error) { return holds(want, flaw(r)), nil }
	}
}

func parseState(p *parser) condition {
	want := p.choose("state", "ok", "fail")
	return func(r *run) (Verdict, error) {
		return holds(phrase("every running node has state %v", want), r.stateOtherThan(want)), nil
	}
}

func (r *run) stateOtherThan(want string) *Phrase {
	running := r.members.running()
	if len(running) == 0 {
		return new(phrase("no node is running"))
	}
	others := slices.DeleteFunc(running, func(m *member) bool { return m.clusterState() == want })
	if len(others) == 0 {
		return nil
	}
	return new(phrase("the state is %v on %v", others[0].clusterState(), listed(namesOf(others))))
}

func ownerPhrase(s int, owner *member) Phrase {
	if owner == nil {
		return phrase("slot %v has no owner", s)
	}
	return phrase("slot %v belongs to %v", s, owner.name)
}

func openPhrase(s int, open bool) Phrase {
	if open {
		return phrase("slot %v is being moved", s)
	}
	return phrase("slot %v is not being moved", s)
}

func parseSlot(p *parser) condition {
	s := p.slot()
	if word := p.choose("condition on a slot", "owner", "open", "stable"); word != "owner" {
		return func(r *run) (Verdict, error) {
			open := slices.ContainsFunc(r.openSlots(), func(o OpenSlot) bool { return o.Slot == s })
			return Verdict{open == (word == "open"), openPhrase(s, word == "open"), openPhrase(s, open)}, nil
		}
	}
	p.offer("none")
	name := p.name()
	return func(r *run) (v Verdict, err error) {
		var want *member
		if name != "none" {
			want, err = r.member(name)
		}
		have := r.ownerOf(s)
		return Verdict{have == want, ownerPhrase(s, want), ownerPhrase(s, have)}, err
	}
}

// echoesClaims reports whether m believes just what each node claims. That is
// usual, and quick to see.
func (r *run) echoesClaims(m *member, claims []claim) bool {
	owners := 0
	for _, e := range m.beliefs() {
		if len(e.Slots) == 0 {
			continue
		}
		if owner := r.members.find(e.ID, e.Addr); owner == nil || !slices.Equal(e.Slots, owner.entry().Slots) {
			return false
		}
		owners++
	}
	return owners == len(claims)
}

func (r *run) disagreement() *Phrase {
	claims := r.claims()
	for _, m := range r.members.running() {
		if m.status().Cluster == nil || r.echoesClaims(m, claims) {
			continue
		}
		// Two maps that differ do so at the edge of some range.
		beliefs, edges := m.beliefs(), []int{0}
		for _, e := range beliefs {
			edges = appendEdges(edges, e.Slots)
		}
		for _, c := range claims {
			edges = appendEdges(edges, c.entry.Slots)
		}
		order.Unstable(edges, cmp.Compare)
		for _, s := range slices.Compact(edges) {
			var believed *member
			if i := slices.IndexFunc(beliefs, func(e roster.Entry) bool { return e.Owns(s) }); i >= 0 {
				believed = r.members.find(beliefs[i].ID, beliefs[i].Addr)
			}
			if truth := strongest(claims, s); believed != truth {
				return new(phrase("%v believes that %v, but %v", m.name, ownerPhrase(s, believed), ownerPhrase(s, truth)))
			}
		}
	}
	return nil
}

func appendEdges(edges []int, ranges []slot.Range) []int {
	for _, r := range ranges {
		edges = append(edges, r.First, (r.Last+1)%slot.Count)
	}
	return edges
}

func (r *run) unlinked() *Phrase {
	for _, m := range r.members.running() {
		if m.role() == Replica && !m.status().Replication.LinkUp {
			return new(linkPhrase(m.name, false))
		}
	}
	return nil
}

func (r *run) lagging() *Phrase {
	for _, m := range r.members.running() {
		if lag := r.lagOf(m); lag > 0 && m.status().Replication.LinkUp {
			return new(phrase("%v is %v bytes behind its master", m.name, lag))
		}
	}
	return r.unlinked()
}

// lagOf is how many bytes of its master's stream a replica lacks.
func (r *run) lagOf(m *member) int64 {
	master := r.masterOf(m)
	if master == nil {
		return 0
	}
	return max(0, master.status().Replication.Offset-m.status().Replication.Offset)
}

func (r *run) illness() *Phrase {
	for _, m := range r.members.all {
		if !m.running() && !m.removed {
			return new(statePhrase(m.name, m.state))
		}
	}
	if open := r.openSlots(); len(open) > 0 {
		return new(openPhrase(open[0].Slot, true))
	}
	if flaw := r.stateOtherThan("ok"); flaw != nil {
		return flaw
	}
	for _, find := range []func() *Phrase{r.unlinked, r.suspicion, r.disagreement} {
		if flaw := find(); flaw != nil {
			return flaw
		}
	}
	return nil
}

// suspicion finds a node that doubts another, or has yet to hear of it or of its role.
func (r *run) suspicion() *Phrase {
	running := r.members.running()
	for _, m := range running {
		if m.status().Cluster == nil && !m.isSentinel() {
			continue
		}
		opinions := r.beliefsOf(m)
		for _, other := range running {
			if belief := opinions[other].belief(); belief != BeliefOK {
				return new(beliefPhrase(m.name, other.name, belief))
			}
			if other != m && !opinions[other].Connected {
				return new(phrase("%v has no link to %v", m.name, other.name))
			}
			if r.members.byID[opinions[other].MasterID] != r.masterOf(other) {
				return new(phrase("%v has not heard that %v", m.name, r.rolePhrase(other)))
			}
		}
	}
	return nil
}

func (r *run) imbalance() *Phrase {
	masters := r.members.where(func(m *member) bool { return m.running() && m.role() == Master })
	if len(masters) == 0 {
		return new(phrase("no node is running"))
	}
	counts, share := r.owners().counts(), slot.Count/len(masters)
	for _, m := range masters {
		if gap := max(counts[m]-share, share-counts[m]); gap > 1 && gap*20 > share {
			return new(phrase("%v has %v slots, and an even share is %v", m.name, counts[m], share))
		}
	}
	return nil
}

func (r *run) exposure() *Phrase {
	counts := r.owners().counts()
	for _, m := range r.members.all {
		apart := func(replica *member) bool { return replica.machine != m.machine || m.machine == "" }
		if counts[m] > 0 && !slices.ContainsFunc(r.replicasOf(m), apart) {
			return new(phrase("%v has no replica on another machine", m.name))
		}
	}
	return nil
}

func (r *run) busyness() *Phrase {
	if len(r.admin.queue) == 0 {
		return nil
	}
	return new(phrase("%v is running", strings.Fields(r.admin.queue[0].statement.text)[0]))
}
