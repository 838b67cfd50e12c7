package lab

import (
	"slices"
	"time"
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
	r := l.run
	why, err := r.whyEvent(eventID)
	if err != nil {
		return Sequence{}, err
	}
	at := r.log.byID(eventID).at
	from, to := at, min(at+sequenceMargin, r.now())
	for _, reason := range why.Reasons {
		if cause := r.log.byID(reason.EventID); cause != nil && at-cause.at <= maxLead {
			from = min(from, cause.at)
		}
	}
	from = max(0, from-sequenceMargin)
	s := Sequence{Event: eventID, Messages: []Message{}, Events: []Event{}}
	for _, e := range r.log.events {
		if from <= e.at && e.at <= to && (!e.Console || e.ID == eventID) {
			s.Events = append(s.Events, e)
		}
	}
	if log := &r.messages; l.backend.mode == Simulated && (log.lastID == 0 || r.message(log.firstID()).SentMs > millis(from)) {
		r = l.replayWatching(from, to)
		defer r.close()
	}
	for id := r.messages.firstID(); id <= r.messages.lastID; id++ {
		if m := r.message(id); millis(from) <= m.SentMs && m.SentMs <= millis(to) {
			s.Messages = append(s.Messages, m)
		}
	}
	// Of too many, those nearest the end are kept.
	slices.Reverse(s.Messages)
	s.Messages = thin(s.Messages, maxSequenceMessages)
	slices.Reverse(s.Messages)
	for i, m := range s.Messages {
		s.Messages[i] = r.decoded(m.ID)
		s.Messages[i].ID = 0
	}
	return s, nil
}

// replayWatching plays a copy of the run, recording the messages of one span.
func (l *Lab) replayWatching(from, to time.Duration) *run {
	copied := &Lab{backend: l.backend, timeline: timeline{seed: l.timeline.seed, script: l.timeline.script, typed: l.run.typedSoFar()}}
	r := copied.replay(Options{})
	never := func() bool { return false }
	r.advance(r.started.Add(from), never)
	r.watch(true)
	r.advance(r.started.Add(to), never)
	return r
}
