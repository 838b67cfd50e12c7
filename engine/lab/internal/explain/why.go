// Package explain says what is wrong with a fleet, and why. It changes nothing.
package explain

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// An explanation stays readable in a large cluster, where one decision rests on
// hundreds of reports.
const (
	maxReasons      = 40
	maxSideBranches = 3
)

// Explanation is an answer to "why": a tree of reasons, flattened.
type Explanation struct {
	// Subject is the event's sentence, or the node's state.
	Subject say.Message
	Reasons []Reason
}

// Reason is one line of an Explanation.
type Reason struct {
	// Depth is zero for a reason of the subject, one for a reason of that, and so on.
	Depth int
	Says  say.Message
	// EventID and TimeMs are zero for a fact that is not an event.
	EventID int
	TimeMs  int64
}

// explainer tells each event once, under the first reason that leads to it.
type explainer struct {
	Explanation
	log  *record.Log
	told map[int]bool
}

func newExplainer(f *fleet.Fleet, subject say.Message) *explainer {
	return &explainer{Explanation{Subject: subject, Reasons: []Reason{}}, f.Log, map[int]bool{}}
}

func (x *explainer) fact(text say.Message) { x.Reasons = append(x.Reasons, Reason{Says: text}) }

// headOf is the first line of an event.
func headOf(e *record.Event) say.Message {
	if e.Console {
		return syntax.Edited(e.Says, syntax.FirstLine)
	}
	return syntax.Edited(e.Says, resp.Printable)
}

func (x *explainer) causes(ids []int, depth int) {
	ids = slices.DeleteFunc(slices.Clone(ids), func(id int) bool { return x.told[id] || x.log.ByID(id) == nil })
	for i, id := range ids {
		if i > maxSideBranches || len(x.Reasons) >= maxReasons {
			x.Reasons = append(x.Reasons, Reason{Depth: depth, Says: say.New("and %d more", len(ids)-i)})
			return
		}
		if e := x.log.ByID(id); !x.told[id] {
			x.told[id] = true
			x.Reasons = append(x.Reasons, Reason{Depth: depth, Says: headOf(e), EventID: id, TimeMs: e.TimeMs})
			x.causes(e.Causes, depth+1)
		}
	}
}

// WhyEvent gives an event's chain of causes.
func WhyEvent(f *fleet.Fleet, id int) (Explanation, error) {
	e := f.Log.ByID(id)
	if e == nil {
		return Explanation{}, syntax.Mistakef("there is no event %d in the log", id)
	}
	x := newExplainer(f, headOf(e))
	for _, fact := range e.Facts {
		x.fact(syntax.Edited(fact, resp.Printable))
	}
	x.causes(e.Causes, 0)
	return x.Explanation, nil
}

// WhyNode explains why a node is as it is, and what it waits for.
func WhyNode(f *fleet.Fleet, name string) (Explanation, error) {
	m, err := f.Members.Lookup(name)
	if err != nil {
		return Explanation{}, err
	}
	if !m.Running() {
		x := newExplainer(f, StatePhrase(name, m.State))
		x.causes([]int{m.FaultID}, 0)
		// What the others are doing about it is the rest of its story.
		for _, other := range f.Members.Running() {
			if len(x.Reasons) < maxReasons/2 {
				tellNotes(f, x, other, name)
			}
		}
		return x.Explanation, nil
	}
	subject := RolePhrase(f, m)
	if entry := m.Entry(); m.Status().Cluster != nil {
		if m.Role() == fleet.Master {
			subject = say.New("%v with %v##slots", subject, say.Count(entry.SlotCount(), "slot"))
		}
		if !m.Status().Cluster.OK {
			subject = say.New("%v, in cluster state %s", subject, m.ClusterState())
		}
	}
	x := newExplainer(f, subject)
	tellNotes(f, x, m, "")
	changed := max(f.Log.Latest(event.Ref{Kind: event.Promoted, Node: name}), f.Log.Latest(event.Ref{Kind: event.Demoted, Node: name}))
	x.causes([]int{changed}, 0)
	if len(x.Reasons) == 0 {
		x.fact(say.New("%v reports nothing wrong, and waits for nothing", name))
	}
	return x.Explanation, nil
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
	}
}

// Says writes the explanation as an indented tree.
func (x Explanation) Says() say.Message {
	lines := []say.Message{x.Subject}
	for _, reason := range x.Reasons {
		margin := strings.Repeat(" ", reason.Depth+1)
		if reason.EventID != 0 {
			margin += "<- " + syntax.Clock(time.Duration(reason.TimeMs)*time.Millisecond) + " "
		}
		lines = append(lines, say.New("%s%v", margin, reason.Says))
	}
	return syntax.Lines(lines)
}

// WhyLast explains the last event that matches.
func WhyLast(matches func(*record.Event) bool) func(*fleet.Fleet) (Explanation, error) {
	return func(f *fleet.Fleet) (Explanation, error) {
		for _, e := range slices.Backward(f.Log.All()) {
			if matches(&e) {
				return WhyEvent(f, e.ID)
			}
		}
		return Explanation{}, say.Errorf("no such event has happened")
	}
}
