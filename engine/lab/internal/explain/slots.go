package explain

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// mostSlots is how many open or stranded slots of one node are told one by one.
const mostSlots = 3

func slotOrder(m *fleet.Member, s int) event.Ref { return event.Order(m.Name, "slot "+strconv.Itoa(s)) }

// fixing is the advice for keys on the wrong node. A procedure under way needs none.
func fixing(f *fleet.Fleet) []record.Advice {
	if f.Admin.Busy() != "" {
		return nil
	}
	return advise(say.New("to bring each slot's keys together on one node"), "fix")
}

// mark tells of one end of a move, and of what has become of the other.
func mark(f *fleet.Fleet, m *fleet.Member, open roster.OpenSlot) finding {
	peer := f.Members.NameOfID(open.PeerID)
	found := finding{Says: say.New("%s has slot %d marked MIGRATING to %s", m.Name, open.Slot, peer), Causes: f.Resolve(slotOrder(m, open.Slot)), Advice: fixing(f)}
	if open.Importing {
		found.Says = say.New("%s has slot %d marked IMPORTING from %s", m.Name, open.Slot, peer)
	}
	if m.Node != nil {
		found.Says = say.New("%v, and holds %v of it", found.Says, say.Count(m.Node.CountInSlot(open.Slot), "key"))
	}
	if owner := f.OwnerOf(open.Slot); owner != nil && owner != m && owner.Name != peer {
		found.Says = say.New("%v; the slot is now %s's, which knows nothing of the move", found.Says, owner.Name)
		if open.Importing {
			found.Says = say.New("%v, and while the mark stays %s ignores that claim", found.Says, m.Name)
		}
		found.Causes = append(found.Causes, f.Resolve(event.Ref{Kind: event.Promoted, Node: owner.Name, Peer: peer})...)
	}
	return found
}

// marksOn finds a node's marks, and those that others have on its slots.
func marksOn(f *fleet.Fleet, m *fleet.Member) (findings []finding) {
	own, more := m.Entry(), 0
	for _, other := range f.Members.Running() {
		for _, open := range other.Moves() {
			switch {
			case other != m && !own.Owns(open.Slot) && open.PeerID != own.ID:
			case len(findings) < 2*mostSlots:
				findings = append(findings, mark(f, other, open))
			default:
				more++
			}
		}
	}
	if more > 0 {
		findings = append(findings, finding{Says: say.New("and %d more", more)})
	}
	return findings
}

// marksOf finds the marks on one slot.
func marksOf(f *fleet.Fleet, s int) (findings []finding) {
	for _, m := range f.Members.Running() {
		for _, open := range m.Moves() {
			if open.Slot == s {
				findings = append(findings, mark(f, m, open))
			}
		}
	}
	return findings
}

// strandedSlots lists the slots of which a master holds keys, though it neither
// owns nor imports them. No request ever reaches those keys.
func strandedSlots(m *fleet.Member) (slots []int) {
	if m.Node == nil {
		return nil
	}
	status := m.Status()
	if status.Cluster == nil || status.Keys == 0 || fleet.RoleOf(status) != fleet.Master {
		return nil
	}
	own, filled := &status.Cluster.Myself, m.Node.FilledSlots()
	var owned slot.Set
	for _, r := range own.Slots {
		owned.AddRange(r)
	}
	for s := range filled.All() {
		if !owned.Has(s) && !slices.ContainsFunc(own.Open, func(o roster.OpenSlot) bool { return o.Slot == s }) {
			slots = append(slots, s)
		}
	}
	return slots
}

func stranding(f *fleet.Fleet, m *fleet.Member, s int) finding {
	return finding{
		Says: say.New("%s holds %v of slot %d, which it does not own, such as %s; no client is sent there, as %v",
			m.Name, say.Count(m.Node.CountInSlot(s), "key"), s, quoted(m.Node.KeysInSlot(s, 1)[0]), OwnerPhrase(s, f.OwnerOf(s))),
		Causes: f.Resolve(slotOrder(m, s)), Advice: fixing(f),
	}
}

// strandedAround finds the keys that are stranded on a node, and those of its slots that are stranded elsewhere.
func strandedAround(f *fleet.Fleet, m *fleet.Member) (findings []finding) {
	own := m.Entry()
	for _, holder := range f.Members.Running() {
		slots := slices.DeleteFunc(strandedSlots(holder), func(s int) bool { return holder != m && !own.Owns(s) })
		for _, s := range slots[:min(len(slots), mostSlots)] {
			findings = append(findings, stranding(f, holder, s))
		}
		if more := len(slots) - mostSlots; more > 0 {
			findings = append(findings, finding{Says: say.New("and %d more", more)})
		}
	}
	return findings
}

// strander finds a master with stranded keys.
func strander(f *fleet.Fleet) say.Message {
	for _, m := range f.Members.Running() {
		if slots := strandedSlots(m); len(slots) > 0 {
			return say.New("%s holds keys of slot %d, which it does not own", m.Name, slots[0])
		}
	}
	return say.Message{}
}

// astray finds a key on a master that does not own its slot.
func astray(f *fleet.Fleet, key string) (findings []finding) {
	if f.Shape != fleet.ClusterShape {
		return nil
	}
	s := slot.Of(key)
	for _, m := range f.Members.All() {
		if m.Node == nil || m.Foreign || !m.Node.Has(key) || !m.IsMaster() || m == f.OwnerOf(s) {
			continue
		}
		if slices.Contains(strandedSlots(m), s) {
			findings = append(findings, finding{
				Says:   say.New("%s is stranded on %s, which does not own slot %d, so no client is sent there", quoted(key), m.Name, s),
				Causes: f.Resolve(slotOrder(m, s)), Advice: fixing(f),
			})
		} else {
			findings = append(findings, finding{Says: say.New("%s is on %s", quoted(key), m.Name)})
		}
	}
	return findings
}

// Whereabouts adds to what is said of a key's slot that it is moving, or that the key is elsewhere.
func Whereabouts(f *fleet.Fleet, key string, subject say.Message) Explanation {
	x := newExplainer(f, subject)
	x.findings(append(astray(f, key), marksOf(f, slot.Of(key))...))
	return x.advised()
}

// quoted shows a key, which may be of any length.
func quoted(key string) string {
	const longest = 80
	if len(key) > longest {
		return resp.Quote(key[:longest]) + "..."
	}
	return resp.Quote(key)
}
