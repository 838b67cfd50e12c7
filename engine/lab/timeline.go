package lab

import (
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/stage"
)

// timeline is everything needed to play a run again.
type timeline struct {
	seed   uint64
	script []*driver.Statement
	// typed holds what was done on top of the script, each with its time.
	typed []*driver.Statement
	// end is the furthest that the run has got. Before it lies the past.
	end time.Duration
	// saved and marks describe the run as it was at end, while it is rewound.
	saved *Scenario
	marks []record.Event
	// since outlasts a rewind.
	since fleet.Since
	// generation changes whenever events stop being a continuation.
	generation int
}

// replay starts the run from the beginning.
func (l *Lab) replay(options Options) *driver.Driver {
	told := fleet.Config{Pings: options.Pings, Watch: options.Watch, Explain: explain.Reply}
	l.stage = stage.New(options.Language, options.Paced)
	if options.Watch {
		told.Witness = l.stage
	}
	if options.OnEvent != nil {
		told.OnEvent = func(e record.Event) {
			for _, e := range l.visible([]record.Event{e}) {
				options.OnEvent(l.publicEvent(e))
			}
		}
	}
	if options.OnRequest != nil {
		told.OnRequest = func(f *fleet.Fleet, q *record.Request) {
			view := requestView(f, q, false, l.options.Language)
			if view.Failed {
				view.Causes = f.Outcome(q).Causes
			}
			options.OnRequest(view)
		}
	}
	f := fleet.New(l.backend, told, l.timeline.seed)
	l.stage.Follow(f)
	f.Since = l.timeline.since
	return driver.New(f, l.timeline.script, l.timeline.typed)
}

func (l *Lab) save() *Scenario {
	return &Scenario{l.timeline.seed, l.run.Transcript(l.timeline.script)}
}

func (l *Lab) inPast() bool { return l.run.Mode() == fleet.Simulated && l.run.Now() < l.timeline.end }

func (l *Lab) noteProgress() { l.timeline.end = max(l.timeline.end, l.run.Now()) }

// rewind goes back to the start, remembering the future that it leaves.
func (l *Lab) rewind() {
	l.noteProgress()
	t := &l.timeline
	if !l.inPast() {
		t.saved, t.marks = l.save(), marksOf(l.run.Fleet)
	}
	t.typed = l.run.Typed()
	t.generation++
	l.run.Close()
	l.run = l.replay(l.options)
}

// forkIfPast makes the present the end of the run.
func (l *Lab) forkIfPast() {
	if !l.inPast() {
		return
	}
	t := &l.timeline
	t.script, t.typed, t.end, t.marks = l.run.Fork(), nil, l.run.Now(), nil
}

// Save returns the whole run as a scenario that replays it exactly, followed by
// any part of the original scenario that has not been reached.
func (l *Lab) Save() *Scenario {
	defer l.lock()()
	if l.blind() {
		return &Scenario{seed: l.timeline.seed}
	}
	if l.inPast() {
		return l.timeline.saved
	}
	return l.save()
}

// Mark is a notable event on the timeline.
type Mark struct {
	TimeMs int64  `json:"t_ms"`
	Kind   string `json:"kind"`
	Tone   string `json:"tone"`
	Text   string `json:"text"`
}

// marksOf has one mark for a burst of events of one kind.
func marksOf(f *fleet.Fleet) []record.Event {
	const burstMs = 250
	var marks []record.Event
	for _, e := range f.Log.Shown(0) {
		if n := len(marks); e.Notable && (n == 0 || marks[n-1].Kind != e.Kind || e.TimeMs-marks[n-1].TimeMs > burstMs) {
			marks = append(marks, e)
		}
	}
	return marks
}

// Marks lists the notable events, with those ahead of a rewound run.
func (l *Lab) Marks() []Mark {
	defer l.lock()()
	if l.blind() {
		return []Mark{}
	}
	marks := marksOf(l.run.Fleet)
	for _, mark := range l.timeline.marks {
		if l.inPast() && mark.TimeMs > l.run.Now().Milliseconds() {
			marks = append(marks, mark)
		}
	}
	return each(marks, func(e record.Event) Mark { return Mark{e.TimeMs, e.Kind, e.Tone, e.In(l.options.Language)} })
}
