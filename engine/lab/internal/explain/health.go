package explain

import (
	"slices"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
)

// Health sums a run up in a word and a sentence. It is "ok" only if nothing is
// half done, and nothing has been lost.
func Health(f *fleet.Fleet, truth *fleet.Owners) (health string, summary say.Message) {
	health, summary = Service(f, truth)
	var blemishes []say.Message
	// A mark that only a killed node had went with it.
	alive := func(name string) bool { m := f.Members.Named(name); return m != nil && m.Alive() }
	open := slices.DeleteFunc(f.Members.OpenSlots(), func(o fleet.OpenSlot) bool { return (!o.Migrating || !alive(o.From)) && (!o.Importing || !alive(o.To)) })
	if len(open) > 0 {
		blemishes = append(blemishes, HalfMoved(f, open))
	}
	if lost := f.Meter.Totals().Lost; lost > 0 {
		blemishes = append(blemishes, say.New("%v lost", say.Count(lost, "write")))
	}
	if len(blemishes) == 0 {
		return health, summary
	}
	if health == "ok" {
		health = "degraded"
	}
	return health, say.Join("%v; %v", append([]say.Message{summary}, blemishes...))
}

// HalfMoved sums up some open slots.
func HalfMoved(f *fleet.Fleet, open []fleet.OpenSlot) say.Message {
	switch {
	case f.Admin.Busy() != "":
		return OpenPhrase(open[0].Slot, true)
	case len(open) == 1:
		return say.New("slot %d is half moved", open[0].Slot)
	}
	return say.New("%v are half moved", say.Count(len(open), "slot"))
}

// Service is Health without open slots and lost writes, for a picture that shows those apart.
func Service(f *fleet.Fleet, truth *fleet.Owners) (health string, summary say.Message) {
	if len(f.Members.All()) == 0 {
		return "empty", say.New("no nodes yet")
	}
	counts := truth.Counts()
	stopped := f.Members.Where(func(m *fleet.Member) bool { return !m.Running() && !m.Removed })
	failing := f.Members.Where(func(m *fleet.Member) bool { return m.Running() && m.ClusterState() != "ok" })
	orphaned, misannounced := 0, misannouncer(f)
	for _, m := range stopped {
		orphaned += counts[m]
	}
	switch {
	case f.Shape != fleet.ClusterShape:
		return groupHealth(f, stopped)
	case counts[nil] > 0:
		return "down", say.New("%v with no owner", say.Count(counts[nil], "slot"))
	case orphaned > 0:
		return "down", say.New("%s unserved: %s", say.Count(orphaned, "slot"), stoppedText(stopped))
	case len(failing) == len(f.Members.Running()):
		return "down", say.New("every node says CLUSTERDOWN")
	case !misannounced.IsZero():
		return "degraded", misannounced
	case len(failing) > 0:
		return "degraded", say.New("CLUSTERDOWN on %v", say.List(fleet.NamesOf(failing)))
	case f.Network.HasCuts():
		return "degraded", say.New("the network is cut")
	case len(stopped) > 0:
		return "degraded", say.New("all slots served; %v", stoppedText(stopped))
	}
	for _, find := range []func(*fleet.Fleet) say.Message{overfull, unlinked, strander} {
		if flaw := find(f); !flaw.IsZero() {
			return "degraded", flaw
		}
	}
	return "ok", say.New("all slots served")
}

func groupHealth(f *fleet.Fleet, stopped []*fleet.Member) (health string, summary say.Message) {
	leader := f.Leader()
	masters := f.Members.Where(func(m *fleet.Member) bool { return m.Running() && m.Role() == fleet.Master })
	switch {
	case leader == nil:
		return "down", say.New("no node is a master")
	case !leader.Running():
		return "down", say.New("no writes: the master %v", StatePhrase(leader.Name, leader.State))
	case len(masters) > 1:
		return "degraded", say.New("%v each take writes", say.List(fleet.NamesOf(masters)))
	case f.Network.HasCuts():
		return "degraded", say.New("the network is cut")
	case len(stopped) > 0:
		return "degraded", say.New("%v is the master; %v", leader.Name, stoppedText(stopped))
	}
	for _, find := range []func(*fleet.Fleet) say.Message{overfull, unlinked} {
		if flaw := find(f); !flaw.IsZero() {
			return "degraded", flaw
		}
	}
	return "ok", say.New("%v is the master", leader.Name)
}

func stoppedText(stopped []*fleet.Member) say.Message {
	if len(stopped) == 1 {
		return StatePhrase(stopped[0].Name, stopped[0].State)
	}
	return say.New("%v are not running", say.List(fleet.NamesOf(stopped)))
}
