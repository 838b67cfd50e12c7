package cluster

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// Meet starts a handshake, and reports whether the address is a valid one.
// Until the other end answers, its record has a made-up id.
func (s *State) Meet(ip string, port, busPort int64) bool {
	parsed, err := netip.ParseAddr(ip)
	if err != nil || parsed.Zone() != "" || port <= 0 || port > maxPort || busPort <= 0 || busPort > maxPort {
		return false
	}
	addr := host.Addr{IP: parsed.String(), Port: int(port)}
	if slices.ContainsFunc(s.peers, func(p *peer) bool { return p.is(roster.Handshake) && p.addr == addr && p.busPort == int(busPort) }) {
		return true
	}
	p := s.addPeer(host.NewID(s.host.Rand()), addr, int(busPort), roster.Handshake|roster.Meet)
	s.events.Report(event.Event{Kind: event.Handshake, Peer: s.name(p)}, "%s starts a handshake with %s on bus port %d", s.events.Self, s.name(p), busPort)
	return true
}

// acceptMeet lets a stranger in. MEET is the only message that can.
func (s *State) acceptMeet(l *link, m *bus.Message) {
	p := s.addPeer(host.NewID(s.host.Rand()), senderAddr(l, m), m.BusPort, roster.Handshake)
	name := s.name(p)
	s.events.Report(event.Event{Kind: event.Handshake, Peer: name, Because: []event.Ref{{Kind: event.Handshake, Node: name, Peer: s.events.Self}}},
		"%s gets MEET from %s, and starts a handshake of its own", s.events.Self, name)
	s.readGossip(nil, m.Gossip)
}

func senderAddr(l *link, m *bus.Message) host.Addr {
	if len(m.IP) > 0 && validIP(string(m.IP)) {
		return host.Addr{IP: string(m.IP), Port: m.Port}
	}
	return host.Addr{IP: l.conn.Remote().IP, Port: m.Port}
}

// What other nodes say goes into nodes.conf, so it must not be able to break a line.
func validIP(ip string) bool { return ip != "" && madeOf(ip, ".:-_%") }

func validHostname(name string) bool { return len(name) < 256 && madeOf(name, ".-") }

func madeOf(text, marks string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool {
		return (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && !strings.ContainsRune(marks, r)
	})
}

// learnOwnIP takes the address at which another node reached this one.
func (s *State) learnOwnIP(l *link, kind bus.Type) {
	if me := s.myself; s.announcedIP == "" && (kind == bus.Meet || me.addr.IP == "") && me.addr.IP != l.conn.Local().IP {
		me.identify(me.id(), host.Addr{IP: l.conn.Local().IP, Port: me.addr.Port}, me.busPort)
		s.unsaved = true
	}
}

// confirmIdentity checks who answered on a link that this node dialled, and
// reports whether the link lives on.
func (s *State) confirmIdentity(l *link, sender *peer, m *bus.Message) bool {
	p := l.peer
	switch {
	case p == sender:
		return true
	case !p.is(roster.Handshake):
		s.events.Report(event.Event{Kind: event.AddressChanged, Peer: s.name(p), Because: []event.Ref{{Kind: event.Started, Peer: s.name(p)}, event.Fault(s.name(p), "")}},
			"%s flags the old %s noaddr: a node with another id answers at %s", s.events.Self, s.name(p), p.addr)
		p.flags |= roster.NoAddr
		p.identify(p.id(), host.Addr{}, 0)
		s.unsaved = true
		l.close()
		return false
	case sender != nil || !roster.ValidID(string(m.Sender)):
		if sender != nil && sender != s.myself {
			s.hearAddress(sender, senderAddr(l, m), m.BusPort)
		}
		s.removePeer(p)
		return false
	}
	s.renamePeer(p, string(m.Sender))
	p.flags = p.flags&^(roster.Handshake|roster.Meet) | m.Flags&(roster.Master|roster.Replica)
	s.unsaved = true
	s.events.Report(event.Event{Kind: event.Joined, Peer: s.name(p), Because: []event.Ref{s.events.Own(event.Handshake, s.name(p))}},
		"%s knows %s: its pong ended the handshake", s.events.Self, s.name(p))
	return true
}

func (s *State) handshakeMs() int64 { return max(s.timeoutMs(), 1000) }

func (s *State) expireHandshake(p *peer) (expired bool) {
	if s.now()-p.createdMs <= s.handshakeMs() {
		return false
	}
	name := s.name(p)
	s.events.Report(event.Event{Kind: event.HandshakeExpired, Peer: name, Because: []event.Ref{event.Fault(s.events.Self, name), s.events.Own(event.Handshake, name)}},
		"%s gives up its handshake with %s: no answer on bus port %d within %s", s.events.Self, name, p.busPort, say.Span(s.handshakeMs()))
	s.removePeer(p)
	return true
}

// learnOf adds a node that a trusted one gossips about.
func (s *State) learnOf(sender *peer, g *bus.Gossip) {
	id, addr := string(g.ID()), g.Addr()
	if g.Flags().Has(roster.NoAddr) || s.banned(id) || !roster.ValidID(id) || !validIP(addr.IP) {
		return
	}
	p := s.addPeer(id, addr, g.BusPort(), g.Flags()&^(roster.Myself|roster.Handshake))
	s.unsaved = true
	name, teller := s.name(p), s.name(sender)
	s.events.Report(event.Event{Kind: event.Joined, Peer: name, Because: []event.Ref{{Kind: event.Joined, Node: teller, Peer: name}, s.events.Own(event.Forgot, name)}},
		"%s learns of %s from %s's gossip", s.events.Self, name, teller)
}

func (s *State) known(id string) (*peer, error) {
	if p := s.byID(id); p != nil {
		return p, nil
	}
	return nil, resp.Errorf("ERR Unknown node %s", id)
}

// Reset makes the node an empty master that knows nobody. A hard reset also
// gives it a new id and epoch zero.
func (s *State) Reset(hard bool) error {
	me := s.myself
	if me.is(roster.Master) && s.server.KeyCount() > 0 {
		return resp.Error("ERR CLUSTER RESET can't be called with master nodes containing keys")
	}
	if me.is(roster.Replica) {
		s.markMaster(me)
		s.server.Lead()
		s.server.FlushAll()
	}
	clear(s.open)
	s.endManualFailover()
	s.moveSlots(me, nil)
	for _, p := range slices.Clone(s.peers) {
		if p != me {
			s.removePeer(p)
		}
	}
	clear(s.bannedUntilMs)
	if hard {
		s.currentEpoch, s.lastVoteEpoch, me.configEpoch = 0, 0, 0
		s.renamePeer(me, host.NewID(s.host.Rand()))
	}
	s.changed()
	s.events.Report(event.Event{Kind: event.Forgot}, "%s is reset: it has no slots and knows no other node", s.events.Self)
	return nil
}

// Replicate makes the node a replica of the master with this id.
func (s *State) Replicate(id string) error {
	master, err := s.known(id)
	switch me := s.myself; {
	case err != nil:
		return err
	case master == me:
		return resp.Error("ERR Can't replicate myself")
	case master.is(roster.Replica):
		return resp.Error("ERR I can only replicate a master, not a replica.")
	case me.is(roster.Master) && (me.slotCount > 0 || s.server.KeyCount() > 0):
		return resp.Error("ERR To set a master the node must be empty and without assigned slots.")
	}
	s.events.Report(event.Event{Kind: event.Follows, Peer: s.name(master)}, "%s becomes a replica of %s, as CLUSTER REPLICATE asks", s.events.Self, s.name(master))
	s.follow(master)
	s.claimDue = s.claimDue || s.settings.Has(dialect.AnnouncedReplicate)
	return nil
}
