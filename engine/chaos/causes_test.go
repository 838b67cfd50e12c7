package chaos_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/chaos"
)

func TestTheRareChainsOfCausesAreWhole(t *testing.T) {
	for seed, what := range map[uint64]string{
		258:  "an election on a FAIL flag from nodes.conf",
		302:  "an election that was planned for an earlier master",
		777:  "a request whose tries were used up by silence",
		844:  "a request that outlasts the partition",
		1440: "READONLY from a master that a stale sentinel demoted",
		1979: "CLUSTERDOWN from a node that had yet to hear of a successor",
		4164: "a write on the target of a move whose source had been replaced",
		5370: "a failover of a master that another sentinel had demoted",
		5530: "a write on a master that a sentinel then demoted",
		6966: "a request that outlasts a slow command",
	} {
		s, err := chaos.Search(t.Context(), chaos.Options{FirstSeed: seed, Seeds: 1, NoShrink: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range s.Violations {
			t.Errorf("seed %d (%s) breaks %s: %s", seed, what, v.Rule, v.Text)
		}
	}
}
