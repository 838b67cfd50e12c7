package chaos_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/chaos"
)

// A row with no rule is a further edit of the bug of that name.
var sentinelBugs = []plantedBug{
	{
		"votes are counted in the epoch in which the failover began", "sentinel/election.go", "(vote{s.id, s.currentEpoch})",
		"(vote{s.id, map[bool]uint64{false: s.currentEpoch, true: g.failover.epoch}[BUG]})", "dead-master-replaced",
	},
	{"votes are counted in the epoch in which the failover began", "sentinel/election.go", "e.Epoch = s.currentEpoch", "if !BUG { e.Epoch = s.currentEpoch }", ""},
	{"no replica is ever fit", "sentinel/choose.go", "case r.priority == 0:", "case r.priority == 0 || BUG:", "dead-master-replaced"},
	{"a sentinel votes twice", "sentinel/election.go", "epoch <= g.vote.epoch", "epoch <= g.vote.epoch && !(BUG && candidate != g.vote.leader)", "one-vote-per-epoch"},
	{"a sentinel needs no votes", "sentinel/election.go", "case len(voters) >= g.votesNeeded()", "case BUG || len(voters) >= g.votesNeeded()", "leader-has-majority"},
	{"a voter leads too", "sentinel/election.go", "\tif candidate == s.id {", "if BUG && candidate != s.id { s.currentEpoch--; g.startFailover(false) }\nif candidate == s.id {", ""},
	{"a voter leads too", "sentinel/election.go", "len(voters) >= g.votesNeeded():", "len(voters) >= g.votesNeeded() || BUG && s.since(f.stepMs) > 300:", "one-leader-per-epoch"},
	{"a sentinel does not read its epochs back", "sentinel/file.go", "*into = max(*into, epoch)", "if BUG { return nil }; *into = max(*into, epoch)", "epoch-never-falls"},
	{"an old master is not demoted", "sentinel/report.go", "if !wrong ||", "if BUG || !wrong ||", "sentinels-agree"},
	// This one is among the cluster's already.
	{"a key changes on its way to another node", "rdb/value.go", "", "", "replicas-equal-masters"},
}

func TestEveryTenthSeedIsSentinels(t *testing.T) {
	s, err := chaos.Search(t.Context(), chaos.Options{FirstSeed: 9, Seeds: 2})
	if err != nil || s.Seeds != 2 || s.SentinelSeeds != 1 || s.Elections == 0 {
		t.Errorf("%+v, %v", s, err)
	}
	if _, err := chaos.Search(t.Context(), chaos.Options{Seeds: 1, Shape: "ring"}); err == nil {
		t.Error("an unknown shape was taken")
	}
}
