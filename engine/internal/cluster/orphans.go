package cluster

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// orphanDelayMs gives the replicas of a failed master time to find the new one.
const orphanDelayMs = 5000

// considerMigration moves this replica to a master that has none left. Nobody
// is asked: every replica works out the same choice, and only the chosen one acts.
func (s *State) considerMigration() {
	me, c := s.myself, &s.settings.Cluster
	if !c.AllowReplicaMigration || !s.health.ok || me.master == nil {
		return
	}
	mine := me.master.countReplicas(roster.Fail)
	if mine < 2 || me.master.countReplicas(roster.Fail|roster.PFail) <= c.MigrationBarrier {
		return
	}
	var orphan *peer
	chosen := true
	for _, p := range s.peers {
		if !p.is(roster.Master) || p.is(roster.Fail) {
			p.orphanedMs = 0
			continue
		}
		replicas := p.countReplicas(roster.Fail)
		switch {
		case replicas > 0 || !p.is(roster.MigrateTo) || p.slotCount == 0:
			p.orphanedMs = 0
		case p.orphanedMs == 0:
			p.orphanedMs = s.now()
		case orphan == nil:
			orphan = p
		}
		// Of the replicas of the masters that have the most, the smallest id goes.
		if replicas > mine || replicas == mine && slices.ContainsFunc(p.replicas, func(r *peer) bool { return r.id() < me.id() }) {
			chosen = false
		}
	}
	if chosen && orphan != nil && s.now()-orphan.orphanedMs > orphanDelayMs {
		s.events.Report(event.Event{Kind: event.ReplicaMigrated, Peer: s.name(orphan), Because: s.whyUnreachable(orphan.replicas)},
			"%s migrates from %s to %s, which has had no working replica for %s; %s keeps %d", s.events.Self, s.name(me.master),
			s.name(orphan), say.Span(orphanDelayMs), s.name(me.master), mine-1)
		s.follow(orphan)
	}
}
