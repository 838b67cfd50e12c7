package lessons

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/say"
)

func (p *parser) challengeLine(key, value string) error {
	if p.step.challenge == nil {
		p.step.challenge = new(challenge)
	}
	c := p.step.challenge
	if n := len(c.rounds); n == 0 || key == "trial" && len(c.rounds[n-1].measures) > 0 {
		c.rounds = append(c.rounds, new(round))
	}
	last := c.rounds[len(c.rounds)-1]
	switch key {
	case "under":
		c.under = append(c.under, value)
		return checkStatement(value)
	case "each":
		const mostCopies = 1000
		if _, err := fmt.Sscanf(value, "%s %d", &c.word, &c.copies); err != nil || c.copies < 1 || c.copies > mostCopies {
			return say.Errorf(`"each" takes a word, and how many numbers take its place: up to %d`, mostCopies)
		}
		return nil
	case "trial":
		p.worded = &goal{condition: value}
		last.trials = append(last.trials, p.worded)
		return p.route(new([][]string), value)
	}
	if !measureForm.MatchString(value) || len(last.trials) == 0 {
		return say.Errorf(`a "measure" follows a "trial", and ends in <= or >= and its par`)
	}
	return p.condition(&last.measures, value)
}

// incomplete reports whether a trial has no measure, or either has no words.
func (c *challenge) incomplete() bool {
	return c != nil && slices.ContainsFunc(c.rounds, func(r *round) bool {
		return len(r.measures) == 0 || slices.ContainsFunc(slices.Concat(r.trials, r.measures), func(g *goal) bool { return g.says == nil })
	})
}
