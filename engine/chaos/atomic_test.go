package chaos

import (
	"flag"
	"regexp"
	"slices"
	"testing"
)

var atomicSeeds = flag.Int("atomic-seeds", 15, "how many seeds to play again with atomic reshards")

// Each seed's plan is played again with the other method, so the usual runs stay as they are.
func TestAtomicReshardsBreakNoPromise(t *testing.T) {
	reshard, done := regexp.MustCompile(`(?m)^start reshard .*$`), 0
	for seed := range uint64(*atomicSeeds) {
		plan := newPlanner(seed)
		usual := newTrial(t.Context(), seed, plan.setup())
		steps := plan.play(usual)
		if usual.lab.Close(); !slices.ContainsFunc(steps, reshard.MatchString) {
			continue
		}
		for i, step := range steps {
			steps[i] = reshard.ReplaceAllString(step, "$0 method=atomic")
		}
		again := replay(t.Context(), seed, usual.setup, steps)
		if done += again.summary.Reshards; again.broken != nil {
			t.Errorf("seed %d\n%s", seed, again.file())
		}
	}
	if t.Logf("%d reshards were done", done); done == 0 {
		t.Fail()
	}
}
