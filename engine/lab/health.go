package lab

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/event"
)

// health sums a run up in a word and a sentence.
func (r *run) health(truth *owners) (health, summary string) {
	if len(r.members.all) == 0 {
		return "empty", "no nodes yet"
	}
	counts := truth.counts()
	stopped := r.members.where(func(m *member) bool { return !m.running() && !m.removed })
	failing := r.members.where(func(m *member) bool { return m.running() && m.clusterState() != "ok" })
	orphaned := 0
	for _, m := range stopped {
		orphaned += counts[m]
	}
	switch {
	case r.shape != clusterShape:
		return r.groupHealth(stopped)
	case counts[nil] > 0:
		return "down", event.Count(counts[nil], "slot") + " with no owner"
	case orphaned > 0:
		return "down", fmt.Sprintf("%s unserved: %s", event.Count(orphaned, "slot"), stoppedText(stopped))
	case len(failing) == len(r.members.running()):
		return "down", "every node says CLUSTERDOWN"
	case len(failing) > 0:
		return "degraded", "CLUSTERDOWN on " + event.List(namesOf(failing))
	case r.network.hasCuts():
		return "degraded", "the network is cut"
	case len(stopped) > 0:
		return "degraded", "all slots served; " + stoppedText(stopped)
	}
	if flaw := r.unlinked(); flaw != nil {
		return "degraded", flaw.String()
	}
	return "ok", "all slots served"
}

func (r *run) groupHealth(stopped []*member) (health, summary string) {
	leader := r.leader()
	masters := r.members.where(func(m *member) bool { return m.running() && m.role() == Master })
	switch {
	case leader == nil:
		return "down", "no node is a master"
	case !leader.running():
		return "down", "no writes: the master " + statePhrase(leader.name, leader.state).String()
	case len(masters) > 1:
		return "degraded", event.List(namesOf(masters)) + " each take writes"
	case r.network.hasCuts():
		return "degraded", "the network is cut"
	case len(stopped) > 0:
		return "degraded", leader.name + " is the master; " + stoppedText(stopped)
	}
	if flaw := r.unlinked(); flaw != nil {
		return "degraded", flaw.String()
	}
	return "ok", leader.name + " is the master"
}

func stoppedText(stopped []*member) string {
	if len(stopped) == 1 {
		return statePhrase(stopped[0].name, stopped[0].state).String()
	}
	return event.List(namesOf(stopped)) + " are not running"
}
