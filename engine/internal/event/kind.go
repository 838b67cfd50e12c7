package event

import "slices"

// Kind is a type of event. Its name is public: scripts read it in `run --json`
// and scenarios wait for it.
type Kind struct {
	Name   string
	Weight Weight
	Tone   Tone
}

// Weight says who wants to see an event.
type Weight int

// Weights, from most frequent to least.
const (
	// Routine events happen all the time, and are shown only on request.
	Routine Weight = iota
	// Detail is one node's step in a larger story.
	Detail
	// Notable events are the story: they mark the timeline.
	Notable
)

// Tone says whether an event is welcome.
type Tone string

// Tones.
const (
	Neutral Tone = "neutral"
	Good    Tone = "good"
	Warning Tone = "warning"
	Bad     Tone = "bad"
)

// AnyFault is never emitted. It stands for every kind of fault in a Ref.
var AnyFault = &Kind{Name: "fault"}

// AnyHangUp is never emitted either. In a Ref it stands for why the master Peer
// closed its replica Node's link: a limit, or else a fault.
var AnyHangUp = &Kind{Name: "hang-up"}

// AnyOrder is never emitted. It stands for an operator's command in a Ref.
var AnyOrder = &Kind{Name: "order"}

var kinds []*Kind

func define(name string, weight Weight, tone Tone) *Kind {
	kind := &Kind{Name: name, Weight: weight, Tone: tone}
	kinds = append(kinds, kind)
	return kind
}

// Kinds lists every kind that can be emitted.
func Kinds() []*Kind { return slices.Clone(kinds) }
