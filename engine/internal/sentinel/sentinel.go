// Package sentinel watches masters that are not in a cluster, and replaces one
// that fails, as Redis Sentinel does.
//
// A sentinel pings each server (probe.go), finds replicas through INFO
// (report.go) and other sentinels through a channel on the servers (hello.go).
// When a quorum agrees that the master is down (down.go), one sentinel asks for
// the votes of a majority (election.go), picks a replica (choose.go) and
// promotes it (failover.go). The others learn the result from its hellos, since
// the configuration with the highest epoch wins.
package sentinel

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Sentinel is the whole state of one sentinel.
type Sentinel struct {
	host     host.Host
	settings *config.Settings
	events   event.Reporter
	// publish gives a message to this sentinel's own subscribers.
	publish func(channel, message string)

	id           string
	currentEpoch uint64
	// groups is in order of name.
	groups  []*group
	options options
	periods periods

	// denyScripts only chooses the words in which a script is refused.
	denyScripts bool
	crashes     crashes

	// lines are the config file as it was last read.
	lines   []fileLine
	saveErr error

	ticker   host.Timer
	tickedMs int64
	// tiltMs is when the clock last jumped, or zero once that is long enough ago.
	tiltMs int64
}

// periods are the protocol's times, in milliseconds. SENTINEL DEBUG changes them.
type periods struct {
	info, ping, ask, publish            int64
	defaultDownAfter, defaultFailover   int64
	tiltTrigger, tilt                   int64
	reconfigure, minReconnect, election int64
	// Scripts are never run. These are kept only so that DEBUG knows them.
	scriptRuntime, scriptRetry int64
}

var defaultPeriods = periods{
	info: 10_000, ping: 1000, ask: 1000, publish: 2000,
	defaultDownAfter: 30_000, defaultFailover: 180_000,
	tiltTrigger: 2000, tilt: 30_000,
	reconfigure: 10_000, minReconnect: 15_000, election: 10_000,
	scriptRuntime: 60_000, scriptRetry: 30_000,
}

// Start reads the config file and begins to watch. A sentinel that cannot write
// the file could vote twice in one epoch across a restart, so it does not start.
func Start(h host.Host, settings *config.Settings, events event.Reporter, publish func(channel, message string)) (*Sentinel, error) {
	s := &Sentinel{host: h, settings: settings, events: events, publish: publish, periods: defaultPeriods, denyScripts: true}
	if err := s.load(); err != nil {
		return nil, err
	}
	if s.id == "" {
		s.id = host.NewID(h.Rand())
	}
	if err := s.Save(); err != nil {
		return nil, say.Errorf("a sentinel keeps its state in its config file, and cannot write it: %w", err)
	}
	s.tickedMs = s.nowMs()
	s.ticker = h.NewTimer(s.tick)
	s.ticker.Reset(time.Millisecond)
	return s, nil
}

// ID names the sentinel in votes and hellos. It outlasts restarts.
func (s *Sentinel) ID() string { return s.id }

func (s *Sentinel) nowMs() int64 { return s.host.Now().Milli() }

func (s *Sentinel) since(ms int64) int64 { return s.nowMs() - ms }

func (s *Sentinel) tick() {
	// 10 to 19 ticks a second, at random, so that sentinels that started together
	// do not all ask for votes at the same moment and split them.
	s.ticker.Reset(time.Duration(1000/(10+s.host.Rand().IntN(10))) * time.Millisecond)
	s.checkClock()
	for _, g := range s.groups {
		g.master.watch()
		if !s.tilted() {
			g.checkQuorum()
			g.considerFailover()
			g.advanceFailover()
			g.askPeers(false)
		}
		for _, replica := range g.replicas {
			replica.watch()
		}
		for _, peer := range g.peers {
			peer.watch()
		}
		if g.failover.step == stepDone {
			g.switchMaster(g.failover.promoted.addr, say.New("the failover that it led is complete"), s.events.Own(event.PromotionSeen, g.failover.promoted.name()))
		}
	}
}

func (s *Sentinel) tilted() bool { return s.tiltMs != 0 }

// checkClock notices that the sentinel was stopped, or the clock set. Every
// server would then look long silent, so for a while it judges none.
func (s *Sentinel) checkClock() {
	gap := s.since(s.tickedMs)
	s.tickedMs = s.nowMs()
	switch {
	case gap < 0 || gap > s.periods.tiltTrigger:
		s.tiltMs = s.nowMs()
		s.publish("+tilt", "#tilt mode entered")
		s.report(event.Event{Kind: event.Tilt, Because: []event.Ref{event.Fault(s.events.Self, "")}},
			"%s found %v between two of its ticks, so it distrusts its timers and only watches for %v (TILT)",
			say.Span(gap), say.Span(s.periods.tilt))
	case s.tilted() && s.since(s.tiltMs) >= s.periods.tilt:
		s.tiltMs = 0
		s.publish("-tilt", "#tilt mode exited")
		s.report(event.Event{Kind: event.TiltEnded, Because: []event.Ref{s.events.Own(event.Tilt, "")}},
			"%s has ticked steadily for %v, and acts again", say.Span(s.periods.tilt))
	}
}

// report emits an event. The format's first verb is this sentinel's name.
func (s *Sentinel) report(e event.Event, sentence string, args ...any) {
	s.events.Report(e, sentence, slices.Concat([]any{s.events.Self}, args)...)
}

func (s *Sentinel) raiseEpoch(epoch uint64) {
	if epoch > s.currentEpoch {
		s.currentEpoch = epoch
		s.persist()
		s.publish("+new-epoch", fmt.Sprint(epoch))
	}
}

func (s *Sentinel) find(name string) (at int, found bool) {
	return slices.BinarySearchFunc(s.groups, name, func(g *group, name string) int { return strings.Compare(g.name, name) })
}

const errNoSuchMaster = resp.Error("ERR No such master with that name")

func (s *Sentinel) group(name string) (*group, error) {
	if at, found := s.find(name); found {
		return s.groups[at], nil
	}
	return nil, errNoSuchMaster
}
