package lessons

import (
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/say"
)

// Score is how well a challenge or an incident went. More points are better.
type Score struct {
	// Points is at most 100, and Par is what a good attempt gets.
	Points int         `json:"points"`
	Par    int         `json:"par"`
	Lines  []ScoreLine `json:"lines"`
}

// ScoreLine is one thing that was measured, in the learner's language.
type ScoreLine struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	// Verdict is "good", "warning" or "bad", as an event's tone is.
	Verdict string `json:"verdict"`
}

// The verdicts of a ScoreLine.
const (
	scoreGood    = "good"
	scoreWarning = "warning"
	scoreBad     = "bad"
)

// Text writes the score for a plain terminal.
func (s *Score) Text(lang Language) string {
	lines := []string{lang.in(say.New("Score: %d (par %d)", s.Points, s.Par))}
	for _, line := range s.Lines {
		mark := map[string]string{scoreGood: "+", scoreWarning: "~", scoreBad: "-"}[line.Verdict]
		lines = append(lines, fmt.Sprintf("  %s %s: %s", mark, line.Name, line.Value))
	}
	return strings.Join(lines, "\n")
}
