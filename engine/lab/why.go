package lab

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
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
	Subject string   `json:"subject"`
	Reasons []Reason `json:"reasons"`
}

// Reason is one line of an Explanation.
type Reason struct {
	// Depth is zero for a reason of the subject, one for a reason of that, and so on.
	Depth int    `json:"depth"`
	Text  string `json:"text"`
	// EventID and TimeMs are zero for a fact that is not an event.
	EventID int   `json:"event_id,omitempty"`
	TimeMs  int64 `json:"t_ms,omitempty"`
}

// WhyEvent gives an event's chain of causes.
func (l *Lab) WhyEvent(id int) (Explanation, error) {
	defer l.lock()()
	return l.run.whyEvent(id)
}

// WhyNode explains a node's present: why it is as it is, and what it waits for.
func (l *Lab) WhyNode(name string) (Explanation, error) {
	defer l.lock()()
	return l.run.whyNode(name)
}

// explainer tells each event once, under the first reason that leads to it.
type explainer struct {
	Explanation
	log  *eventLog
	told map[int]bool
}

func (r *run) explain(subject string) *explainer {
	return &explainer{Explanation{Subject: subject, Reasons: []Reason{}}, &r.log, map[int]bool{}}
}

func (x *explainer) fact(text string) { x.Reasons = append(x.Reasons, Reason{Text: text}) }

func (x *explainer) causes(ids []int, depth int) {
	ids = slices.DeleteFunc(slices.Clone(ids), func(id int) bool { return x.told[id] || x.log.byID(id) == nil })
	for i, id := range ids {
		if i > maxSideBranches || len(x.Reasons) >= maxReasons {
			x.Reasons = append(x.Reasons, Reason{Depth: depth, Text: fmt.Sprintf("and %d more", len(ids)-i)})
			return
		}
		if e := x.log.byID(id); !x.told[id] {
			x.told[id] = true
			x.Reasons = append(x.Reasons, Reason{Depth: depth, Text: firstLine(e.Text), EventID: id, TimeMs: e.TimeMs})
			x.causes(e.Causes, depth+1)
		}
	}
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

func (r *run) whyEvent(id int) (Explanation, error) {
	e := r.log.byID(id)
	if e == nil {
		return Explanation{}, mistakef("there is no event %d in the log", id)
	}
	x := r.explain(firstLine(e.Text))
	for _, fact := range e.facts {
		x.fact(fact)
	}
	x.causes(e.Causes, 0)
	return x.Explanation, nil
}

func (r *run) whyNode(name string) (Explanation, error) {
	m, err := r.member(name)
	if err != nil {
		return Explanation{}, err
	}
	if !m.running() {
		x := r.explain(statePhrase(name, m.state).String())
		x.causes([]int{m.faultID}, 0)
		// What the others are doing about it is the rest of its story.
		for _, other := range r.members.running() {
			if len(x.Reasons) < maxReasons/2 {
				r.tellNotes(x, other, name)
			}
		}
		return x.Explanation, nil
	}
	subject := r.rolePhrase(m).String()
	if entry := m.entry(); m.status().Cluster != nil {
		if m.role() == Master {
			subject += " with " + event.Count(entry.SlotCount(), "slot")
		}
		if !m.status().Cluster.OK {
			subject += ", in cluster state " + m.clusterState()
		}
	}
	x := r.explain(subject)
	r.tellNotes(x, m, "")
	changed := max(r.log.latest[event.Ref{Kind: event.Promoted, Node: name}], r.log.latest[event.Ref{Kind: event.Demoted, Node: name}])
	x.causes([]int{changed}, 0)
	if len(x.Reasons) == 0 {
		x.fact(name + " reports nothing wrong, and waits for nothing")
	}
	return x.Explanation, nil
}

// tellNotes adds a node's notes: all of them, or those about one peer.
func (r *run) tellNotes(x *explainer, m *member, peer string) {
	for _, note := range m.notes() {
		if peer != "" && note.Peer != peer || len(x.Reasons) >= maxReasons {
			continue
		}
		text := note.Text
		if note.Timer != "" {
			text += " (until " + clock(time.Duration(note.Until-r.started.Milli())*time.Millisecond) + ")"
		}
		x.fact(text)
		x.causes(r.resolve(note.Because...), 1)
	}
}

// clock writes a time in the run.
func clock(at time.Duration) string {
	return strconv.FormatFloat(float64(at.Milliseconds())/1000, 'f', 3, 64) + "s"
}

// String writes the explanation as an indented tree.
func (x Explanation) String() string {
	text := x.Subject
	for _, reason := range x.Reasons {
		text += "\n" + strings.Repeat(" ", reason.Depth+1)
		if reason.EventID != 0 {
			text += "<- " + clock(time.Duration(reason.TimeMs)*time.Millisecond) + " "
		}
		text += reason.Text
	}
	return text
}
