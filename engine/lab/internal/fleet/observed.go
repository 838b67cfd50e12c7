package fleet

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/probe"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// InsideKind reports whether such an event is a decision that shows in no
// reply, so that no poll of another server can report it.
func InsideKind(name string) bool {
	seen := []*event.Kind{
		event.Joined, event.Forgot, event.PFail, event.Fail, event.Cleared, event.ClusterDown, event.ClusterOK, event.Promoted, event.Demoted,
		event.Follows, event.SlotsLearned, event.LinkDown, event.SDown, event.ODown, event.MasterSwitched,
		event.Started, event.Killed, event.Stopped, event.Restarted, event.Frozen, event.Thawed, event.Configured, event.Procedure, event.Progress,
		event.Statement, event.Reply, event.Redirect, event.Pushed, event.Answer, event.Error, event.RequestFailed, event.TrafficRecovered,
	}
	return !slices.ContainsFunc(seen, func(kind *event.Kind) bool { return kind.Name == name })
}

// tellChanges makes events of what differs between two polls of a server.
func (f *Fleet) tellChanges(m *Member, before, after probe.Reading) {
	tell := func(kind *event.Kind, peer, format string, args ...any) {
		f.emit(event.Event{Kind: kind, Node: m.Name, Peer: peer, Epoch: m.Entry().ConfigEpoch, Says: say.New("%s %v", m.Name, say.New(format, args...))})
	}
	was, is := before.Status, after.Status
	oldMaster, master := f.Members.NameOf("", was.Replication.Master), f.Members.NameOf("", is.Replication.Master)
	switch {
	case RoleOf(was) == Replica && RoleOf(is) == Master:
		tell(event.Promoted, oldMaster, "promoted: it was a replica of %s, and is now a master", oldMaster)
	case RoleOf(was) == Master && RoleOf(is) == Replica:
		tell(event.Demoted, master, "was a master, and now follows %s", master)
	case master != oldMaster:
		tell(event.Follows, master, "now follows %s", master)
	case was.Replication.LinkUp && !is.Replication.LinkUp:
		tell(event.LinkDown, master, "lost the link to its master %s", master)
	}
	if was.Cluster != nil && is.Cluster != nil {
		if was.Cluster.OK && !is.Cluster.OK {
			tell(event.ClusterDown, "", "says that the cluster is down")
		} else if is.Cluster.OK && !was.Cluster.OK {
			tell(event.ClusterOK, "", "says that the cluster is ok")
		}
		if count := is.Cluster.Myself.SlotCount(); count != was.Cluster.Myself.SlotCount() {
			tell(event.SlotsLearned, m.Name, "now owns %s", say.Count(count, "slot"))
		}
	}
	suspects, fails, old, now := event.PFail, event.Fail, before.Beliefs, after.Beliefs
	if was.Sentinel != nil && is.Sentinel != nil {
		suspects, fails, old, now = event.SDown, event.ODown, watchedBy(m, was.Sentinel), watchedBy(m, is.Sentinel)
		if len(was.Sentinel.Groups) > 0 && len(is.Sentinel.Groups) > 0 && was.Sentinel.Groups[0].Master.Addr != is.Sentinel.Groups[0].Master.Addr {
			name := f.Members.NameOf("", is.Sentinel.Groups[0].Master.Addr)
			tell(event.MasterSwitched, name, "now watches %s as the master", name)
		}
	}
	known := map[string]roster.Flags{}
	for _, e := range old {
		known[e.ID] = e.Flags
	}
	for _, e := range now {
		flags, wasKnown := known[e.ID]
		delete(known, e.ID)
		switch peer := f.Members.NameOf(e.ID, e.Addr); {
		case e.Flags.Has(roster.Handshake):
		case !wasKnown:
			tell(event.Joined, peer, "now knows %s", peer)
		case e.Flags.Has(roster.Fail) && !flags.Has(roster.Fail):
			tell(fails, peer, "flags %s as failed", peer)
		case e.Flags.Has(roster.PFail) && !flags.Has(roster.PFail):
			tell(suspects, peer, "suspects %s", peer)
		case flags.Has(roster.PFail|roster.Fail) && !e.Flags.Has(roster.PFail|roster.Fail):
			tell(event.Cleared, peer, "no longer flags %s", peer)
		}
	}
	for _, e := range old {
		if _, left := known[e.ID]; left && !e.Flags.Has(roster.Handshake) {
			tell(event.Forgot, f.Members.NameOf(e.ID, e.Addr), "no longer knows %s", f.Members.NameOf(e.ID, e.Addr))
		}
	}
}
