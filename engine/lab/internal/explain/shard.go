package explain

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
)

// voters finds that too few masters are left to elect anybody. It matters to
// the replica of a stopped master, and to a node whose cluster is down.
func voters(f *fleet.Fleet, m *fleet.Member) []finding {
	master := f.Members.MasterOf(m)
	if f.Shape != fleet.ClusterShape || m.ClusterState() == "ok" && (master == nil || master.Running()) {
		return nil
	}
	counts := f.SlotCounts()
	all := f.Members.Where(func(m *fleet.Member) bool { return counts[m] > 0 })
	stopped := slices.DeleteFunc(slices.Clone(all), (*fleet.Member).Running)
	majority := len(all)/2 + 1
	if len(stopped) == 0 || len(all)-len(stopped) >= majority {
		return nil
	}
	short := finding{Says: say.New("no replica can be elected: it needs %v, and of the %v with slots, %d can vote; %v",
		say.Count(majority, "vote"), say.Count(len(all), "master"), len(all)-len(stopped), stoppedText(stopped))}
	var takeovers []string
	for _, dead := range stopped {
		short.Causes = append(short.Causes, dead.FaultID)
		// Once there is a majority again, the rest are elected as usual.
		if heir, err := Successor(f, dead); err == nil && len(all)-len(stopped)+len(takeovers) < majority {
			takeovers = append(takeovers, "failover "+heir.Name+" takeover")
		}
	}
	if len(takeovers) > 0 {
		short.Advice = advise(say.New("only after a loss for good, since TAKEOVER asks nobody"), takeovers...)
	}
	findings := []finding{short}
	switch idle := f.Members.Where(func(m *fleet.Member) bool { return m.Running() && m.IsMaster() && counts[m] == 0 }); len(idle) {
	case 0:
	case 1:
		findings = append(findings, finding{Says: say.New("%s has no slots, so it does not vote", idle[0].Name)})
	default:
		findings = append(findings, finding{Says: say.New("%v have no slots, so they do not vote", say.List(fleet.NamesOf(idle)))})
	}
	return findings
}

// password finds a replica that cannot log in to its master.
func password(f *fleet.Fleet, m *fleet.Member) []finding {
	master := f.Members.MasterOf(m)
	if master == nil || m.Status().Replication.LinkUp || m.Node == nil || master.Node == nil {
		return nil
	}
	want, own := master.LiveSettings().RequirePass, m.LiveSettings().Replication
	if master.Node.Admits(own.MasterUser, own.MasterAuth) {
		return nil
	} else if own.MasterUser != "" && own.MasterAuth != "" {
		return append([]finding{{
			Says:   say.New("%s's masteruser and masterauth are not those of a user on %s", m.Name, master.Name),
			Causes: f.Resolve(event.Order(m.Name, "masteruser"), event.Order(m.Name, "masterauth")),
			Advice: advise(say.New("to see its users"), master.Name+"> ACL LIST"),
		}}, ownUsers()...)
	}
	found := finding{
		Says:   say.New("%s's masterauth is not %s's requirepass", m.Name, master.Name),
		Causes: f.Resolve(event.Order(m.Name, "masterauth"), event.Order(master.Name, "requirepass")),
		Advice: advise(say.New("with %s's password, since any node may be a replica one day", master.Name), "config all masterauth=PASSWORD"),
	}
	if want == "" {
		found.Advice = advise(say.New("since %s has no password", master.Name), "config "+m.Name+` masterauth=""`)
	}
	return []finding{found}
}

// overflowing finds a master that has lately dropped a replica for falling
// behind. In such a loop the link is often up at the moment of asking.
func overflowing(f *fleet.Fleet, m *fleet.Member) []finding {
	const setting, lately = "client-output-buffer-limit", 10 * time.Second
	ref := event.Ref{Kind: event.LimitReached, Node: m.Name}
	if master := f.Members.MasterOf(m); master != nil {
		ref.Node, ref.Peer = master.Name, m.Name
	}
	e := f.Log.ByID(f.Log.Latest(ref))
	order := f.Resolve(event.Order(ref.Node, setting))
	if e == nil || e.Peer == "" || f.Now()-e.At > lately || !strings.Contains(e.Says.String(), setting) || len(order) > 0 && order[0] > e.ID {
		return nil
	}
	return []finding{{
		Says:   say.New("%s closed the link to %s at %s, and will again whenever %[2]s falls that far behind", e.Node, e.Peer, setting),
		Causes: append([]int{e.ID}, order...),
		Advice: advise(say.New("to lift the limit, at the cost of the master's memory"), "config "+e.Node+" "+setting+`="replica 0 0 0"`),
	}}
}

// emptied finds a master that came back without its keys before anybody had replaced it.
func emptied(f *fleet.Fleet, m *fleet.Member) []finding {
	if master := f.Members.MasterOf(m); master != nil {
		m = master
	}
	latest := func(kind *event.Kind) int { return f.Log.Latest(event.Ref{Kind: kind, Node: m.Name}) }
	restarted := latest(event.Restarted)
	if !m.IsMaster() || m.KeyCount() >= m.KeysAtLastStop() || restarted <= max(latest(event.Loaded), latest(event.FullSync), latest(event.Promoted)) {
		return nil
	}
	found := finding{
		Says:   say.New("%s had %v, and came back as a master with none; a replica copies its master, even an empty one", m.Name, say.Count(m.KeysAtLastStop(), "key")),
		Causes: []int{restarted},
	}
	if forgetful(m) {
		found.Advice = advise(say.New("it keeps nothing on disk; so that the next restart loses nothing"), "config all appendonly=yes")
	}
	return []finding{found}
}

// replicasLeft finds the replicas that a master cannot count on.
func replicasLeft(f *fleet.Fleet, m *fleet.Member) (findings []finding) {
	if !m.IsMaster() {
		return nil
	}
	working := 0
	for _, replica := range f.Members.ReplicasOf(m) {
		switch {
		case !replica.Running():
		case replica.Status().Replication.LinkUp:
			working++
		default:
			findings = slices.Concat(findings, stated(LinkPhrase(replica.Name, false)), password(f, replica), notesAbout(f, replica, m.Name))
		}
	}
	// The master that it replaced will be its replica when it is back.
	replaced := ""
	if e := f.Log.ByID(f.Log.Latest(event.Ref{Kind: event.Promoted, Node: m.Name})); e != nil {
		replaced = e.Peer
	}
	gone := f.Members.Where(func(other *fleet.Member) bool {
		return !other.Running() && !other.Removed && (f.Members.MasterOf(other) == m || other.Name == replaced)
	})
	if working > 0 || len(gone) == 0 {
		return findings
	}
	orphaned := finding{Says: say.New("%s has no working replica left, so nobody could replace it: %v", m.Name, stoppedText(gone))}
	for _, replica := range gone {
		orphaned.Causes = append(orphaned.Causes, replica.FaultID)
	}
	return append(findings, orphaned)
}

// lostWrites finds the lost writes that a node acknowledged, or should have.
func lostWrites(f *fleet.Fleet, m *fleet.Member) []finding {
	count, last := 0, 0
	for _, e := range f.Log.All() {
		if e.Kind == event.LostWrite.Name && (e.Node == m.Name || e.Peer == m.Name) {
			count, last = count+1, e.ID
		}
	}
	if count == 0 {
		return nil
	}
	return []finding{{Says: say.New("%s's shard has lost %v that it had acknowledged", m.Name, say.Count(count, "write")), Causes: []int{last}}}
}
