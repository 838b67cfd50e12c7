package lab

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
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
}

func (l *Lab) publicEvent(e record.Event) Event {
	// A procedure's outcome is part of the story, and also the answer to its statement.
	console := e.Console || e.Kind == event.Procedure.Name
	return Event{e.ID, e.TimeMs, e.Kind, e.Node, e.Peer, e.Client, e.Command, e.Epoch, e.In(l.options.Language), e.Tone, e.Notable, console, e.Causes}
}

// Events returns the kept events whose id is greater than after.
func (l *Lab) Events(after int) []Event {
	defer l.lock()()
	return each(l.visible(l.run.Log.Shown(after)), l.publicEvent)
}

// each converts a list, to one that is never nil.
func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}
