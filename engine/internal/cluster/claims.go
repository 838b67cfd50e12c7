package cluster

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// readClaim compares the slots that a message claims with this node's map.
// They nearly always agree, and then nothing looks at single slots.
func (s *State) readClaim(sender *peer, m *bus.Message, wasReplica bool) {
	// With shard ids only a master's claim is read, and a new master's even if it is empty.
	later := s.settings.Has(dialect.ShardSuccession)
	if sender.is(roster.Replica) && (sender.master == nil || later) || (!later || !wasReplica) && *s.slotsOf(sender.shardMaster(), new(slot.Set)) == *m.Slots {
		sender.unclaimed = nil
		return
	}
	if sender.is(roster.Master) {
		s.acceptClaim(sender, m.ConfigEpoch, m.Slots, nil)
	}
	for _, piece := range s.contested(m.Slots) {
		if owner := piece.owner; piece.defended() && owner != sender && owner.configEpoch > m.ConfigEpoch {
			s.sendUpdate(sender, m.ConfigEpoch, piece)
			return
		}
	}
}

// sendUpdate corrects a stale claimant, which may never hear from the new owner itself.
func (s *State) sendUpdate(to *peer, staleEpoch uint64, piece run) {
	if to.link == nil {
		return
	}
	owner, slots := piece.owner, s.stillClaimed(piece.owner)
	// A replica that lags a new epoch by a moment is no news.
	if owner != to.master {
		s.events.Report(event.Event{Kind: event.UpdateSent, Peer: s.name(to), Epoch: owner.configEpoch, Because: s.whyOwns(owner)},
			"%s sends UPDATE to %s: it claims slot %d with epoch %d, and %s holds that with epoch %d",
			s.events.Self, s.name(to), piece.First, staleEpoch, s.name(owner), owner.configEpoch)
	}
	s.send(to.link, bus.Message{Type: bus.Update, About: []byte(owner.id()), AboutEpoch: owner.configEpoch, AboutSlots: slots})
}

func (s *State) hearUpdate(sender *peer, m *bus.Message) {
	owner := s.directory.find(m.About)
	if owner == nil || owner == s.myself || owner.configEpoch >= m.AboutEpoch {
		return
	}
	s.markMaster(owner)
	owner.configEpoch, s.unsaved = m.AboutEpoch, true
	s.acceptClaim(owner, m.AboutEpoch, m.AboutSlots, []event.Ref{{Kind: event.UpdateSent, Node: s.name(sender), Peer: s.events.Self}})
}

func (s *State) whyOwns(owner *peer) []event.Ref {
	return []event.Ref{{Kind: event.Promoted, Node: s.name(owner)}}
}

// acceptClaim gives a master each claimed slot that is unowned, unclaimed or
// held with a lower epoch. This one rule is how every change of owner spreads.
func (s *State) acceptClaim(claimant *peer, epoch uint64, claimed *slot.Set, because []event.Ref) {
	me, shard := s.myself, s.myself.shardMaster()
	s.noteUnclaimed(claimant, claimed)
	wanted := *claimed
	// An operator is moving these here by hand, and will say when they have arrived.
	for number, open := range s.open {
		if open.importing && !s.settings.Has(dialect.MarksFollowFailover) {
			wanted.Remove(number)
		}
	}
	var won []run
	fromShard := 0
	for _, piece := range s.contested(&wanted) {
		if old := piece.owner; old != claimant && (!piece.defended() || old.configEpoch < epoch) {
			s.assign(piece.Range, claimant)
			if won = append(won, piece); old == shard {
				fromShard += piece.Len()
			}
		}
	}
	if len(won) > 0 {
		s.reportClaim(claimant, epoch, won, because)
	}
	s.reviseMarks(claimant, epoch, claimed, won)
	// Without shard ids, a claim on exactly the shard's slots is taken for a failover.
	failover := sameShard(me, claimant) || !s.settings.Has(dialect.ShardIDs) && fromShard == claimed.Len()
	switch {
	case fromShard > 0 && shard.slotCount == 0 && (s.settings.Cluster.AllowReplicaMigration || failover):
		s.followWinner(claimant, []event.Ref{s.events.Own(event.SlotsLearned, s.name(claimant))})
	case s.succeedsEmptyShard(claimant, epoch):
		s.followHeir(claimant)
	case shard != me && shard.master != nil && shard.master != me:
		// Replicas do not form chains in a cluster.
		s.followWinner(shard.master, nil)
	default:
		s.dropLostKeys(claimant, won)
	}
}

func (s *State) reportClaim(claimant *peer, epoch uint64, won []run, because []event.Ref) {
	what, count := say.New("slot %s", won[0].String()), 0
	for _, piece := range won {
		count += piece.Len()
	}
	if count > 1 {
		what = say.Count(count, "slot")
	}
	how := say.New("nobody had a claim before")
	if i := slices.IndexFunc(won, func(piece run) bool { return piece.owner != nil }); i >= 0 {
		how = say.New("its epoch %d beats %s's %d", epoch, s.name(won[i].owner), won[i].owner.configEpoch)
		if epoch <= won[i].owner.configEpoch {
			how = say.New("%s has stopped claiming it", s.name(won[i].owner))
		}
		if because == nil && won[i].owner.slotCount == 0 {
			because = []event.Ref{{Kind: event.Promoted, Node: s.name(claimant), Peer: s.name(won[i].owner)}}
		}
	}
	s.events.Report(event.Event{Kind: event.SlotsLearned, Peer: s.name(claimant), Epoch: epoch, Because: because},
		"%s learns that %s owns %s: %s", s.events.Self, s.name(claimant), what, how)
}

// followWinner makes a shard that has lost its last slot join the one that has it.
func (s *State) followWinner(winner *peer, because []event.Ref) {
	e, name := event.Event{Kind: event.Follows, Peer: s.name(winner), Epoch: winner.configEpoch, Because: because}, s.name(winner)
	if s.myself.is(roster.Master) {
		e.Kind = event.Demoted
		s.events.Report(e, "%s becomes a replica of %s, which has taken its last slot", s.events.Self, name)
	} else {
		s.events.Report(e, "%s now follows %s, which has the slots of its old master", s.events.Self, name)
	}
	s.follow(winner)
}

// dropLostKeys deletes keys that no client could reach any more.
func (s *State) dropLostKeys(winner *peer, won []run) {
	dropped := 0
	for _, piece := range won {
		for number := piece.First; piece.owner == s.myself && number <= piece.Last; number++ {
			dropped += s.server.DropSlot(number)
		}
	}
	if name := s.name(winner); dropped > 0 {
		s.events.Report(event.Event{Kind: event.KeysDropped, Peer: name, Because: []event.Ref{s.events.Own(event.SlotsLearned, name)}},
			"%s deletes %s in slots that now belong to %s", s.events.Self, say.Count(dropped, "key"), name)
	}
}
