package lab

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Event is one thing that happened. Its text is safe to show in a terminal,
// and has line breaks only when Console is set.
type Event struct {
	// ID rises through a run. A rewind numbers events afresh.
	ID     int    `json:"id"`
	TimeMs int64  `json:"t_ms"`
	Kind   string `json:"kind"`
	Node   string `json:"node,omitempty"`
	Peer   string `json:"peer,omitempty"`
	Client string `json:"client,omitempty"`
	// Command is what a reply, a failed request or a lost write is about.
	Command string `json:"command,omitempty"`
	Epoch   uint64 `json:"epoch,omitempty"`
	Text    string `json:"text"`
	// Tone is "neutral", "good", "warning" or "bad".
	Tone string `json:"tone"`
	// Notable marks the events that tell the story.
	Notable bool `json:"notable,omitempty"`
	// Console marks statements and the answers to them.
	Console bool `json:"console,omitempty"`
	// Causes are the ids of the events that led to this one, the main one first.
	Causes []int `json:"causes,omitempty"`

	at time.Duration
	// facts are further sentences for Why.
	facts []string
}

// The log drops old details first, so that the story outlasts a flood of them.
const (
	keptEvents  = 4000
	keptNotable = 2000
	keptTyped   = 500
)

type eventLog struct {
	events []Event
	lastID int
	// hidden is the last id that front ends are not shown.
	hidden int
	// latest finds the event that a Ref means.
	latest   map[event.Ref]int
	counts   map[string]int
	notables int
	// forming counts the groups of nodes whose routine start is not worth telling.
	forming int
	closed  bool
}

// Events returns the kept events whose id is greater than after.
func (l *Lab) Events(after int) []Event {
	defer l.lock()()
	log := &l.run.log
	i, _ := log.index(max(after, log.hidden) + 1)
	return append([]Event{}, log.events[i:]...)
}

func (log *eventLog) index(id int) (int, bool) {
	return slices.BinarySearchFunc(log.events, id, func(e Event, id int) int { return e.ID - id })
}

// byID returns nil for an event that is no longer kept.
func (log *eventLog) byID(id int) *Event {
	if i, ok := log.index(id); ok {
		return &log.events[i]
	}
	return nil
}

// Emit implements event.Sink.
func (r *run) Emit(e event.Event) {
	r.nudges++
	if r.log.forming > 0 {
		return
	}
	r.record(e.Kind, Event{Node: e.Node, Peer: e.Peer, Epoch: e.Epoch, Text: resp.Printable(e.Text), Causes: r.resolve(e.Because...)})
}

// Name implements event.Sink.
func (r *run) Name(id string, addr host.Addr) string {
	switch m := r.members.find(id, addr); {
	case m != nil:
		return m.name
	case addr.Port != 0:
		return resp.Printable(addr.String())
	}
	return resp.Printable(shorten(id, 8))
}

func (r *run) nameOfID(id string) string { return r.Name(id, host.Addr{}) }

// record completes an event, keeps it and returns its id.
func (r *run) record(kind *event.Kind, e Event) int {
	log := &r.log
	if log.closed {
		return 0
	}
	log.lastID++
	e.ID, e.at, e.TimeMs = log.lastID, r.now(), r.now().Milliseconds()
	e.Kind, e.Notable = kind.Name, kind.Weight == event.Notable
	if e.Tone == "" {
		e.Tone = string(kind.Tone)
	}
	if r.options.OnEvent != nil {
		r.options.OnEvent(e)
	}
	if kind.Weight == event.Routine {
		return e.ID
	}
	log.keep(kind, e)
	r.nudges++
	r.ledger.notice(kind)
	return e.ID
}

func (log *eventLog) keep(kind *event.Kind, e Event) {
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

// resolve turns descriptions of causes into ids.
func (r *run) resolve(refs ...event.Ref) []int {
	var ids []int
	for _, ref := range refs {
		id := r.log.latest[ref]
		if ref.Kind == event.AnyFault {
			id = r.faultBetween(ref.Node, ref.Peer)
		}
		if id != 0 && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// faultBetween returns the event of what keeps node from hearing peer, or zero.
func (r *run) faultBetween(node, peer string) int {
	hearer, speaker := r.members.byName[node], r.members.byName[peer]
	if speaker != nil && !speaker.running() {
		return speaker.faultID
	}
	if id := r.network.blame(node, peer); id != 0 {
		return id
	}
	// It has been mended since, or it was the hearer that had stopped.
	id := 0
	for _, m := range []*member{hearer, speaker} {
		if m != nil {
			id = max(id, m.faultID)
		}
	}
	return id
}

func (r *run) echo(line string) int {
	return r.record(event.Statement, Event{Text: resp.Printable(line), Console: true})
}

func (r *run) reportError(err error) {
	r.record(event.Error, Event{Text: resp.Printable(err.Error()), Console: true})
}

// answer says something at the console. The text must already be printable.
func (j *job) answer(text string) {
	j.record(event.Answer, Event{Text: text, Console: true})
}
