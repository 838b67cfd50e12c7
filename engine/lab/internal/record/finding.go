package record

import (
	"slices"

	"github.com/slotscope/slotscope/engine/say"
)

// Finding is something that was seen to be so, with the events that made it so.
type Finding struct {
	Says   say.Message
	Causes []int
	// Advice lists the ways to mend it, the safest first.
	Advice []Advice
}

// Advice is one way to mend something.
type Advice struct {
	// Says tells what the statements do, or when they are the right ones.
	Says       say.Message
	Statements []string
}

// Explain gives an event its findings, whose causes become its own.
func (e *Event) Explain(findings []Finding) {
	e.Findings = findings
	for _, finding := range findings {
		for _, id := range finding.Causes {
			if id != 0 && !slices.Contains(e.Causes, id) {
				e.Causes = append(e.Causes, id)
			}
		}
	}
}
