package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

const (
	// Once a second, the stalest of a few peers drawn at random is pinged.
	ticksPerRandomPing = 10
	randomPingSample   = 5
	// A message describes a tenth of the cluster, and at least minGossip nodes.
	// That is enough for a majority's reports to meet before they expire.
	minGossip   = 3
	gossipShare = 10
	// clockSlackMs is how far ahead another node's clock is believed to be.
	clockSlackMs = 500
)

func (s *State) tickGossip() {
	if s.ticks%ticksPerRandomPing == 0 {
		s.pingAtRandom()
	}
	now, half := s.now(), s.timeoutMs()/2
	for _, p := range s.peers {
		switch {
		case p.is(roster.Myself | roster.NoAddr | roster.Handshake):
		case p.pingSentMs == 0 && now-p.pongMs > half, p == s.manual.replica && p.link != nil:
			// Chance has not picked it for half the timeout, or it is waiting to
			// hear this master's offset.
			s.ping(p.link)
		case p.pingSentMs != 0:
			s.checkSilence(p)
		}
	}
}

// randomPeers appends to drawn, and may repeat itself.
func (s *State) randomPeers(drawn []*peer, count int) []*peer {
	places, random := make([]int, 0, 128), s.host.Rand()
	for range count {
		places = append(places, random.IntN(len(s.peers)))
	}
	return s.directory.pick(drawn, s.peers, places)
}

func (s *State) pingAtRandom() {
	var stalest *peer
	for _, p := range s.randomPeers(make([]*peer, 0, randomPingSample), randomPingSample) {
		if p.link != nil && p.pingSentMs == 0 && !p.is(roster.Handshake) && (stalest == nil || p.pongMs < stalest.pongMs) {
			stalest = p
		}
	}
	if stalest != nil {
		s.ping(stalest.link)
	}
}

// ping starts the peer's clock even if the link is still being dialled, so a
// node that refuses connections times out too. Such a link pings when it opens.
func (s *State) ping(l *link) {
	if l == nil {
		return
	}
	if !l.inbound {
		l.peer.pingSentMs = s.now()
	}
	if l.open {
		s.sendGossip(l, bus.Ping)
	}
}

// announce tells peers of a change now, rather than at their next ping.
func (s *State) announce(to []*peer) {
	for _, p := range to {
		if p.link != nil && !p.is(roster.Handshake) {
			s.sendGossip(p.link, bus.Pong)
		}
	}
}

func (s *State) sendGossip(l *link, kind bus.Type) {
	b := spare.Get().(*buffers)
	b.gossip = s.chooseGossip(b.gossip[:0])
	m := bus.Message{Type: kind, Gossip: b.gossip}
	s.extend(&m, l.peer, b)
	s.sendIn(b, l, m)
}

// chooseGossip describes some peers at random, and every suspect.
func (s *State) chooseGossip(list bus.GossipList) bus.GossipList {
	chosen, drawn := make([]*peer, 0, 128), make([]*peer, 0, 128)
	s.gossipRound++
	// The sender and the receiver need no describing.
	candidates := len(s.peers) - 2
	wanted := min(max(minGossip, len(s.peers)/gossipShare), candidates)
	for tries := 3 * wanted; tries > 0 && candidates > 0 && len(chosen) < wanted; {
		for _, p := range s.randomPeers(drawn, min(tries, candidates, wanted-len(chosen))) {
			switch tries--; {
			case p.is(roster.Myself|roster.PFail) || p.gossipRound == s.gossipRound:
			case p.is(roster.Handshake|roster.NoAddr) || p.link == nil && p.slotCount == 0:
				candidates--
			default:
				candidates--
				p.gossipRound = s.gossipRound
				chosen = append(chosen, p)
			}
		}
	}
	for _, p := range s.suspects {
		if p.is(roster.PFail) && !p.is(roster.Handshake|roster.NoAddr) {
			chosen = append(chosen, p)
		}
	}
	for _, p := range chosen {
		list = list.Add(p.card, p.flags, p.pingSentMs, p.pongMs)
	}
	return list
}

// readGossip takes in what sender believes. A stranger's MEET has no sender.
func (s *State) readGossip(sender *peer, list bus.GossipList) {
	now := s.now()
	s.directory.expect(list)
	for i := range list.Len() {
		g := list.At(i)
		p := s.directory.find(g.ID())
		if p == nil && sender != nil {
			s.learnOf(sender, g)
		}
		if p == nil || p == s.myself {
			continue
		}
		unreachable := g.Flags().Has(roster.PFail | roster.Fail)
		if sender != nil && s.mayAccuse(sender) {
			s.hearReport(sender, p, unreachable)
		}
		if unreachable {
			continue
		}
		// Another node's pong saves this one a ping, unless anyone has doubts.
		if pongMs := g.PongReceivedMs(); p.pingSentMs == 0 && pongMs > p.pongMs && pongMs <= now+clockSlackMs && s.countReports(p) == 0 {
			p.pongMs = pongMs
		}
		// The sender reaches it and this node does not, so it may have moved.
		if p.is(roster.PFail|roster.Fail) && !g.Flags().Has(roster.NoAddr) && validIP(g.Addr().IP) {
			s.readdress(p, g.Addr(), g.BusPort())
		}
	}
}
