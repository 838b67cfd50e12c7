// Package record keeps what has happened in a run: events, messages, requests
// and their tallies, and the ledger of writes. It never acts on a node.
package record

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Event is one thing that happened.
type Event struct {
	// ID rises through a run. A rewind numbers events afresh.
	ID     int
	TimeMs int64
	Kind   string
	Node   string
	Peer   string
	Client string
	// Command is what a reply, a failed request or a lost write is about.
	Command string
	Epoch   uint64
	// Says is its sentence. In puts it into words.
	Says say.Message
	// Tone is "neutral", "good", "warning" or "bad".
	Tone string
	// Notable marks the events that tell the story.
	Notable bool
	// Console marks statements and the answers to them.
	Console bool
	// Causes are the ids of the events that led to this one, the main one first.
	Causes []int

	At time.Duration
	// Own is true if Node itself reported it, as it would in its log.
	Own bool
	// Key is that of a lost write.
	Key string
	// Facts are further sentences for Why.
	Facts []say.Message
	// Findings say why a request ended as it did.
	Findings []Finding
}

// In returns the event's text, which is safe to show in a terminal, and has
// line breaks only when Console is set.
func (e *Event) In(lang say.Language) string {
	if e.Console {
		return e.Says.In(lang)
	}
	return resp.Printable(e.Says.In(lang))
}

// The log drops old details first, so that the story outlasts a flood of them.
const (
	keptEvents  = 4000
	keptNotable = 2000
	keptTyped   = 500
)

// Log is what has happened in a run. It keeps the recent events, and the notable old ones.
type Log struct {
	events []Event
	lastID int
	// hidden is the last id that front ends are not shown.
	hidden int
	// latest finds the event that a Ref means.
	latest   map[event.Ref]int
	counts   map[string]int
	notables int
	closed   bool
	// textBytes counts the text that was added since long ones were last shortened.
	textBytes int

	now   func() time.Duration
	heard func(Event)
	kept  func(*event.Kind, *Event)
}

// NewLog returns an empty log. heard, which may be nil, is given every event,
// and kept is given each that is not routine.
func NewLog(now func() time.Duration, heard func(Event), kept func(*event.Kind, *Event)) *Log {
	return &Log{now: now, heard: heard, kept: kept}
}

// All returns the kept events, oldest first. They must not be changed.
func (log *Log) All() []Event { return log.events }

// After returns the kept events whose id is greater than id.
func (log *Log) After(id int) []Event {
	i, _ := log.index(id + 1)
	return log.events[i:]
}

// Shown is After without what is behind the curtain.
func (log *Log) Shown(id int) []Event { return log.After(max(id, log.hidden)) }

// DrawCurtain hides the events so far from front ends.
func (log *Log) DrawCurtain() { log.hidden = log.lastID }

// LastID is the id of the newest event.
func (log *Log) LastID() int { return log.lastID }

// Latest returns the id of the last event that ref describes, or zero.
func (log *Log) Latest(ref event.Ref) int { return log.latest[ref] }

// Count is how many events of a kind there have been, kept or not.
func (log *Log) Count(kind string) int { return log.counts[kind] }

// Notables is how many notable events there have been.
func (log *Log) Notables() int { return log.notables }

// Close makes the log ignore further events.
func (log *Log) Close() { log.closed = true }

// Closed reports whether the run has ended.
func (log *Log) Closed() bool { return log.closed }

func (log *Log) index(id int) (int, bool) {
	return slices.BinarySearchFunc(log.events, id, func(e Event, id int) int { return e.ID - id })
}

// ByID returns nil for an event that is no longer kept.
func (log *Log) ByID(id int) *Event {
	if i, ok := log.index(id); ok {
		return &log.events[i]
	}
	return nil
}

// Add completes an event, keeps it and returns its id.
func (log *Log) Add(kind *event.Kind, e Event) int {
	if log.closed {
		return 0
	}
	log.lastID++
	e.ID, e.At, e.TimeMs = log.lastID, log.now(), log.now().Milliseconds()
	e.Kind, e.Notable = kind.Name, kind.Weight == event.Notable
	if e.Tone == "" {
		e.Tone = string(kind.Tone)
	}
	if log.heard != nil {
		log.heard(e)
	}
	if kind.Weight == event.Routine {
		return e.ID
	}
	log.keep(kind, e)
	log.kept(kind, &e)
	return e.ID
}

func (log *Log) keep(kind *event.Kind, e Event) {
	if log.latest == nil {
		log.latest, log.counts = map[event.Ref]int{}, map[string]int{}
	}
	log.counts[e.Kind]++
	if e.Notable {
		log.notables++
	}
	for _, ref := range []event.Ref{{Node: e.Node, Peer: e.Peer}, {Node: e.Node}, {Peer: e.Peer}, {}} {
		ref.Kind = kind
		log.latest[ref] = e.ID
	}
	if e.Console {
		log.shortenIfHeavy(len(e.Says.String()))
	}
	log.events = append(log.events, e)
	if len(log.events) < 2*keptEvents+keptNotable {
		return
	}
	old, recent := log.events[:len(log.events)-keptEvents], log.events[len(log.events)-keptEvents:]
	// What was typed, and how it went, has its own share, and cannot crowd the story out.
	var kept []Event
	notable, typed := keptNotable, keptTyped
	for _, e := range slices.Backward(old) {
		if e.Notable && notable > 0 {
			kept, notable = append(kept, e), notable-1
		} else if (e.Kind == event.Statement.Name || e.Kind == event.Progress.Name) && typed > 0 {
			kept, typed = append(kept, e), typed-1
		}
	}
	slices.Reverse(kept)
	log.events = slices.Concat(kept, recent)
}

// shortenIfHeavy cuts old texts short once there has been too much of them: a
// reply may be of any size.
func (log *Log) shortenIfHeavy(added int) {
	// The lab's own answers are shorter than longest, and so keep their languages.
	const mostBytes, longest, keptCharacters = 32 << 20, 4000, 2000
	if log.textBytes += added; log.textBytes < mostBytes {
		return
	}
	log.textBytes = added
	for i := range log.events {
		if e := &log.events[i]; e.Console && len(e.Says.String()) > longest {
			e.Says = say.Plain(syntax.Shorten(e.Says.String(), keptCharacters))
		}
	}
}

// Echo records a line as it was typed, and returns its id.
func (log *Log) Echo(line string) int {
	return log.Add(event.Statement, Event{Says: say.Plain(resp.Printable(line)), Console: true})
}

// ReportError tells the console of an error.
func (log *Log) ReportError(err error) {
	log.Add(event.Error, Event{Says: syntax.Printable(err), Console: true})
}
