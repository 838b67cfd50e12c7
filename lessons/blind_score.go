package lessons

import (
	"fmt"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	incidentPar = 85
	// statementTime is added for each statement, so that asking everything of every node does not pay, even in a file.
	statementTime = 10 * time.Second
	// timeAllowed is for each cause. Every lateStep beyond it costs a point.
	timeAllowed = 5 * time.Minute
	lateStep    = 20 * time.Second
)

func (in *incident) allowed() time.Duration { return time.Duration(len(in.causes)) * timeAllowed }

func timeUsed(c lab.Conduct) time.Duration {
	return c.Took + time.Duration(c.Statements)*statementTime
}

// terms tells the learner beforehand what costs points.
func (in *incident) terms() text {
	return textOf(say.New("You have %d minutes, and each statement uses %d seconds. Overtime, hints, wrong diagnoses and needless harm cost points.",
		int(in.allowed().Minutes()), int(statementTime.Seconds())))
}

// minutes writes a time as a stopwatch does: 5:03.
func minutes(d time.Duration) string {
	return fmt.Sprintf("%d:%02d", d/time.Minute, d%time.Minute/time.Second)
}

func (sh *shift) score(lang Language) *Score {
	s, c := &Score{Points: 100, Par: incidentPar}, sh.conduct
	charge := func(name, value say.Message, cost int) {
		line := ScoreLine{Name: lang.in(name), Value: lang.in(value), Verdict: scoreGood}
		if cost > 0 {
			line.Value, line.Verdict = lang.in(say.New("%v (-%d)", value, cost)), scoreWarning
		}
		if cost >= 100-incidentPar {
			line.Verdict = scoreBad
		}
		s.Points, s.Lines = max(0, s.Points-cost), append(s.Lines, line)
	}
	none := say.New("none##score")
	count := func(n int) say.Message {
		if n == 0 {
			return none
		}
		return say.New("%d", n)
	}

	took, allowed := timeUsed(c), sh.solved.allowed()
	spent := say.New("%s on the clock + %s for %v = %s; %s is free",
		minutes(c.Took), minutes(took-c.Took), say.Count(c.Statements, "statement"), minutes(took), minutes(allowed))
	charge(say.New("Time##score"), spent, min(25, int(max(0, took-allowed)/lateStep)))
	charge(say.New("Acknowledged writes lost"), count(c.LostWrites), min(25, 5*c.LostWrites))
	harm, needless := none, max(0, len(c.Drastic)-sh.solved.drastic)
	if needless > 0 {
		const mostListed = 6
		harm = say.New("%d more than the repair needs; you did: %s", needless, strings.Join(c.Drastic[:min(len(c.Drastic), mostListed)], ", "))
	}
	charge(say.New("Needless harm"), harm, min(60, 20*needless))
	_, wrong := sh.solved.review(c.Diagnoses)
	charge(say.New("Wrong diagnoses"), count(wrong+sh.wrong), 20*(wrong+sh.wrong))
	switch {
	case sh.shown:
		charge(say.New("Help##score"), say.New("you had seen the answer, in the solution or the debrief"), 100)
	case sh.hints+sh.restarts > 0:
		charge(say.New("Help##score"), say.New("hints: %d; fresh starts: %d", sh.hints, sh.restarts), 5*sh.hints+10*sh.restarts)
	}
	return s
}
