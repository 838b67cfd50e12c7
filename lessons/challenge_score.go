package lessons

import (
	"cmp"
	"context"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// parPoints is for a measure that is exactly at a par which could be bettered.
const parPoints = 80

func (r *reading) points() int {
	switch {
	case r.excess > 0:
		return 60 * r.par / (r.par + r.excess)
	case !r.canBeBettered():
		return 100
	}
	return parPoints + (100-parPoints)*-r.excess/r.par
}

func (r *reading) canBeBettered() bool { return r.par > 0 && r.value+max(0, -r.excess) == r.par }

func metPar(readings []*reading) bool {
	return len(readings) > 0 && !slices.ContainsFunc(readings, func(r *reading) bool { return r.excess > 0 })
}

// scoreOf stays under par if any measure does, however good the others are.
func (c *challenge) scoreOf(readings []*reading, lang Language) *Score {
	score := &Score{Par: parPoints}
	worst := 100
	for _, r := range readings {
		line := ScoreLine{Name: r.measure.says.in(lang), Value: lang.in(say.New("%d (par %d)", r.value, r.par)), Verdict: scoreGood}
		if r.excess > 0 {
			line.Verdict = scoreBad
		}
		if r.excess > 0 && (len(c.rounds) > 1 || len(c.rounds[0].trials) > 1) {
			line.Value = lang.in(say.New("%d (par %d), at worst: %s", r.value, r.par, r.trial.says.in(lang)))
		}
		worst = min(worst, r.points())
		score.Points, score.Lines = score.Points+r.points(), append(score.Lines, line)
	}
	if score.Points /= len(readings); !metPar(readings) {
		// The worst measure counts for half, so that doing nothing does not equal a near miss.
		score.Points = (min(score.Points, parPoints-20) + worst) / 2
	}
	return score
}

// RunTrial puts a challenge's design to its trials, once the step's goals are met.
// Page.Trial says when it can be called.
func (s *Session) RunTrial() {
	if !s.canRunTrial() {
		return
	}
	step := s.lesson.steps[s.at]
	if s.readings, s.problem = step.tryDesign(context.Background(), designOf(s.lab)); metPar(s.readings) {
		s.passed, s.counts = true, countsFor(step.then, s.lab)
	}
}

func (s *Session) canRunTrial() bool {
	return !s.Finished() && s.parked == nil && s.lesson.steps[s.at].challenge != nil && s.lesson.judge(s.lesson.steps[s.at], s.lab, s.Language).passed
}

// ReplayWorst makes Lab the trial that went worst, from just before its trouble
// began. Called again, it returns to the learner's own cluster.
func (s *Session) ReplayWorst() {
	if s.endReplay() || len(s.readings) == 0 {
		return
	}
	worst := slices.MinFunc(s.readings, func(a, b *reading) int { return cmp.Compare(a.points(), b.points()) })
	s.parked, s.lab = s.lab, lab.Open(worst.run, s.options)
	_ = s.lab.Seek(worst.at)
}

func (s *Session) endReplay() (wasReplaying bool) {
	if s.parked == nil {
		return false
	}
	s.lab.Close()
	s.lab, s.parked = s.parked, nil
	return true
}

func (s *Session) showChallenge(p *Page) {
	if p.Trial, p.Replaying = s.canRunTrial(), s.parked != nil; len(s.readings) > 0 {
		p.Score, p.Replayable = s.lesson.steps[s.at].challenge.scoreOf(s.readings, s.Language), true
		if !metPar(s.readings) {
			p.Feedback = paragraph(s.Language.in(say.New("The design missed par. Change it, or start the step over, and run the trial again.")))
		}
	}
}

// judgeDesign ends a check's step that is a challenge. Its goals only say that
// there is a design; the attempt must be over before that is tried.
func (c *checker) judgeDesign(s *step, v *verdict) error {
	line := Goal{Want: c.lang.in(say.New("The design meets par in its trials.")), Have: c.lang.in(say.New("it has not been tried"))}
	if v.passed = v.passed && c.ended; v.passed {
		readings, err := s.tryDesign(c.ctx, designOf(c.lab))
		if c.grace = 0; err != nil {
			return err
		}
		c.score, v.passed = s.challenge.scoreOf(readings, c.lang), metPar(readings)
		line.Met, line.Have = v.passed, c.score.Text(c.lang)
	}
	v.goals = append(v.goals, line)
	return nil
}
