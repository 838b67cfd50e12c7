// Package cluster is one node's view of its cluster, and the rules by which
// that view changes.
//
// A failover reads in this order: gossip.go (who pings whom), failure.go (PFAIL
// and FAIL), election.go (the candidate), vote.go (the voters), and claims.go
// (how everyone else learns the result). receive.go is where messages come in,
// and route.go is what clients notice.
package cluster

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// Server is the rest of the node: its data, its clients and its replication.
type Server interface {
	// Follow starts replicating from master, and Lead stops it. Following is the
	// zero Addr on a master.
	Follow(master host.Addr)
	Lead()
	// DropHistory, after Follow, makes the data count for nothing until a full sync.
	DropHistory()
	Following() host.Addr
	Offset() int64
	// MasterLastHeardMs is zero if the link has never been up.
	MasterLastHeardMs() int64
	// Halted says why a replica could not apply its master's data, or returns nil.
	Halted() error
	PauseWrites(untilMs int64)
	ResumeWrites()

	KeyCount() int
	CountInSlot(slot int) int
	// DropSlot deletes a slot's keys, and says how many there were.
	DropSlot(slot int) int
	FlushAll()
	// SlotLeft says that the node's shard no longer has a slot.
	SlotLeft(slot int)
	Deliver(channel, message []byte, sharded bool)
	// AskedOverIPv6 is about the client whose command is running.
	AskedOverIPv6() bool
}

// State is everything that a node believes about its cluster.
type State struct {
	host     host.Host
	settings *config.Settings
	events   event.Reporter
	server   Server

	myself *peer
	// announcedIP is cluster-announce-ip as it was last taken up.
	announcedIP string
	// peers includes myself, in the order in which they became known.
	peers     []*peer
	directory directory
	// bannedUntilMs holds the ids that gossip may not bring back.
	bannedUntilMs map[string]int64
	slots         slotMap
	// open holds the slots that are being moved to or from this node.
	open   map[int]openSlot
	orders orderRun

	// currentEpoch is the highest epoch seen anywhere. It never falls.
	currentEpoch uint64
	// lastVoteEpoch is on disk before the vote is sent.
	lastVoteEpoch uint64

	health   health
	election election
	manual   manualFailover
	// suspects are the peers that were PFAIL at the last tick.
	suspects []*peer

	// These are put off until the current input has been handled.
	unsaved, healthStale, electionDue, claimDue bool
	// broken is set once nodes.conf could not be written.
	broken bool

	// warmUntilMs is the end of a warm start.
	warmUntilMs int64

	ticks int64
	stats stats
	// gossipRound marks the peers that are already in the gossip being built.
	gossipRound uint32
	// DropType makes the node ignore one type of message, for tests. It is -1 for none.
	DropType int

	// loadedMs is when nodes.conf was read.
	loadedMs int64
}

type stats struct {
	sent, received [bus.Types]int64
	bytesSent      int64
	linksOverLimit int64
}

// Start reads or creates nodes.conf, and opens the bus port. formed skips the
// wait of a master that has just started.
func Start(h host.Host, settings *config.Settings, events event.Reporter, server Server, formed bool) (*State, error) {
	s := &State{
		host: h, settings: settings, events: events, server: server, DropType: -1,
		bannedUntilMs: map[string]int64{}, open: map[int]openSlot{},
		health: health{size: 1}, healthStale: true,
	}
	if settings.Has(dialect.LoneMasterFails) {
		// A master that has yet to count the others must not take itself for the only one.
		s.health.size = 0
	}
	if !formed {
		s.health.startedMs = s.now()
	}
	if s.busPort() > maxPort {
		return nil, say.Errorf("the bus port would be %d: use a port up to %d, or set cluster-port", s.busPort(), maxPort-roster.BusPortOffset)
	}
	if err := s.load(); err != nil {
		return nil, err
	}
	if err := h.Listen(s.busPort(), s.accept); err != nil {
		return nil, say.Errorf("cannot listen on bus port %d: %w", s.busPort(), err)
	}
	s.SettingsChanged()
	if s.unsaved {
		return s, s.Save()
	}
	return s, nil
}

const maxPort = 65535

func (s *State) busPort() int {
	if port := s.settings.Cluster.Port; port != 0 {
		return port
	}
	return s.settings.Port + roster.BusPortOffset
}

// SettingsChanged takes up what the node announces about itself.
func (s *State) SettingsChanged() {
	me, c := s.myself, &s.settings.Cluster
	addr, busPort := host.Addr{IP: me.addr.IP, Port: s.settings.Port}, s.busPort()
	if c.AnnounceIP != s.announcedIP {
		addr.IP, s.announcedIP = c.AnnounceIP, c.AnnounceIP
	}
	if c.AnnouncePort != 0 {
		addr.Port = c.AnnouncePort
	}
	if c.AnnounceBusPort != 0 {
		busPort = c.AnnounceBusPort
	}
	if addr != me.addr || busPort != me.busPort || c.ReplicaNoFailover != me.is(roster.NoFailover) {
		me.identify(me.id(), addr, busPort)
		me.set(roster.NoFailover, c.ReplicaNoFailover)
		s.unsaved = true
	}
	me.set(roster.TakesLightHeader, s.settings.Has(dialect.LightHeader))
	s.setAliases(me, aliases{c.AnnounceHostname, c.AnnounceNodename, c.AnnounceClientIPv4, c.AnnounceClientIPv6})
	s.healthStale = true
}

// Tick does the periodic work, ten times a second.
func (s *State) Tick() {
	s.ticks++
	s.expireBans()
	s.tickLinks()
	s.tickGossip()
	s.tickManualFailover()
	if s.myself.is(roster.Replica) {
		s.resumeReplication()
		s.checkCaughtUp()
		s.runElection()
		s.considerMigration()
	}
	s.healthStale = s.healthStale || !s.health.ok
}

// Settle follows every input, before any client hears of its effects.
func (s *State) Settle() {
	s.checkCaughtUp()
	for s.electionDue {
		s.electionDue = false
		s.runElection()
	}
	if s.claimDue {
		s.claimDue = false
		s.announce(s.peers)
	}
	if s.healthStale {
		s.updateHealth()
	}
	s.persist()
}

// changed records a change that has to be saved, and may alter cluster_state.
func (s *State) changed() { s.unsaved, s.healthStale = true, true }

func (s *State) now() int64 { return s.host.Now().Milli() }

// timeoutMs is cluster-node-timeout, the T of every rule.
func (s *State) timeoutMs() int64 { return s.settings.Cluster.NodeTimeoutMs }

// majority counts among the masters that own slots, failed ones included.
func (s *State) majority() int { return s.health.size/2 + 1 }

func (s *State) name(p *peer) string { return s.events.Name(p.id(), p.addr) }

func (s *State) names(peers []*peer) []string {
	names := make([]string, len(peers))
	for i, p := range peers {
		names[i] = s.name(p)
	}
	return names
}

func (s *State) randomMs(below time.Duration) int64 {
	return s.host.Rand().Int64N(below.Milliseconds())
}

// ResetStats is the cluster's part of CONFIG RESETSTAT.
func (s *State) ResetStats() { s.stats = stats{} }
