package driver

import (
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Statement is one parsed line.
type Statement struct {
	// Text is the line without its "at" or "start".
	Text string
	Line int
	// Verb is its first word, or ">".
	Verb string
	// Passive is true if it changes nothing.
	Passive bool
	// At is the time in the run before which it does not start.
	At time.Duration
	// Background lets the next statement start without waiting for this one.
	Background bool
	Action     Action
	// Warnings are told when it starts.
	Warnings []say.Message
}

// Action starts a statement's work. If it returns an error it has changed
// nothing. Work that takes time calls Later or Await on the job.
type Action func(*Job) error

// String writes the statement as a line.
func (s *Statement) String() string {
	switch {
	case s.At != 0 || s.Text == "":
		return strings.TrimSpace("at " + syntax.Seconds(s.At) + " " + s.Text)
	case s.Background:
		return "start " + s.Text
	}
	return s.Text
}

// startedAt returns the statement as it has to be replayed.
func (s *Statement) startedAt(at time.Duration) *Statement {
	replayed := *s
	replayed.At, replayed.Background = at, true
	return &replayed
}

func (s *Statement) blame(err error) error {
	return &syntax.Error{Line: s.Line, Statement: s.Text, Err: err}
}

// PauseUntil is a bare "at".
func PauseUntil(at time.Duration) *Statement {
	return &Statement{Verb: "wait", Passive: true, At: at, Action: func(*Job) error { return nil }}
}

// Order describes the statement to the fleet.
func (s *Statement) Order() fleet.Order {
	return fleet.Order{Verb: s.Verb, Text: s.Text, Passive: s.Passive}
}
