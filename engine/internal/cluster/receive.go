package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

func (s *State) receive(l *link, m *bus.Message) {
	if m.Type < bus.Types {
		s.stats.received[m.Type]++
	}
	if int(m.Type) == s.DropType {
		return
	}
	if m.Light {
		// Only the link says whom it is from.
		if l.peer != nil && s.myself.is(roster.TakesLightHeader) {
			l.peer.dataMs = s.now()
			s.server.Deliver(m.Channel, m.Payload, m.Type == bus.ShardPublish)
		}
		return
	}
	sender := s.senderOf(l, m)
	if sender != nil {
		s.readHeader(sender, m)
	}
	if m.Type.Gossips() {
		s.receiveGossip(l, sender, m)
		return
	}
	// A stranger gets a pong, and is believed in nothing.
	if sender == nil {
		return
	}
	switch m.Type {
	case bus.Fail:
		s.hearFail(sender, s.directory.find(m.About))
	case bus.VoteRequest:
		s.considerVote(sender, m)
	case bus.Vote:
		s.countVote(sender, m)
	case bus.ManualStart:
		s.pauseForReplica(l, sender)
	case bus.Update:
		s.hearUpdate(sender, m)
	case bus.Publish, bus.ShardPublish:
		s.server.Deliver(m.Channel, m.Payload, m.Type == bus.ShardPublish)
	}
}

// senderOf returns nil for a node that this one does not know.
func (s *State) senderOf(l *link, m *bus.Message) *peer {
	if l.peer != nil && l.peer.id() == string(m.Sender) {
		return l.peer
	}
	sender := s.directory.find(m.Sender)
	if sender != nil && l.peer == nil {
		sender.inbound.close()
		sender.inbound, l.peer = l, sender
	}
	return sender
}

// readHeader takes what every message says about its sender.
func (s *State) readHeader(sender *peer, m *bus.Message) {
	sender.dataMs, sender.offset = s.now(), m.Offset
	if m.CurrentEpoch > s.currentEpoch {
		s.currentEpoch, s.unsaved = m.CurrentEpoch, true
	}
	s.readAbilities(sender, m)
	// A replica gives its master's epoch. Where it may still hold slots here, that must not defend them.
	if m.ConfigEpoch > sender.configEpoch && sender != s.myself && (len(m.Master) == 0 || !s.settings.Has(dialect.ShardSuccession)) {
		sender.configEpoch, s.unsaved = m.ConfigEpoch, true
	}
	if m.Paused && sender == s.myself.master {
		s.hearPaused(m.Offset)
	}
}

// receiveGossip handles PING, PONG and MEET, which differ only in what they ask.
func (s *State) receiveGossip(l *link, sender *peer, m *bus.Message) {
	if m.Type != bus.Pong {
		s.learnOwnIP(l, m.Type)
		if sender == nil && m.Type == bus.Meet {
			s.acceptMeet(l, m)
		}
		s.sendGossip(l, bus.Pong)
	}
	if l.closed || !l.inbound && !s.confirmIdentity(l, sender, m) {
		return
	}
	if !l.inbound && m.Type == bus.Pong {
		s.hearPong(l.peer)
	}
	if sender == nil || sender == s.myself {
		return
	}
	sender.set(roster.NoFailover, m.Flags.Has(roster.NoFailover))
	if m.Type == bus.Ping && l.inbound {
		s.hearAddress(sender, senderAddr(l, m), m.BusPort)
	}
	wasReplica := sender.is(roster.Replica)
	s.readRole(sender, m)
	s.readClaim(sender, m, wasReplica)
	s.resolveEpochCollision(sender, m.ConfigEpoch)
	s.readGossip(sender, m.Gossip)
	s.readExtensions(sender, &m.Extensions)
}

// readRole believes a node about its own role.
func (s *State) readRole(sender *peer, m *bus.Message) {
	if len(m.Master) == 0 {
		s.markMaster(sender)
		return
	}
	if !sender.is(roster.Replica) {
		if !s.hearSuccession(sender, s.directory.find(m.Master), m.ConfigEpoch) {
			s.moveSlots(sender, nil)
		}
		sender.flags = sender.flags&^(roster.Master|roster.MigrateTo) | roster.Replica
		s.changed()
	}
	if sender.master != nil && sender.master.id() == string(m.Master) {
		return
	}
	if master := s.directory.find(m.Master); master != nil && master != sender {
		sender.follow(master)
		s.unsaved = true
		if sender == s.myself.master && master != s.myself && s.settings.Has(dialect.ShardSuccession) {
			// Replicas do not form chains in a cluster.
			s.followWinner(master, []event.Ref{{Kind: event.Demoted, Node: s.name(sender)}, {Kind: event.Follows, Node: s.name(sender)}})
		}
	}
}
