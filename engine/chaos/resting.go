package chaos

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/slot"
)

// Resting keys are written once, before any fault. Traffic soon writes a lost
// key again, which would hide that a move had deleted it.

// restingTags hash to each third of the slots.
var restingTags = []string{"b", "c", "a"}

const restingKeys = 3

func restingSetup() (lines []string) {
	for _, tag := range restingTags {
		lines = append(lines, fmt.Sprintf("fill %d {%s}:%%d", restingKeys, tag))
	}
	return lines
}

// watchResting has the holders of their slots followed from the start.
func (w *writes) watchResting() {
	for _, tag := range restingTags {
		w.holders[slot.Of(tag)] = map[string]bool{}
	}
}

func (t *trial) checkResting() {
	for _, tag := range restingTags {
		for i := 1; i <= restingKeys && t.broken == nil; i++ {
			key := fmt.Sprintf("{%s}:%d", tag, i)
			switch t.ask("> EXISTS " + key); {
			case t.reply == "(integer) 1":
			case t.writes.explains(&write{key: key}):
				t.summary.LostWrites++
			default:
				t.violate(ruleLoss, "%s was written before any fault, and EXISTS now gives %s, though no master of its slot was replaced or lost power", key, t.reply)
			}
		}
	}
}
