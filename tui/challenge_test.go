package tui

import "testing"

func TestAChallengeIsTriedScoredAndReplayed(t *testing.T) {
	m := start(t, 80, 24, "game-day")
	m.do("1s")
	m.expect(t, "run the trial")
	m.do("enter")
	m.expect(t, "Score: 0 (par 80)", "at worst", "missed par")
	m.do("f5", "1s")
	m.expect(t, "back to your cluster")
	m.do("enter", "config all replica-no-failover=no", "enter", "1s", "n6> CLUSTER REPLICATE $n3", "enter", "5s", "enter")
	m.expect(t, "Score: 100", "next step")
}
