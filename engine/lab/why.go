package lab

import (
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/say"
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
	// Try is set on a line of advice: its statements, one on each line.
	Try string `json:"try,omitempty"`
}

// WhyEvent gives an event's chain of causes.
func (l *Lab) WhyEvent(id int) (Explanation, error) {
	defer l.lock()()
	return l.publicExplanation(explain.WhyEvent(l.run.Fleet, id))
}

// WhyNode explains a node's present: why it is as it is, and what it waits for.
func (l *Lab) WhyNode(name string) (Explanation, error) {
	defer l.lock()()
	defer l.run.Look()()
	return l.publicExplanation(explain.WhyNode(l.run.Fleet, name))
}

func (l *Lab) publicExplanation(x explain.Explanation, err error) (Explanation, error) {
	if l.blind() {
		err = errBlind
	}
	if err != nil {
		return Explanation{}, l.worded(err)
	}
	return Explanation{l.in(x.Subject), each(x.Reasons, func(r explain.Reason) Reason { return Reason{r.Depth, l.in(r.Says), r.EventID, r.TimeMs, r.Try} })}, nil
}

// String writes the explanation as an indented tree.
func (x Explanation) String() string {
	reasons := each(x.Reasons, func(r Reason) explain.Reason {
		return explain.Reason{Depth: r.Depth, Says: say.Plain(r.Text), EventID: r.EventID, TimeMs: r.TimeMs}
	})
	return explain.Explanation{Subject: say.Plain(x.Subject), Reasons: reasons}.Says().String()
}
