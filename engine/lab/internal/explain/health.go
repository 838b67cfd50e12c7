package explain

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
)

// Health sums a run up in a word and a sentence.
func Health(f *fleet.Fleet, truth *fleet.Owners) (health, summary string) {
	if len(f.Members.All()) == 0 {
		return "empty", "no nodes yet"
	}
	counts := truth.Counts()
	stopped := f.Members.Where(func(m *fleet.Member) bool { return !m.Running() && !m.Removed })
	failing := f.Members.Where(func(m *fleet.Member) bool { return m.Running() && m.ClusterState() != "ok" })
	orphaned := 0
	for _, m := range stopped {
		orphaned += counts[m]
	}
	switch {
	case f.Shape != fleet.ClusterShape:
		return groupHealth(f, stopped)
	case counts[nil] > 0:
		return "down", event.Count(counts[nil], "slot") + " with no owner"
	case orphaned > 0:
		return "down", fmt.Sprintf("%s unserved: %s", event.Count(orphaned, "slot"), stoppedText(stopped))
	case len(failing) == len(f.Members.Running()):
		return "down", "every node says CLUSTERDOWN"
	case len(failing) > 0:
		return "degraded", "CLUSTERDOWN on " + event.List(fleet.NamesOf(failing))
	case f.Network.HasCuts():
		return "degraded", "the network is cut"
	case len(stopped) > 0:
		return "degraded", "all slots served; " + stoppedText(stopped)
	}
	if flaw := unlinked(f); flaw != nil {
		return "degraded", flaw.String()
	}
	return "ok", "all slots served"
}

func groupHealth(f *fleet.Fleet, stopped []*fleet.Member) (health, summary string) {
	leader := f.Leader()
	masters := f.Members.Where(func(m *fleet.Member) bool { return m.Running() && m.Role() == fleet.Master })
	switch {
	case leader == nil:
		return "down", "no node is a master"
	case !leader.Running():
		return "down", "no writes: the master " + StatePhrase(leader.Name, leader.State).String()
	case len(masters) > 1:
		return "degraded", event.List(fleet.NamesOf(masters)) + " each take writes"
	case f.Network.HasCuts():
		return "degraded", "the network is cut"
	case len(stopped) > 0:
		return "degraded", leader.Name + " is the master; " + stoppedText(stopped)
	}
	if flaw := unlinked(f); flaw != nil {
		return "degraded", flaw.String()
	}
	return "ok", leader.Name + " is the master"
}

func stoppedText(stopped []*fleet.Member) string {
	if len(stopped) == 1 {
		return StatePhrase(stopped[0].Name, stopped[0].State).String()
	}
	return event.List(fleet.NamesOf(stopped)) + " are not running"
}
