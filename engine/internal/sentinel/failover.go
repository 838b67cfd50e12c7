package sentinel

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/say"
)

// step is how far this sentinel's own failover has got. A tick takes one at most.
type step int

const (
	stepNone step = iota
	stepElect
	stepSelect
	stepPromote
	stepAwaitPromotion
	// From stepRepoint on the new master is announced, and there is no way back.
	stepRepoint
	stepDone
)

// String is the protocol's word.
func (s step) String() string {
	return [...]string{"", "wait_start", "select_slave", "send_slaveof_noone", "wait_promotion", "reconf_slaves", "update_config"}[s]
}

type failover struct {
	step   step
	stepMs int64
	epoch  uint64
	// forced needs neither a quorum nor votes.
	forced   bool
	promoted *instance
}

// progress is how far a replica has got in moving to the new master.
type progress struct {
	stage  stage
	toldMs int64
}

type stage int

const (
	untold stage = iota
	told
	syncing
	moved
)

func (g *group) enter(next step) { g.failover.step, g.failover.stepMs = next, g.sentinel.nowMs() }

func (g *group) stepTimedOut() bool { return g.sentinel.since(g.failover.stepMs) > g.failoverTimeoutMs }

func (g *group) advanceFailover() {
	switch f := &g.failover; {
	case f.step == stepElect:
		g.countVotes()
	case f.step == stepSelect:
		g.selectReplica()
	case f.step == stepPromote && f.promoted.repoint(address{}):
		g.enter(stepAwaitPromotion)
		f.promoted.announce("+failover-state-wait-promotion")
	case (f.step == stepPromote || f.step == stepAwaitPromotion) && g.stepTimedOut():
		name := f.promoted.name()
		g.abort("-failover-abort-slave-timeout", say.New("%s was not seen to become a master within %v (failover-timeout)",
			name, say.Span(g.failoverTimeoutMs)), event.Fault(g.sentinel.events.Self, name))
	case f.step == stepRepoint:
		g.repointReplicas(int(g.parallelSyncs))
		g.finishIfDone()
	}
}

func (g *group) abort(channel string, why say.Message, because ...event.Ref) {
	s, master := g.sentinel, g.master.name()
	g.master.announce(channel)
	because = append(because, s.events.Own(event.FailoverTried, master))
	s.report(event.Event{Kind: event.FailoverAborted, Peer: master, Epoch: g.failover.epoch, Because: because},
		"%s gives up replacing %s in epoch %d: %s", master, g.failover.epoch, why)
	g.failover = failover{}
}

func (g *group) selectReplica() {
	s := g.sentinel
	replica, why := g.choose()
	if replica == nil {
		g.abort("-failover-abort-no-good-slave", why)
		return
	}
	g.failover.promoted = replica
	replica.announce("+selected-slave")
	g.enter(stepPromote)
	replica.announce("+failover-state-send-slaveof-noone")
	s.report(event.Event{Kind: event.ReplicaSelected, Peer: replica.name(), Epoch: g.failover.epoch, Because: []event.Ref{s.events.Own(event.LeaderElected, g.master.name())}},
		"%s picks %s to be the master: %s", replica.name(), why)
}

// followFailover reads a failover's progress from a replica's INFO. The replies
// to the orders are ignored, because only INFO shows what came of them.
func (g *group) followFailover(replica *instance) {
	f, r := &g.failover, &replica.report
	if f.step == stepAwaitPromotion && replica == f.promoted && r.role == asMaster {
		g.promotionSeen()
	}
	if f.step < stepRepoint || r.role != asReplica {
		return
	}
	if replica.progress.stage == told && sameAddr(r.master, f.promoted.addr) {
		replica.progress.stage = syncing
		replica.announce("+slave-reconf-inprog")
	}
	if replica.progress.stage == syncing && r.linkUp {
		replica.progress.stage = moved
		replica.announce("+slave-reconf-done")
	}
}

// promotionSeen stamps the new configuration with the epoch in which the failover
// began. That it is higher than the last is what makes every other sentinel accept it.
func (g *group) promotionSeen() {
	s, f, name := g.sentinel, &g.failover, g.failover.promoted.name()
	g.configEpoch = f.epoch
	g.enter(stepRepoint)
	s.persist()
	f.promoted.announce("+promoted-slave")
	if s.crashes.afterPromotion {
		s.crash(say.New("after a promotion"))
		return
	}
	g.master.announce("+failover-state-reconf-slaves")
	for _, in := range g.all() {
		in.publishedMs = 0
	}
	s.report(event.Event{Kind: event.PromotionSeen, Peer: name, Epoch: f.epoch, Because: []event.Ref{{Kind: event.Promoted, Node: name}}},
		"%s sees in %s's INFO that it is a master, and announces it with config epoch %d", name, f.epoch)
}

// repointReplicas keeps at most limit replicas syncing, so that the rest can go on serving reads.
func (g *group) repointReplicas(limit int) {
	s, promoted, busy := g.sentinel, g.failover.promoted, 0
	for _, replica := range g.replicas {
		p := &replica.progress
		if p.stage == told && s.since(p.toldMs) > s.periods.reconfigure {
			// It no longer holds up the others. correct will see to it later.
			p.stage = moved
			replica.announce("-slave-reconf-sent-timeout")
		}
		if p.stage == told || p.stage == syncing {
			busy++
		}
	}
	for _, replica := range g.replicas {
		if busy >= limit || replica == promoted || replica.progress.stage != untold || !replica.repoint(promoted.addr) {
			continue
		}
		busy++
		replica.progress = progress{stage: told, toldMs: s.nowMs()}
		channel, rule := "+slave-reconf-sent", say.New("replicas move %d at a time (parallel-syncs)", limit)
		if g.stepTimedOut() {
			channel, rule = "+slave-reconf-sent-be", say.New("failover-timeout has passed, so all the rest move at once")
		}
		replica.announce(channel)
		s.report(event.Event{Kind: event.Repointed, Peer: replica.name(), Because: []event.Ref{s.events.Own(event.PromotionSeen, promoted.name())}},
			"%s tells %s to follow %s: %s", replica.name(), promoted.name(), rule)
	}
}

// unmoved names the replicas that the failover still waits for.
func (g *group) unmoved() (names []string) {
	for _, replica := range g.replicas {
		if replica != g.failover.promoted && replica.progress.stage != moved && !replica.sDown {
			names = append(names, replica.name())
		}
	}
	return names
}

func (g *group) finishIfDone() {
	switch {
	case g.failover.promoted.sDown:
		return
	case g.stepTimedOut():
		g.master.announce("+failover-end-for-timeout")
		g.repointReplicas(len(g.replicas))
	case len(g.unmoved()) > 0:
		return
	}
	g.master.announce("+failover-end")
	g.enter(stepDone)
}
