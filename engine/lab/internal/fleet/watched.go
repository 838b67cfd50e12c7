package fleet

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
)

// watchedBy writes a sentinel's beliefs as a cluster node's would be: PFail
// stands for subjectively down, and Fail for objectively down. Outside cluster
// mode a node's id is its address.
func watchedBy(m *Member, s *status.Sentinel) []roster.Entry {
	entries := []roster.Entry{{ID: m.Addr.String(), Addr: m.Addr, Flags: roster.Myself}}
	add := func(w status.Watched, flags roster.Flags, masterID string) {
		if w.SDown {
			flags |= roster.PFail
		}
		entries = append(entries, roster.Entry{ID: w.Addr.String(), Addr: w.Addr, Flags: flags, MasterID: masterID, Connected: w.Connected, PongReceived: w.PongReceived})
	}
	for _, g := range s.Groups {
		flags := roster.Master
		if g.ODown {
			flags |= roster.Fail
		}
		add(g.Master, flags, "")
		for _, replica := range g.Replicas {
			add(replica, roster.Replica, g.Master.Addr.String())
		}
		for _, sentinel := range g.Sentinels {
			add(sentinel, 0, "")
		}
	}
	return entries
}

// knowsGroup reports whether a sentinel has found every other node.
func (ms *Members) knowsGroup(s *status.Sentinel) bool {
	if len(s.Groups) == 0 {
		return false
	}
	g := s.Groups[0]
	return 2+len(g.Replicas)+len(g.Sentinels) >= len(ms.all)
}

// Leader is the master that counts outside cluster mode, where no epoch says
// so: the one promoted last, or else the first.
func (f *Fleet) Leader() *Member {
	var leader *Member
	latest := -1
	for _, m := range f.Members.all {
		if promoted := f.Log.Latest(event.Ref{Kind: event.Promoted, Node: m.Name}); promoted > latest && m.Role() == Master && !m.Removed && !m.Foreign {
			leader, latest = m, promoted
		}
	}
	if announced := f.Members.Announced(); announced != nil && latest <= 0 {
		// Servers that are not ours report no promotion.
		return announced
	}
	return leader
}

// Announced is the master in the sentinels' newest configuration, or nil.
func (ms *Members) Announced() (master *Member) {
	var newest uint64
	for _, m := range ms.all {
		if s := m.Status().Sentinel; s != nil && len(s.Groups) > 0 && s.Groups[0].ConfigEpoch > newest {
			master, newest = ms.Find("", s.Groups[0].Announced), s.Groups[0].ConfigEpoch
		}
	}
	return master
}
