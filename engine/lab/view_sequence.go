package lab

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Sequence is what was sent around one event.
type Sequence struct {
	// Event is the id of the event in the middle.
	Event    int       `json:"event"`
	Messages []Message `json:"messages"`
	// Events are those of the same span, with their ids in the Lab.
	Events []Event `json:"events"`
}

const (
	// maxLead is how far before an event its causes are followed.
	maxLead             = 1500 * time.Millisecond
	sequenceMargin      = 5 * time.Millisecond
	maxSequenceMessages = 60
)

// Sequence returns the messages from an event's recent causes to just after it.
// If they are no longer kept, a simulated run is played again to get them.
func (l *Lab) Sequence(eventID int) (Sequence, error) {
	defer l.lock()()
	if l.blind() {
		return Sequence{}, l.worded(errBlind)
	}
	r := l.run
	why, err := explain.WhyEvent(r.Fleet, eventID)
	if err != nil {
		return Sequence{}, l.worded(err)
	}
	at := r.Log.ByID(eventID).At
	from, to := at, min(at+sequenceMargin, r.Now())
	for _, reason := range why.Reasons {
		if cause := r.Log.ByID(reason.EventID); cause != nil && at-cause.At <= maxLead {
			from = min(from, cause.At)
		}
	}
	from = max(0, from-sequenceMargin)
	s := Sequence{Event: eventID, Messages: []Message{}, Events: []Event{}}
	for _, e := range r.Log.All() {
		if from <= e.At && e.At <= to && (!e.Console || e.ID == eventID) {
			s.Events = append(s.Events, l.publicEvent(e))
		}
	}
	if log := &r.Messages; l.run.Mode() == fleet.Simulated && (log.LastID() == 0 || messageView(r.Fleet, log.FirstID()).SentMs > syntax.Millis(from)) {
		r = l.replayWatching(from, to)
		defer r.Close()
	}
	for id := r.Messages.FirstID(); id <= r.Messages.LastID(); id++ {
		if m := messageView(r.Fleet, id); syntax.Millis(from) <= m.SentMs && m.SentMs <= syntax.Millis(to) {
			s.Messages = append(s.Messages, m)
		}
	}
	// Of too many, those nearest the end are kept.
	slices.Reverse(s.Messages)
	s.Messages = thin(s.Messages, maxSequenceMessages)
	slices.Reverse(s.Messages)
	for i, m := range s.Messages {
		s.Messages[i] = decoded(r.Fleet, m.ID)
		s.Messages[i].ID = 0
	}
	return s, nil
}

// replayWatching plays a copy of the run, recording the messages of one span.
func (l *Lab) replayWatching(from, to time.Duration) *driver.Driver {
	copied := &Lab{backend: l.backend, timeline: timeline{seed: l.timeline.seed, script: l.timeline.script, typed: l.run.TypedSoFar()}}
	r := copied.replay(Options{})
	never := func() bool { return false }
	r.Advance(r.Started.Add(from), never)
	r.Watch(true)
	r.Advance(r.Started.Add(to), never)
	return r
}
