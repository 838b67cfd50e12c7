package lessons

import (
	"context"
	"errors"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// solutionPause lets each statement of a solution be seen.
	solutionPause = "wait 700ms"
	// setupPatience is the real time that a lesson's cluster may take to come up.
	setupPatience = 20 * time.Second
)

// Session is a lesson being played. Use it from one goroutine, and call Update
// whenever time has passed in its Lab.
type Session struct {
	// Language may be changed at any time. The Lab follows it.
	Language Language

	lesson  *Lesson
	options lab.Options
	lab     *lab.Lab
	// at is the step, or one past the last for the closing page.
	at int
	// round counts the restarts.
	round int
	// before holds the run as it was before each step so far.
	before []*lab.Scenario
	// opening and solving report on the statements that are under way.
	opening, solving func() (bool, error)
	attempt
	hashing hashing
	// parked is the learner's own cluster, while lab is the replay of a trial.
	parked *lab.Lab
	// watched is true once a solution has been shown, after which no score is the learner's own.
	watched bool
	shift   shift
}

// attempt is what a step forgets when it starts again.
type attempt struct {
	chosen, hints int
	passed        bool
	// typed counts the statements of this step, as far as the event lastEvent.
	typed     map[string]int
	lastEvent int
	// counts are the figures for the text, as they were when the step was passed.
	counts  map[string]string
	problem error
	// readings are those of a challenge's last trial.
	readings []*reading
	// comparison is in the language comparedIn.
	comparison *Comparison
	comparedIn Language
}

// Play opens a lesson at its first step. Close the Session when done.
func Play(lesson *Lesson, lang Language, options lab.Options) *Session {
	s := &Session{Language: lang, lesson: lesson, options: options}
	s.enter(0, nil)
	return s
}

// Lesson returns what is being played.
func (s *Session) Lesson() *Lesson { return s.lesson }

// Lab returns the cluster, which is another after some steps.
func (s *Session) Lab() *lab.Lab {
	s.lab.SetLanguage(say.Language(s.Language))
	return s.lab
}

// Close ends the cluster.
func (s *Session) Close() {
	s.endReplay()
	s.lab.Close()
}

// Finished reports whether every step has been passed.
func (s *Session) Finished() bool { return s.at == len(s.lesson.steps) }

// enter opens a step, on the run given if there is one.
func (s *Session) enter(at int, run *lab.Scenario) {
	s.endReplay()
	s.leaveStep(at)
	s.at, s.opening, s.solving, s.attempt = at, nil, nil, attempt{chosen: -1, typed: map[string]int{}}
	if s.Finished() {
		return
	}
	step := s.lesson.steps[at]
	if len(step.setup) > 0 {
		run = step.cluster()
	}
	if run != nil {
		s.replace(run)
	}
	s.before = append(s.before[:at], s.lab.Save())
	s.problem = errors.Join(s.problem, s.lesson.begin(context.Background(), s.lab))
	s.lab.SetBlind(step.incident != nil)
	if events := s.lab.Events(0); len(events) > 0 {
		s.lastEvent = events[len(events)-1].ID
	}
	_ = s.lab.SetPaused(false)
	s.opening = s.lab.Start(script(step.do))
	s.Update()
}

func (s *Session) replace(run *lab.Scenario) {
	if s.lab != nil {
		s.lab.Close()
	}
	ctx, cancel := context.WithTimeout(context.Background(), setupPatience)
	defer cancel()
	s.options.Language = say.Language(s.Language)
	s.lab, s.hashing = lab.Open(run, s.options), hashing{}
	if s.problem = s.lab.Finish(ctx); errors.Is(s.problem, context.DeadlineExceeded) {
		s.problem = say.Errorf("this step's setup takes too long")
	}
}

// underWay forgets statements that have ended, and notes their error.
func (s *Session) underWay(ended *func() (bool, error)) bool {
	if *ended == nil {
		return false
	}
	done, err := (*ended)()
	if done {
		*ended, s.problem = nil, errors.Join(s.problem, err)
	}
	return !done
}

// Update judges the goals. A step that has been passed stays so, whatever the
// learner tries afterwards.
func (s *Session) Update() {
	s.lab.SetLanguage(say.Language(s.Language))
	if s.solving != nil && !s.underWay(&s.solving) {
		s.RunTrial()
	}
	if s.Finished() || s.underWay(&s.opening) || s.passed {
		return
	}
	step := s.lesson.steps[s.at]
	if step.question != nil && s.chosen < 0 {
		return
	}
	if step.challenge == nil && s.lesson.judge(step, s.lab, s.Language).passed {
		s.passed, s.counts = true, countsFor(step.then, s.lab)
		s.shift.end(step.incident, s.lab)
	}
}

// Hint shows one more hint.
func (s *Session) Hint() {
	if !s.Finished() {
		s.hints = min(s.hints+1, len(s.lesson.steps[s.at].hints))
	}
}

// Next goes on, if the step has been passed.
func (s *Session) Next() {
	if !s.passed {
		return
	}
	// The rest of a solution belongs before the next step.
	for ctx := context.Background(); s.underWay(&s.solving); {
		_ = s.lab.Exec(ctx, script([]string{"wait 100ms"}))
	}
	s.enter(s.at+1, nil)
}

// Retry undoes all that was done in this step.
func (s *Session) Retry() {
	if !s.Finished() {
		s.enter(s.at, s.before[s.at])
	}
}

// Back returns to the start of the step before.
func (s *Session) Back() {
	at := max(s.at-1, 0)
	s.enter(at, s.before[at])
}

// GoTo opens a step, counted from 1, as the solutions of those before it leave
// the cluster. It stops short at a step that its solution does not pass.
func (s *Session) GoTo(step int) {
	at := min(max(step-1, 0), len(s.lesson.steps))
	if at < s.at {
		s.enter(at, s.before[at])
	}
	for s.at < at {
		if !s.passed {
			s.Solve()
		}
		for waited := 0; !s.passed && waited < graceRounds; waited++ {
			_ = s.lab.Exec(context.Background(), script([]string{graceRound}))
			s.Update()
		}
		if !s.passed {
			return
		}
		s.Next()
	}
}

// Restart returns to the first step.
func (s *Session) Restart() {
	s.round++
	s.enter(0, nil)
}

// Solve starts the step again, and plays its solution at a pace that can be followed.
func (s *Session) Solve() {
	if s.Finished() {
		return
	}
	step, chosen := s.lesson.steps[s.at], s.chosen
	s.Retry()
	s.watched = true
	s.shift.shown = true
	if s.chosen = chosen; chosen < 0 {
		s.chosen = step.answer
	}
	for ctx := context.Background(); s.underWay(&s.opening); {
		_ = s.lab.Exec(ctx, script([]string{"wait 100ms"}))
	}
	var lines []string
	for _, statement := range step.solution {
		lines = append(lines, solutionPause, statement)
	}
	s.solving = s.lab.Start(script(lines))
}
