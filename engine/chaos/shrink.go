package chaos

import (
	"context"
	"slices"
)

// shrink drops steps, in ever smaller pieces, for as long as the same rule breaks.
func shrink(ctx context.Context, failed *trial, steps []string, wanted bool, again func(steps []string) *trial) Violation {
	best := failed
	for size := max(len(steps)/2, 1); wanted && size > 0 && ctx.Err() == nil; {
		before := len(steps)
		for at := 0; at < len(steps); {
			fewer := slices.Concat(steps[:at], steps[min(at+size, len(steps)):])
			if t := again(fewer); t.broken != nil && t.broken.Rule == failed.broken.Rule {
				best, steps = t, fewer
			} else {
				at += size
			}
		}
		if size > 1 || len(steps) == before {
			size /= 2
		}
	}
	violation := *best.broken
	violation.Scenario = best.file()
	return violation
}

func replay(ctx context.Context, seed uint64, setup, steps []string) *trial {
	t := newTrial(ctx, seed, setup)
	defer t.lab.Close()
	for _, step := range steps {
		t.do(step)
	}
	t.conclude()
	return t
}
