package cluster

import (
	"slices"
	"unique"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

// peer is what this node believes about one node. A simulation of 1,000 nodes
// holds a million, so it is kept to four cache lines, and the fields that every
// tick and all gossip read share the first.
type peer struct {
	flags roster.Flags
	// failHeard is true if its FAIL flag was set on another node's word.
	failHeard bool
	// gossipRound is the last State.gossipRound that included the peer.
	gossipRound uint32
	// pingSentMs is zero unless a ping is unanswered.
	pingSentMs, pongMs int64
	// link is the connection that this node dialled, and inbound the peer's own.
	link *link
	// card is the id and the address, as gossip carries them.
	card bus.Card
	// reports are the masters that say that they cannot reach the peer.
	reports []report

	inbound *link
	// dataMs is when anything last came from the peer.
	dataMs      int64
	configEpoch uint64
	offset      int64
	master      *peer
	replicas    []*peer
	slotCount   int
	// ranges is a cache: read it through slotMap.rangesOf.
	ranges []slot.Range
	// unclaimed, if set, marks slots that are held for it and that it has stopped claiming.
	unclaimed *slot.Set
	// announced is nil if it has no aliases. shard is zero in a dialect without shard ids.
	announced *aliases
	shard     unique.Handle[string]
	// addr and busPort change only through identify.
	addr    host.Addr
	busPort int
	// sharing lets all simulated nodes use one copy of the card.
	sharing unique.Handle[bus.Card]

	createdMs, failedMs, orphanedMs int64
	// votedMs is when this node last voted for one of the peer's replicas.
	votedMs int64
}

func (p *peer) identify(id string, addr host.Addr, busPort int) {
	p.sharing = unique.Make(bus.NewCard(id, addr, busPort))
	p.card, p.addr, p.busPort = p.sharing.Value(), addr, busPort
}

func (p *peer) id() string { return p.card.ID() }

func (p *peer) is(flags roster.Flags) bool { return p.flags&flags != 0 }

func (p *peer) set(flags roster.Flags, on bool) {
	if p.flags &^= flags; on {
		p.flags |= flags
	}
}

// shardMaster is the node whose slots and epoch the peer speaks for.
func (p *peer) shardMaster() *peer {
	if p.is(roster.Replica) && p.master != nil {
		return p.master
	}
	return p
}

// countReplicas counts those that have none of the flags.
func (p *peer) countReplicas(without roster.Flags) int {
	count := 0
	for _, r := range p.replicas {
		if !r.is(without) {
			count++
		}
	}
	return count
}

// follow records that the peer is a replica of master.
func (p *peer) follow(master *peer) {
	p.leaveMaster()
	p.master, p.shard = master, master.shard
	master.replicas = append(master.replicas, p)
	master.set(roster.MigrateTo, true)
}

func (p *peer) leaveMaster() {
	if old := p.master; old != nil {
		old.replicas = slices.DeleteFunc(old.replicas, func(r *peer) bool { return r == p })
		// A master that is left on purpose is not an orphan to be rescued.
		if len(old.replicas) == 0 {
			old.set(roster.MigrateTo, false)
		}
		p.master = nil
	}
}

func (s *State) addPeer(id string, addr host.Addr, busPort int, flags roster.Flags) *peer {
	p := &peer{flags: flags, createdMs: s.now()}
	p.identify(id, addr, busPort)
	s.foundShard(p)
	s.peers = append(s.peers, p)
	s.directory.add(s.peers)
	return p
}

func (s *State) renamePeer(p *peer, id string) {
	p.identify(id, p.addr, p.busPort)
	s.foundShard(p)
	s.directory.rebuild(s.peers)
}

func (s *State) byID(id string) *peer { return s.directory.find([]byte(id)) }

func (s *State) removePeer(p *peer) {
	isGone := func(other *peer) bool { return other == p }
	s.moveSlots(p, nil)
	for number, open := range s.open {
		if open.peer == p {
			delete(s.open, number)
		}
	}
	for _, other := range s.peers {
		other.dropReport(p)
	}
	for _, r := range p.replicas {
		r.master = nil
	}
	p.leaveMaster()
	p.link.close()
	p.inbound.close()
	s.peers, s.suspects = slices.DeleteFunc(s.peers, isGone), slices.DeleteFunc(s.suspects, isGone)
	s.directory.rebuild(s.peers)
}

func (s *State) markMaster(p *peer) {
	if p.is(roster.Master) {
		return
	}
	if p.master != nil && p != s.myself {
		p.set(roster.MigrateTo, true)
	}
	p.leaveMaster()
	p.flags = p.flags&^roster.Replica | roster.Master
	s.changed()
}

// follow makes this node a replica of master.
func (s *State) follow(master *peer) {
	me := s.myself
	stranger := !sameShard(me, master)
	if stranger {
		s.changeShard(master)
	}
	if me.is(roster.Master) {
		me.flags = me.flags&^(roster.Master|roster.MigrateTo) | roster.Replica
	}
	me.follow(master)
	if s.server.Follow(master.addr); stranger && s.settings.Has(dialect.FreshShard) {
		s.server.DropHistory()
	}
	if s.settings.Has(dialect.FreshElection) {
		s.election = election{}
	}
	s.endManualFailover()
	s.changed()
}

// resumeReplication starts the link of a replica that has just been loaded
// from nodes.conf.
func (s *State) resumeReplication() {
	if master := s.myself.master; master != nil && !master.is(roster.NoAddr) && s.server.Following().Port == 0 {
		s.server.Follow(master.addr)
	}
}

// hearAddress takes a node's own word for where it is. Only that moves a
// replica's link: as on Redis, one that first hears of its master's move through
// gossip goes on dialling the old address, until CLUSTER REPLICATE or a restart.
func (s *State) hearAddress(p *peer, addr host.Addr, busPort int) {
	if s.readdress(p, addr, busPort) && p == s.myself.master {
		s.server.Follow(addr)
	}
}

func (s *State) readdress(p *peer, addr host.Addr, busPort int) (changed bool) {
	if addr == p.addr && busPort == p.busPort {
		return false
	}
	p.identify(p.id(), addr, busPort)
	p.set(roster.NoAddr, false)
	p.link.close()
	s.changed()
	s.events.Report(event.Event{Kind: event.AddressChanged, Peer: s.name(p), Because: []event.Ref{event.Fault(s.name(p), "")}},
		"%s now finds %s at %s", s.events.Self, s.name(p), addr)
	return true
}
