package protocol

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

const (
	keptEvents  = 10000
	shownLines  = 150
	longestText = 20000
)

// linking are the details without which the story has gaps.
var linking = []string{
	"pfail", "vote", "vote-denied", "election-planned", "manual-failover", "sdown", "switch-master", "request-failed",
	"traffic-recovered", "progress", "full-sync", "partial-sync",
}

type logQuery struct {
	Filter string `json:"filter"`
	// Details shows every event, and folds none.
	Details bool `json:"details"`
}

func (q logQuery) shows(e lab.Event) bool {
	if q.Filter != "" {
		return strings.Contains(strings.ToLower(e.Kind+" "+e.Text), strings.ToLower(q.Filter))
	}
	return q.Details || e.Notable || e.Console || slices.Contains(linking, e.Kind)
}

// line is an event, or the first of Count that are alike.
type line struct {
	lab.Event
	Count int `json:"count,omitempty"`
}

// story holds a run's events, so that repeats are folded across frames.
type story struct {
	run      [2]int
	lastID   int
	events   []lab.Event
	exchange []lab.Event
	// answer holds for query until there is another event.
	query  logQuery
	answer []line
}

func (s *story) follow(l *lab.Lab, run [2]int, transcript bool) {
	if run != s.run || s.exchange == nil {
		*s = story{run: run, exchange: []lab.Event{}}
	}
	for _, e := range l.Events(s.lastID) {
		if len(e.Text) > longestText {
			e.Text = strings.ToValidUTF8(e.Text[:longestText], "") + "…"
		}
		s.lastID, s.events, s.answer = e.ID, append(s.events, e), nil
		if e.Kind == "statement" && transcript {
			s.exchange = s.exchange[max(0, len(s.exchange)-shownLines/3):]
		} else if e.Kind == "statement" {
			s.exchange = nil
		}
		if e.Console && len(s.exchange) < shownLines {
			s.exchange = append(s.exchange, e)
		}
	}
	if len(s.events) > 2*keptEvents {
		cut := len(s.events) - keptEvents/2
		old := slices.DeleteFunc(s.events[:cut], func(e lab.Event) bool { return !e.Notable && !e.Console })
		s.events = slices.Concat(old[max(0, len(old)-keptEvents):], s.events[cut:])
	}
}

func (s *story) lines(l *lab.Lab, q logQuery) []line {
	if s.answer != nil && q == s.query {
		return s.answer
	}
	var events []lab.Event
	for _, e := range s.events {
		if q.shows(e) {
			events = append(events, e)
		}
	}
	lines := []line{}
	if q.Details {
		for _, e := range events[max(0, len(events)-shownLines):] {
			lines = append(lines, line{Event: e})
		}
	} else {
		for _, folded := range l.Fold(events) {
			lines = append(lines, line{folded.Event, len(folded.Folded)})
		}
	}
	s.query, s.answer = q, lines[max(0, len(lines)-shownLines):]
	return s.answer
}
