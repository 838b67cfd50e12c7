package cluster

import (
	"crypto/sha1"
	"encoding/hex"
	"unique"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// A shard id says that nodes belong together, whichever of them is the master.
// It is how a node tells a failover from a slot's move.

// foundShard gives a node a shard of its own. The id is made from the node's,
// so that nodes which start together agree without rewriting nodes.conf for
// every peer, and so that a seed draws the same numbers in both dialects.
func (s *State) foundShard(p *peer) {
	if s.settings.Has(dialect.ShardIDs) {
		sum := sha1.Sum([]byte(p.id()))
		p.shard = unique.Make(hex.EncodeToString(sum[:]))
	}
}

// shardID is empty in a dialect that has none.
func (p *peer) shardID() string {
	if p.shard == (unique.Handle[string]{}) {
		return ""
	}
	return p.shard.Value()
}

// sameShard is never true without shard ids.
func sameShard(a, b *peer) bool { return a.shard == b.shard && a.shardID() != "" }

// MyShardID answers CLUSTER MYSHARDID.
func (s *State) MyShardID() string { return s.myself.shardID() }

// hearShardID believes a node about its own shard. One that does not say is in its master's.
func (s *State) hearShardID(sender *peer, id []byte) {
	shard := sender.shard
	if len(id) == 0 {
		shard = sender.shardMaster().shard
	} else if string(id) != sender.shardID() && roster.ValidID(string(id)) {
		shard = unique.Make(string(id))
	}
	if shard != sender.shard {
		sender.shard, s.unsaved = shard, true
	}
	if me := s.myself; sender == me.master && me.shard != shard {
		me.shard, s.unsaved = shard, true
	}
}

// changeShard prepares this node to follow a master of another shard, with which it has nothing in common.
func (s *State) changeShard(master *peer) {
	clear(s.open)
	if !s.settings.Has(dialect.FreshShard) {
		return
	}
	for _, r := range s.slots.rangesOf(s.myself.shardMaster()) {
		for number := r.First; number <= r.Last; number++ {
			s.server.SlotLeft(number)
		}
	}
	name := s.name(master)
	because := []event.Ref{s.events.Own(event.Follows, name), s.events.Own(event.Demoted, name), s.events.Own(event.ReplicaMigrated, name)}
	s.events.Report(event.Event{Kind: event.ShardJoined, Peer: name, Because: because},
		"%s joins %s's shard %s: until it has that data, its offset counts as 0", s.events.Self, name, master.shardID()[:8])
}

// hearSuccession handles a master that turns up as the replica of another node
// of its shard, and reports whether that is so. There has been a failover, so
// its slots are not left without an owner while the winner's claim is on its way.
func (s *State) hearSuccession(old, heir *peer, epoch uint64) bool {
	if heir == nil || heir == old || !s.settings.Has(dialect.ShardSuccession) || !sameShard(old, heir) {
		return false
	}
	if heir != s.myself && !heir.is(roster.Master) && epoch >= old.configEpoch {
		s.markMaster(heir)
		heir.configEpoch = epoch
		name := s.name(heir)
		s.events.Report(event.Event{Kind: event.SuccessionSeen, Peer: name, Epoch: epoch, Because: s.whyOwns(heir)},
			"%s takes %s for a master: %s, of the same shard, now follows it", s.events.Self, name, s.name(old))
	}
	return true
}

// succeedsEmptyShard reports whether a master without slots has taken over this node's shard, which has none either.
func (s *State) succeedsEmptyShard(claimant *peer, epoch uint64) bool {
	shard := s.myself.shardMaster()
	return s.settings.Has(dialect.EmptyShardFailover) && sameShard(s.myself, claimant) &&
		claimant != shard && claimant.slotCount == 0 && shard.slotCount == 0 && shard.configEpoch < epoch
}

func (s *State) followHeir(heir *peer) {
	e := event.Event{Kind: event.Follows, Peer: s.name(heir), Epoch: heir.configEpoch, Because: s.whyOwns(heir)}
	if s.myself.is(roster.Master) {
		e.Kind = event.Demoted
	}
	s.events.Report(e, "%s now follows %s, the new master of its shard, which has no slots", s.events.Self, e.Peer)
	s.follow(heir)
}

// shards lists the nodes of each shard. Without shard ids a master that has
// been replaced is a shard of its own, until it comes back as a replica.
func (s *State) shards() (shards [][]*peer) {
	at := map[string]int{}
	for _, p := range s.peers {
		switch i, seen := at[p.shardID()]; {
		case p.shardID() == "" && p.is(roster.Master):
			shards = append(shards, append([]*peer{p}, p.replicas...))
		case p.shardID() == "" || p.is(roster.Handshake):
		case seen:
			shards[i] = append(shards[i], p)
		default:
			at[p.shardID()], shards = len(shards), append(shards, []*peer{p})
		}
	}
	return shards
}
