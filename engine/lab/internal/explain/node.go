package explain

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// examinations look for what a node cannot say of itself, since it takes the truth about others to see it.
var examinations = []func(*fleet.Fleet, *fleet.Member) []finding{
	announcement, hidden, misplaced, oldMaster, marksOn, strandedAround, voters, alone, password, overflowing, crowded, emptied, replicasLeft, lostWrites,
}

// WhyNode explains why a node is as it is, and what it waits for.
func WhyNode(f *fleet.Fleet, name string) (Explanation, error) {
	if c, err := f.Clients.Known(name); err == nil && !syntax.NodeName.MatchString(name) {
		return WhyClient(f, c), nil
	}
	m, err := f.Members.Lookup(name)
	if err != nil {
		return Explanation{}, err
	}
	if !m.Running() {
		return whyStopped(f, m), nil
	}
	x := newExplainer(f, standing(f, m))
	for _, examine := range examinations {
		x.findings(examine(f, m))
	}
	tellNotes(f, x, m, "")
	x.findings(doubters(f, m))
	changed := max(f.Log.Latest(event.Ref{Kind: event.Promoted, Node: name}), f.Log.Latest(event.Ref{Kind: event.Demoted, Node: name}))
	x.causes([]int{changed}, 0)
	if len(x.Reasons) == 0 {
		x.fact(allClear(f, m))
	}
	x.adviseOnFaults(f)
	return x.advised(), nil
}

func standing(f *fleet.Fleet, m *fleet.Member) say.Message {
	subject := RolePhrase(f, m)
	if entry := m.Entry(); m.Status().Cluster != nil {
		if m.Role() == fleet.Master {
			subject = say.New("%v with %v##slots", subject, say.Count(entry.SlotCount(), "slot"))
		}
		if !m.Status().Cluster.OK {
			subject = say.New("%v, in cluster state %s", subject, m.ClusterState())
		}
	}
	return subject
}

// allClear is for a node with nothing to tell, which does not make its cluster well.
func allClear(f *fleet.Fleet, m *fleet.Member) say.Message {
	health, flaw := Health(f, f.Owners())
	if health == "ok" {
		flaw = Illness(f)
	}
	if flaw.IsZero() {
		return say.New("%v reports nothing wrong, and waits for nothing", m.Name)
	}
	return say.New("%v waits for nothing, but not all is well: %v", m.Name, flaw)
}

func whyStopped(f *fleet.Fleet, m *fleet.Member) Explanation {
	x := newExplainer(f, StatePhrase(m.Name, m.State))
	x.causes([]int{m.FaultID}, 0)
	if m.State == fleet.Killed && len(revival(f, m)) > 1 {
		x.fact(say.New("%s keeps nothing on disk (appendonly is no): if it came back as the master, its replicas would copy its emptiness", m.Name))
	}
	if heir, err := Successor(f, m); err == nil {
		x.findings(voters(f, heir))
	}
	// What the others are doing about it is the rest of its story.
	for _, other := range f.Members.Running() {
		if len(x.Reasons) < maxReasons/2 {
			tellNotes(f, x, other, m.Name)
		}
	}
	x.adviseOnFaults(f)
	return x.advised()
}

// tellNotes adds a node's notes: all of them, or those about one peer.
func tellNotes(f *fleet.Fleet, x *explainer, m *fleet.Member, peer string) {
	for _, note := range m.Notes() {
		if peer != "" && note.Peer != peer || len(x.Reasons) >= maxReasons {
			continue
		}
		text := note.Says
		if !note.Label.IsZero() {
			text = say.New("%v (until %s)", text, syntax.Clock(time.Duration(note.Until-f.Started.Milli())*time.Millisecond))
		}
		x.fact(text)
		x.causes(f.Resolve(note.Because...), 1)
		if slices.Contains(note.Because, event.Ref{Kind: event.ElectionRefused, Node: m.Name, Peer: note.Peer}) {
			x.advice = append(x.advice, advise(say.New("if %s is gone for good, and %s's data will do", note.Peer, m.Name), "failover "+m.Name+" force")...)
		}
	}
}

// notesAbout gives one node's notes about another as findings.
func notesAbout(f *fleet.Fleet, m *fleet.Member, peer string) (findings []finding) {
	for _, note := range m.Notes() {
		if note.Peer == peer {
			findings = append(findings, finding{Says: note.Says, Causes: f.Resolve(note.Because...)})
		}
	}
	return findings
}

// doubters finds the nodes that cannot reach m, which m need not notice.
func doubters(f *fleet.Fleet, m *fleet.Member) []finding {
	var names []string
	var because []event.Ref
	running := f.Members.Running()
	for _, other := range running[:min(len(running), fleet.MaxMatrix)] {
		switch f.Members.BeliefsOf(other)[m].Belief() {
		case fleet.BeliefPFail, fleet.BeliefFail, fleet.BeliefSDown, fleet.BeliefODown:
			names = append(names, other.Name)
			because = append(because, event.Ref{Kind: event.PFail, Node: other.Name, Peer: m.Name}, event.Ref{Kind: event.SDown, Node: other.Name, Peer: m.Name})
		default:
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []finding{{Says: say.New("%s runs, but is taken for down by %v", m.Name, syntax.Listed(names)), Causes: f.Resolve(because...)}}
}
