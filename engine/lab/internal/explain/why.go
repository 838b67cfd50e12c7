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
	// Try holds the statements of a line of advice, one on each line.
	Try string
}

// explainer tells each event once, under the first reason that leads to it.
type explainer struct {
	Explanation
	log  *record.Log
	told map[int]bool
	// advice is kept for the end.
	advice []record.Advice
}

func newExplainer(f *fleet.Fleet, subject say.Message) *explainer {
	return &explainer{Explanation{Subject: subject, Reasons: []Reason{}}, f.Log, map[int]bool{}, nil}
}

func (x *explainer) fact(text say.Message) { x.Reasons = append(x.Reasons, Reason{Says: text}) }

func (x *explainer) findings(findings []record.Finding) {
	for _, found := range findings {
		x.fact(syntax.Edited(found.Says, resp.Printable))
		x.causes(found.Causes, 1)
		x.advice = append(x.advice, found.Advice...)
	}
}

// advised ends the explanation with what there is to do.
func (x *explainer) advised() Explanation {
	for _, a := range x.advice {
		try := strings.Join(a.Statements, "\n")
		if slices.ContainsFunc(x.Reasons, func(r Reason) bool { return r.Try == try }) {
			continue
		}
		quoted := make([]say.Message, len(a.Statements))
		for i, statement := range a.Statements {
			quoted[i] = say.Plain("`" + resp.Printable(statement) + "`")
		}
		x.Reasons = append(x.Reasons, Reason{Says: say.New("=> %v: %v", a.Says, say.Join("%v, then %v", quoted)), Try: try})
	}
	return x.Explanation
}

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
	if e.Kind == event.Reply.Name && len(e.Findings) > 0 {
		x.Subject = say.New("%s: %v", resp.Printable(e.Command), x.Subject)
		// That is the statement, which would otherwise be the last cause.
		x.told[e.Causes[len(e.Causes)-1]] = true
	}
	x.findings(e.Findings)
	for _, fact := range e.Facts {
		x.fact(syntax.Edited(fact, resp.Printable))
	}
	x.causes(e.Causes, 0)
	if len(e.Findings) > 0 {
		x.adviseOnFaults(f)
	}
	return x.advised(), nil
}

// WhyNow explains the reply that has just puzzled somebody, whatever the nodes
// have done since, or else the last notable event.
func WhyNow(f *fleet.Fleet) (Explanation, error) {
	reply := f.Log.ByID(f.Log.Latest(event.Ref{Kind: event.Reply}))
	if reply == nil || len(reply.Findings) == 0 {
		return WhyLast(func(e *record.Event) bool { return e.Notable })(f)
	}
	if !slices.ContainsFunc(f.Log.After(reply.ID), movesOn) {
		return WhyEvent(f, reply.ID)
	}
	return WhyLast(func(e *record.Event) bool { return e.Notable || e.ID == reply.ID })(f)
}

// movesOn is true for a statement that does more than ask.
func movesOn(e record.Event) bool {
	if e.Kind != event.Statement.Name {
		return false
	}
	verb, _, _ := strings.Cut(strings.ToLower(e.Says.String()), " ")
	return !slices.Contains([]string{"why", "where", "status", "help", "expect"}, verb)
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
