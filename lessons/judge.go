package lessons

import (
	"context"
	"errors"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// verdict is how a step stands.
type verdict struct {
	// goals is the checklist, made from the very conditions that decide the step.
	goals []Goal
	// feedback is what to tell of the first likely mistake that has been made.
	feedback text
	passed   bool
	// blind is the error of a goal that cannot be judged on these nodes.
	blind error
}

// begin makes a step's goals look only at what happens in it. In format 1 they saw the whole run.
func (l *Lesson) begin(ctx context.Context, in *lab.Lab) error {
	if l.version < 2 {
		return nil
	}
	// What ended the step before may have happened in this very instant.
	err := in.Exec(ctx, script([]string{"wait 1ms"}))
	in.CountFromNow()
	return err
}

func (l *Lesson) judge(s *step, in *lab.Lab, lang Language) verdict {
	v := l.judgeGoals(s, in, lang)
	if s.incident != nil {
		s.incident.judge(&v, in.Conduct(), lang)
	}
	return v
}

// judgeGoals passes a step only once the cluster has settled: a goal that is true in
// the middle of a fill or a reshard may not be true at its end.
func (l *Lesson) judgeGoals(s *step, in *lab.Lab, lang Language) verdict {
	v := verdict{goals: []Goal{}, passed: true}
	if len(s.goals) == 0 {
		return v
	}
	for _, g := range slices.Concat(s.goals, l.keep) {
		line, err := g.judge(in, lang)
		if errors.Is(err, lab.ErrUnsupported) {
			v.blind = err
		} else {
			v.passed = v.passed && line.Met
		}
		v.goals = append(v.goals, line)
	}
	settled := "settled"
	if l.version > 1 && !s.meanwhile {
		settled += " and idle"
	}
	if quiet, _ := in.Check(settled); !quiet.Met {
		if v.passed {
			v.goals = append(v.goals, Goal{Want: lang.in(say.New("The work under way has ended.")), Have: lang.in(quiet.Have.Says())})
		}
		v.passed = false
		return v
	}
	for _, miss := range s.misses {
		if made, err := in.Check(miss.condition); !v.passed && made.Met && err == nil && v.feedback == nil {
			v.feedback = miss.says
		}
	}
	return v
}

func (g *goal) judge(in *lab.Lab, lang Language) (Goal, error) {
	verdict, err := in.Check(g.condition)
	line := Goal{Met: verdict.Met && err == nil, Want: g.condition}
	switch {
	case g.says != nil:
		line.Want = g.says.in(lang)
	case verdict.Want.Format != "":
		line.Want = lang.in(verdict.Want.Says())
	}
	// A goal may name a node that the learner has yet to add.
	if err != nil {
		line.Have = lang.in(say.New("that node does not exist yet"))
	} else if !line.Met {
		line.Have = lang.in(verdict.Have.Says())
	}
	return line, err
}
