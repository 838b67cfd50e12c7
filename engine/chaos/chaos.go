// Package chaos throws random faults at simulated clusters and Sentinel groups,
// and checks that they keep the promises that Redis makes.
//
// It stands outside the engine: it sends lab statements, and judges only the
// events, views and replies that any front end could see.
package chaos

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// Violation is a broken promise, and the way to see it.
type Violation struct {
	Seed uint64 `json:"seed"`
	// Rule names the promise, and Text says how it was broken.
	Rule string `json:"rule"`
	Text string `json:"text"`
	// Scenario is a short .lab file that breaks the same rule.
	Scenario string `json:"scenario"`
}

// Summary counts what the runs went through, so that a quiet pass can be told
// from one that tried nothing.
type Summary struct {
	Seeds           int `json:"seeds"`
	SentinelSeeds   int `json:"sentinel_seeds"`
	SimulatedMs     int `json:"simulated_ms"`
	Faults          int `json:"faults"`
	Elections       int `json:"elections"`
	ManualFailovers int `json:"manual_failovers"`
	Reshards        int `json:"reshards"`
	AckedWrites     int `json:"acked_writes"`
	// LostWrites were lost for a cause that Redis also has.
	LostWrites int         `json:"lost_writes"`
	Violations []Violation `json:"violations"`
}

func (s *Summary) add(more Summary) {
	s.Seeds += more.Seeds
	s.SentinelSeeds += more.SentinelSeeds
	s.SimulatedMs += more.SimulatedMs
	s.Faults += more.Faults
	s.Elections += more.Elections
	s.ManualFailovers += more.ManualFailovers
	s.Reshards += more.Reshards
	s.AckedWrites += more.AckedWrites
	s.LostWrites += more.LostWrites
	s.Violations = append(s.Violations, more.Violations...)
}

// Options choose the runs.
type Options struct {
	FirstSeed uint64
	Seeds     int
	// Shape is "cluster" or "sentinel". If it is empty, every tenth seed is Sentinel's.
	Shape string
	// Dialect is one of Dialects. If it is empty, one cluster's seed in ten is Valkey's, and one is mixed.
	Dialect string
	// Workers is how many run at once. The result does not depend on it.
	Workers int
	// KeepGoing tries every seed. Otherwise the first violation ends the search.
	KeepGoing bool
	// NoShrink leaves a violation's scenario as long as the run was, which is far quicker.
	NoShrink bool
	// Progress, if set, hears the summary so far after each seed.
	Progress func(Summary)
}

func (o Options) try(ctx context.Context, seed uint64) Summary {
	if o.Shape == "sentinel" || o.Shape == "" && seed%10 == 0 {
		return trySentinel(ctx, seed, o.dialectOf(seed), !o.NoShrink)
	}
	return try(ctx, seed, o.dialectOf(seed), !o.NoShrink)
}

// Search tries seeds in order. The error is the context's, or names an unknown shape or dialect.
func Search(ctx context.Context, options Options) (Summary, error) {
	total := Summary{Violations: []Violation{}}
	if options.Shape != "" && options.Shape != "cluster" && options.Shape != "sentinel" {
		return total, fmt.Errorf("the shape %q is neither cluster nor sentinel", options.Shape)
	}
	if options.Dialect != "" && !slices.Contains(Dialects(), options.Dialect) {
		return total, fmt.Errorf("the dialect %q is none of %s", options.Dialect, strings.Join(Dialects(), ", "))
	}
	var (
		next     atomic.Int64
		workers  sync.WaitGroup
		mutex    sync.Mutex
		finished = map[int]Summary{}
	)
	search, stop := context.WithCancel(ctx)
	defer stop()
	for range max(options.Workers, 1) {
		workers.Go(func() {
			for i := int(next.Add(1) - 1); i < options.Seeds && search.Err() == nil; i = int(next.Add(1) - 1) {
				one := options.try(search, options.FirstSeed+uint64(i))
				mutex.Lock()
				// Results are counted in the order of their seeds, whoever ends first.
				for finished[i] = one; search.Err() == nil && finished[total.Seeds].Seeds > 0; {
					due := total.Seeds
					total.add(finished[due])
					delete(finished, due)
					if options.Progress != nil {
						options.Progress(total)
					}
					if len(total.Violations) > 0 && !options.KeepGoing {
						stop()
					}
				}
				mutex.Unlock()
			}
		})
	}
	workers.Wait()
	return total, ctx.Err()
}

func try(ctx context.Context, seed uint64, dialect string, shrunk bool) Summary {
	plan := newPlanner(seed)
	plan.upgrades = newUpgrades(seed, dialect)
	t := newTrial(ctx, seed, plan.upgrades.setup(plan.setup()))
	defer t.lab.Close()
	steps := plan.play(t)
	t.conclude()
	if t.broken != nil {
		t.summary.Violations = []Violation{shrink(ctx, t, steps, shrunk, func(fewer []string) *trial { return replay(ctx, seed, t.setup, fewer) })}
	}
	return t.summary
}

// file writes what a trial did as a scenario.
func (t *trial) file() string {
	return fmt.Sprintf("# Breaks the rule %q: %s\nversion 1\nseed %d\n%s\n", t.broken.Rule, t.broken.Text, t.seed, strings.Join(t.lines, "\n"))
}
