package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

// This file is what an atomic slot migration (package handover) needs of the cluster.

// Member is what this node believes about one node.
type Member struct {
	ID   string
	Addr host.Addr
	// Leader is the id of its master, or its own.
	Leader             string
	Replica, Suspected bool
	Epoch              uint64
}

// Member looks a node up by its id.
func (s *State) Member(id string) (m Member, known bool) {
	p := s.byID(id)
	if p == nil {
		return m, false
	}
	return Member{id, p.addr, p.shardMaster().id(), p.is(roster.Replica), p.is(roster.PFail | roster.Fail), p.configEpoch}, true
}

// OwnerOf returns the id of a slot's owner, or nothing.
func (s *State) OwnerOf(number int) string {
	if owner := s.slots.owner(number); owner != nil {
		return owner.id()
	}
	return ""
}

// ShardOwns reports whether a slot is this node's, or its master's.
func (s *State) ShardOwns(number int) bool { return s.slots.owner(number) == s.myself.shardMaster() }

// IsOpen reports whether a slot is migrating or importing here.
func (s *State) IsOpen(number int) bool {
	_, open := s.open[number]
	return open
}

// FailingOver is true during CLUSTER FAILOVER.
func (s *State) FailingOver() bool { return s.manual.untilMs != 0 }

// SoundReplicas counts this node's replicas, but for those that it suspects.
func (s *State) SoundReplicas() (count int) {
	for _, p := range s.myself.replicas {
		if !p.is(roster.PFail | roster.Fail) {
			count++
		}
	}
	return count
}

// Outbid takes the highest epoch, tells everyone, and asks the masters for an answer.
func (s *State) Outbid() {
	s.BumpEpoch()
	s.announce(s.peers)
	for _, p := range s.peers {
		if p.slotCount > 0 && p.pingSentMs == 0 {
			s.ping(p.link)
		}
	}
}

// MajorityAnswered reports whether a majority of masters have answered a ping since a time.
func (s *State) MajorityAnswered(sinceMs int64) bool {
	count := 0
	for _, p := range s.peers {
		if p.slotCount > 0 && (p == s.myself || p.pingSentMs == 0 && p.pongMs >= sinceMs) {
			count++
		}
	}
	return count >= s.majority()
}

// Assign gives slots to a known node. If that is this one, it tells everyone as it settles.
func (s *State) Assign(slots *slot.Set, id string) {
	owner := s.byID(id)
	for _, piece := range s.slots.pieces(slots) {
		s.assign(piece.Range, owner)
	}
	s.claimDue = s.claimDue || owner == s.myself
}

// FollowIfEmpty makes a master that has given its last slot away a replica of the new owner.
func (s *State) FollowIfEmpty(id string) {
	if winner := s.byID(id); winner != nil && s.myself.slotCount == 0 && s.settings.Cluster.AllowReplicaMigration {
		s.followWinner(winner, nil)
	}
}
