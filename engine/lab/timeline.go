package lab

import (
	"slices"
	"time"
)

// timeline is everything needed to play a run again.
type timeline struct {
	seed   uint64
	script []*statement
	// typed holds what was done on top of the script, each with its time.
	typed []*statement
	// end is the furthest that the run has got. Before it lies the past.
	end time.Duration
	// saved and marks describe the run as it was at end, while it is rewound.
	saved *Scenario
	marks []Mark
	// generation changes whenever events stop being a continuation.
	generation int
}

// replay starts the run from the beginning.
func (l *Lab) replay(options Options) *run {
	r := newRun(l.backend, options, l.timeline.seed)
	r.script = r.spawn(l.timeline.script, scripted)
	r.replayed = r.spawn(l.timeline.typed, typed)
	return r
}

func (l *Lab) inPast() bool { return l.backend.mode == Simulated && l.run.now() < l.timeline.end }

func (l *Lab) noteProgress() { l.timeline.end = max(l.timeline.end, l.run.now()) }

// typedSoFar lists the typed statements that this pass has started.
func (r *run) typedSoFar() []*statement {
	var statements []*statement
	for _, j := range r.history {
		if j.source == typed {
			statements = append(statements, j.statement.startedAt(j.began))
		}
	}
	return statements
}

// rewind goes back to the start, remembering the future that it leaves.
func (l *Lab) rewind() {
	l.noteProgress()
	t := &l.timeline
	if !l.inPast() {
		t.saved, t.marks = l.save(), l.run.marks()
	}
	t.typed = append(l.run.typedSoFar(), l.run.replayed.statements...)
	t.generation++
	l.run.close()
	l.run = l.replay(l.options)
}

// forkIfPast makes the present the end of the run.
func (l *Lab) forkIfPast() {
	if !l.inPast() {
		return
	}
	r, t := l.run, &l.timeline
	r.script.cancel()
	r.replayed.cancel()
	r.script.statements, r.replayed.statements = nil, nil
	t.script, t.typed, t.end, t.marks = r.past(), nil, r.now(), nil
	// All of it is script from now on.
	r.history = make([]*job, len(t.script))
	for i, s := range t.script {
		r.history[i] = &job{run: r, statement: s, began: s.at, ended: s.at}
	}
}

// past writes what has been started as statements that will start it again at
// the same times. The script is kept as written up to the first interference.
func (r *run) past() []*statement {
	plain := slices.IndexFunc(r.history, func(j *job) bool { return j.source == typed })
	interfered := r.now()
	if plain < 0 {
		plain = len(r.history)
	} else {
		interfered = r.history[plain].began
	}
	var statements []*statement
	for i, j := range r.history {
		if awaited := !j.statement.background || j.statement.verb.passive; i < plain && awaited && (j.pending || j.cancelled || j.ended > interfered) {
			plain = i
		}
		if i < plain {
			statements = append(statements, j.statement)
		} else if !j.statement.verb.passive {
			statements = append(statements, j.statement.startedAt(j.began))
		}
	}
	return statements
}

// Save returns the whole run as a scenario that replays it exactly, followed by
// any part of the original scenario that has not been reached.
func (l *Lab) Save() *Scenario {
	defer l.lock()()
	if l.inPast() {
		return l.timeline.saved
	}
	return l.save()
}

func (l *Lab) save() *Scenario {
	r := l.run
	s := &Scenario{seed: l.timeline.seed}
	if len(r.typedSoFar()) == 0 && !r.script.done {
		s.statements = l.timeline.script
		return s
	}
	s.statements = r.past()
	if j := r.script.job; j != nil && j.pending && j.reached == nil && j.statement.verb.passive {
		s.statements = append(s.statements, pauseUntil(j.deadline.Sub(r.started)))
	} else {
		s.statements = append(s.statements, pauseUntil(r.now()))
		if j != nil && j.pending && j.statement.verb.passive {
			s.statements = append(s.statements, j.statement)
		}
	}
	if !r.script.done {
		s.statements = append(s.statements, r.script.statements...)
	}
	return s
}

// pauseUntil is a bare "at".
func pauseUntil(at time.Duration) *statement {
	return &statement{verb: verbsByName()["wait"], at: at, action: func(*job) error { return nil }}
}

// Mark is a notable event on the timeline.
type Mark struct {
	TimeMs int64  `json:"t_ms"`
	Kind   string `json:"kind"`
	Tone   string `json:"tone"`
	Text   string `json:"text"`
}

// marks has one mark for a burst of events of one kind.
func (r *run) marks() []Mark {
	const burstMs = 250
	marks := []Mark{}
	for i := range r.log.events {
		e := &r.log.events[i]
		if n := len(marks); e.Notable && e.ID > r.log.hidden && (n == 0 || marks[n-1].Kind != e.Kind || e.TimeMs-marks[n-1].TimeMs > burstMs) {
			marks = append(marks, Mark{e.TimeMs, e.Kind, e.Tone, e.Text})
		}
	}
	return marks
}

// Marks lists the notable events, with those ahead of a rewound run.
func (l *Lab) Marks() []Mark {
	defer l.lock()()
	marks := l.run.marks()
	for _, mark := range l.timeline.marks {
		if l.inPast() && mark.TimeMs > l.run.now().Milliseconds() {
			marks = append(marks, mark)
		}
	}
	return marks
}
