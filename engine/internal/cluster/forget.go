package cluster

import (
	"maps"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Forget removes a node from this node's list. It is banned for a while, or the
// gossip of nodes that have yet to forget it would bring it back.
func (s *State) Forget(id string) error {
	p, err := s.known(id)
	spreads := s.settings.Has(dialect.GossipedForget)
	switch {
	case err != nil && spreads && s.banned(id):
		// Gossip was quicker than the operator.
		return nil
	case err != nil:
		return err
	case p == s.myself:
		return resp.Error("ERR I tried hard but I can't forget myself...")
	case p == s.myself.master:
		return resp.Error("ERR Can't forget my master!")
	}
	e, banMs := event.Event{Kind: event.Forgot, Peer: s.name(p)}, s.settings.Cluster.BlacklistSeconds*1000
	if spreads {
		s.events.Report(e, "%s forgets %s, and for %s its pings tell the others to forget it too", s.events.Self, e.Peer, say.Span(banMs))
	} else {
		s.events.Report(e, "%s forgets %s, and ignores gossip about it for %s", s.events.Self, e.Peer, say.Span(banMs))
	}
	s.ban(p, banMs)
	return nil
}

func (s *State) banned(id string) bool { return s.now() < s.bannedUntilMs[id] }

func (s *State) ban(p *peer, forMs int64) {
	s.bannedUntilMs[p.id()] = s.now() + forMs
	s.removePeer(p)
	s.changed()
}

func (s *State) expireBans() {
	maps.DeleteFunc(s.bannedUntilMs, func(id string, _ int64) bool { return !s.banned(id) })
}

// bansToSpread gives each with the time that it has left, so that it ends everywhere at once.
func (s *State) bansToSpread() (bans []bus.Ban) {
	if len(s.bannedUntilMs) == 0 || !s.settings.Has(dialect.GossipedForget) {
		return nil
	}
	for _, id := range slices.Sorted(maps.Keys(s.bannedUntilMs)) {
		if s.banned(id) {
			bans = append(bans, bus.Ban{ID: []byte(id), Seconds: uint64(s.bannedUntilMs[id]/1000 - s.now()/1000)})
		}
	}
	return bans
}

// hearBan forgets a node on another's word, but never one that FORGET itself would refuse.
func (s *State) hearBan(sender *peer, ban bus.Ban) {
	p := s.directory.find(ban.ID)
	if p == nil || p == sender || p == s.myself || p == s.myself.master {
		return
	}
	const longestSeconds = 1 << 40
	name, teller, forMs := s.name(p), s.name(sender), int64(min(ban.Seconds, longestSeconds))*1000
	s.events.Report(event.Event{Kind: event.Forgot, Peer: name, Because: []event.Ref{{Kind: event.Forgot, Node: teller, Peer: name}}},
		"%s forgets %s on %s's word, and passes that on for the %s that the ban has left", s.events.Self, name, teller, say.Span(forMs))
	s.ban(p, forMs)
}
