package condition

import (
	"slices"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
)

// placementConditions count what a design costs.
func placementConditions() []conditionForm {
	return []conditionForm{
		ledgerCount("keys-moved", say.New("the number of keys that masters have taken in from other masters"), func(f *fleet.Fleet) int { return f.KeysMoved }),
		count("masters-stopped", say.New("the number of times that a master with slots has been killed or restarted"), func(f *fleet.Fleet) int {
			before, _ := slices.BinarySearch(f.MastersStopped, f.Since.At)
			return len(f.MastersStopped) - before
		}),
		count("crowd", say.New("the most nodes on one machine"), crowd),
	}
}

// crowd takes the nodes that are on no named machine to share one.
func crowd(f *fleet.Fleet) int {
	most, on := 0, map[string]int{}
	for _, m := range f.Members.Where(func(m *fleet.Member) bool { return !m.Removed }) {
		on[m.Machine]++
		most = max(most, on[m.Machine])
	}
	return most
}
