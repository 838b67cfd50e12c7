package chaos

import (
	"context"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
)

// The rules that only Sentinel has. It shares the others with the cluster.
const (
	ruleOneLeader = "one-leader-per-epoch"
	ruleMajority  = "leader-has-majority"
	ruleReplaced  = "dead-master-replaced"
	ruleAgreed    = "sentinels-agree"
)

// sentinelTrial is a run of several groups, each a master and its replicas,
// that the same sentinels watch.
type sentinelTrial struct {
	*trial
	layout
	ballots ballots
}

func trySentinel(ctx context.Context, seed uint64, dialect string, shrunk bool) Summary {
	plan := newSentinelPlanner(seed)
	plan.dialect = dialect
	t := newSentinelTrial(ctx, seed, plan.layout)
	defer t.lab.Close()
	steps := plan.play(t)
	t.conclude()
	if t.broken != nil {
		t.summary.Violations = []Violation{shrink(ctx, t.trial, steps, shrunk, func(fewer []string) *trial {
			again := newSentinelTrial(ctx, seed, plan.layout)
			defer again.lab.Close()
			for _, step := range fewer {
				again.do(step)
			}
			again.conclude()
			return again.trial
		})}
	}
	return t.summary
}

func newSentinelTrial(ctx context.Context, seed uint64, l layout) *sentinelTrial {
	t := &sentinelTrial{layout: l, ballots: newBallots(), trial: &trial{
		ctx: ctx, seed: seed, summary: Summary{Seeds: 1, SentinelSeeds: 1}, elections: newElections(), writes: newWrites(), traced: traced{},
	}}
	empty, _ := lab.Parse(nil)
	t.lab = lab.Open(empty, lab.Options{Seed: &seed, OnEvent: t.hear, OnRequest: t.hearRequest})
	for _, line := range newUpgrades(seed, l.dialect).setup(l.setup()) {
		if err := t.exec(line); err != nil {
			t.violate(ruleAgreed, "the groups do not form: %v", err)
		}
	}
	if l.dialect == mixed {
		// The masters stay old, as they would until the end of an upgrade.
		t.do("restart " + l.sentinels[0] + "," + l.groups[0][1] + " dialect=" + newDialect)
	}
	t.settle("before any fault")
	t.do("traffic on rate=5 keys=20 writes=100%")
	return t
}

func (t *sentinelTrial) hear(e lab.Event) {
	switch e.Kind {
	case "reply":
		t.reply = e.Text
	case "killed", "frozen", "partitioned", "delayed":
		t.summary.Faults++
	}
	t.checkBallot(e)
	t.checkCauses(e)
}

func (t *sentinelTrial) hearRequest(q lab.Request) {
	if t.checkRefusal(q); !q.Failed {
		t.summary.AckedWrites++
	}
}

func (l layout) groupOf(node string) int {
	return slices.IndexFunc(l.groups, func(members []string) bool { return slices.Contains(members, node) })
}
