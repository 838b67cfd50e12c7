package lessons

import (
	"context"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// A learner at a screen can sit and wait, so an attempt gets this long at its end.
const (
	graceRounds = 300
	graceRound  = "wait 200ms"
)

// Unmet is the error of an attempt that leaves a step unsolved.
type Unmet struct {
	Step    int
	Heading string
	Goals   []Goal
	// Feedback is about a likely mistake that was made, if one was.
	Feedback string
	lang     Language
}

func (u *Unmet) Error() string {
	lines := []string{u.lang.in(say.New("step %d is not solved: %s", u.Step, u.Heading))}
	for _, g := range u.Goals {
		if g.Met {
			lines = append(lines, "  [x] "+g.Want)
		} else {
			lines = append(lines, "  [ ] "+g.Want, "      "+u.lang.Label("now")+": "+g.Have)
		}
	}
	return strings.TrimSpace(strings.Join(append(lines, u.Feedback), "\n"))
}

// Opener starts a cluster for a lesson, as lab.Open or lab.OpenLocal does.
type Opener func(*lab.Scenario) (*lab.Lab, error)

type checker struct {
	*Lesson
	ctx  context.Context
	lang Language
	open Opener
	lab  *lab.Lab
	// at is the step, and entered whether its own statements have run.
	at          int
	entered     bool
	unmet       *Unmet
	waitFollows bool
	// until is one past the last step to play, and grace the rounds that an unsolved one is given.
	until, grace int
	// lenient passes over the goals that cannot be judged on another server.
	lenient bool
	// ended is true once the attempt has no more statements.
	ended bool
	// score is that of the last step that had one.
	score *Score
}

// Check plays an attempt at the whole lesson: each step opens once the one
// before is solved. The error is an *Unmet, or that of a statement.
func (l *Lesson) Check(ctx context.Context, attempt *lab.Scenario, lang Language, open Opener) error {
	_, err := l.Grade(ctx, attempt, lang, open)
	return err
}

// Grade is Check, and also returns the score, if the lesson has one.
func (l *Lesson) Grade(ctx context.Context, attempt *lab.Scenario, lang Language, open Opener) (*Score, error) {
	c := &checker{Lesson: l, ctx: ctx, lang: lang, open: open, until: len(l.steps), grace: graceRounds}
	err := c.play(attempt)
	return c.score, err
}

func (c *checker) play(attempt *lab.Scenario) error {
	defer func() {
		if c.lab != nil {
			c.lab.Close()
		}
	}()
	err := c.advance()
	statements := attempt.Split()
	for i := 0; i < len(statements) && err == nil; i++ {
		// A wait belongs to the statement before it, and so to that one's step.
		c.waitFollows = i+1 < len(statements) && strings.Contains(statements[i+1].String(), "\nwait ")
		err = c.then(statements[i])
	}
	c.ended = true
	for waited, at := 0, c.at; err == nil && c.unmet != nil && waited < c.grace; waited++ {
		if err = c.then(script([]string{graceRound})); c.at != at {
			waited, at = 0, c.at
		}
	}
	if err == nil && c.unmet != nil {
		return c.unmet
	}
	return err
}

func (c *checker) then(statement *lab.Scenario) error {
	if err := c.lab.Exec(c.ctx, statement); err != nil {
		if c.unmet != nil {
			return say.Errorf("%w\n%s", err, c.unmet.Error())
		}
		return err
	}
	return c.advance()
}

// advance passes every step that is solved.
func (c *checker) advance() error {
	for c.unmet = nil; c.at < c.until; c.at, c.entered = c.at+1, false {
		s := c.steps[c.at]
		if !c.entered && c.waitFollows && len(s.setup)+len(s.do) > 0 {
			return nil
		}
		if !c.entered {
			if err := c.enter(s); err != nil {
				return say.Errorf("step %d cannot start: %w", c.at+1, err)
			}
		}
		// Real nodes are asked again before a statement starts.
		if err := c.lab.Exec(c.ctx, script([]string{"wait 0s"})); err != nil {
			return err
		}
		v := c.judge(s, c.lab, c.lang)
		if s.challenge != nil {
			if err := c.judgeDesign(s, &v); err != nil {
				return err
			}
		}
		if c.lenient {
			v.blind = nil
		}
		if !v.passed || v.blind != nil {
			c.unmet = &Unmet{c.at + 1, s.title.in(c.lang), v.goals, v.feedback.in(c.lang), c.lang}
			return v.blind
		}
		if s.incident != nil {
			var sh shift
			sh.end(s.incident, c.lab)
			c.score = sh.score(c.lang)
		}
	}
	return nil
}

func (c *checker) enter(s *step) error {
	if c.entered = true; len(s.setup) > 0 {
		fresh, err := c.open(s.cluster())
		if err != nil {
			return err
		}
		if c.lab != nil {
			c.lab.Close()
		}
		c.lab = fresh
		c.lab.SetLanguage(say.Language(c.lang))
		if err := c.lab.Finish(c.ctx); err != nil {
			return err
		}
	}
	if err := c.begin(c.ctx, c.lab); err != nil {
		return err
	}
	c.lab.SetBlind(s.incident != nil)
	return c.lab.Exec(c.ctx, script(s.do))
}
