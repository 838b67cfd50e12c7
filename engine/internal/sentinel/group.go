package sentinel

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
)

// maxMembers bounds the replicas, and the sentinels, that a group learns of.
const maxMembers = 1024

// group is one monitored master with its replicas and the other sentinels.
type group struct {
	sentinel *Sentinel
	name     string
	groupOptions

	master          *instance
	replicas, peers []*instance
	// configEpoch is the epoch of the failover that chose master.
	configEpoch uint64

	// oDownMs is since when a quorum has agreed that the master is down, or zero.
	oDownMs int64
	// vote is this sentinel's own latest. Only its epoch outlasts a restart.
	vote     vote
	failover failover
	hold     hold
}

type role int

const (
	asMaster role = iota
	asReplica
	asSentinel
)

// String is the protocol's word.
func (r role) String() string { return [...]string{"master", "slave", "sentinel"}[r] }

// instance is a server that the sentinel watches.
type instance struct {
	group *group
	// role is what the sentinel wants it to be. report.role is what it says it is.
	role  role
	addr  address
	runID string
	// foundAt names a replica, whatever is announced later.
	foundAt host.Addr

	probe
	// sDownMs is when it was last found down, whether or not it still is.
	sDownMs int64
	sDown   bool

	// report and progress are for masters and replicas.
	report   report
	progress progress
	// opinion is for sentinels.
	opinion opinion
}

func (g *group) newInstance(r role, addr address) *instance {
	now := g.sentinel.nowMs()
	return &instance{
		group: g, role: r, addr: addr, foundAt: g.sentinel.shown(addr),
		// The clock runs from now, so a server that never answers is found down too.
		probe:   probe{waitingMs: now, healthyMs: now, answeredMs: now, publishedMs: now},
		report:  report{role: r, roleMs: now, masterMs: now, priority: defaultPriority, announced: true},
		opinion: opinion{helloMs: now, answeredMs: now},
	}
}

func (g *group) all() []*instance { return slices.Concat([]*instance{g.master}, g.replicas, g.peers) }

func byAddr(instances []*instance, addr address) *instance {
	for _, in := range instances {
		if sameAddr(in.addr, addr) {
			return in
		}
	}
	return nil
}

// addReplica returns nil if the replica is already known.
func (g *group) addReplica(addr address) *instance {
	if byAddr(g.replicas, addr) != nil || len(g.replicas) == maxMembers {
		return nil
	}
	replica := g.newInstance(asReplica, addr)
	g.replicas = append(g.replicas, replica)
	return replica
}

// addPeer replaces any sentinel that had the id or the address: counting one
// twice would raise the majority for ever.
func (g *group) addPeer(addr address, id string) *instance {
	g.peers = slices.DeleteFunc(g.peers, func(peer *instance) bool {
		replaced := peer.runID == id || sameAddr(peer.addr, addr)
		if replaced {
			peer.disconnect()
		}
		return replaced
	})
	peer := g.newInstance(asSentinel, addr)
	peer.runID = id
	g.peers = append(g.peers, peer)
	return peer
}

// restart forgets the replicas and all that was known of the master.
func (g *group) restart(master address) {
	for _, in := range append(g.replicas, g.master) {
		in.disconnect()
	}
	for _, peer := range g.peers {
		peer.opinion.masterDown = false
	}
	g.master, g.replicas = g.newInstance(asMaster, master), nil
	g.oDownMs, g.vote.leader, g.failover, g.hold = 0, "", failover{}, hold{}
}

// switchMaster moves on to a new master. The old one is listed as a replica,
// which is how it comes to be demoted if it returns.
func (g *group) switchMaster(addr address, reason say.Message, because event.Ref) {
	s, old, others := g.sentinel, g.master, append(slices.Clone(g.replicas), g.master)
	s.publish("+switch-master", fmt.Sprintf("%s %s %d %s %d", g.name, old.shown().IP, old.addr.Port, s.shown(addr).IP, addr.Port))
	g.restart(addr)
	for _, other := range others {
		if sameAddr(other.addr, addr) {
			continue
		}
		if replica := g.addReplica(other.addr); replica != nil {
			replica.announce("+slave")
		}
	}
	s.persist()
	s.report(event.Event{Kind: event.MasterSwitched, Peer: g.master.name(), Epoch: g.configEpoch, Because: []event.Ref{because}},
		"%s now takes %s for the master in place of %s: %s", g.master.name(), old.name(), reason)
}

// announced is the master that clients and other sentinels are told of.
func (g *group) announced() address {
	if g.failover.step >= stepRepoint {
		return g.failover.promoted.addr
	}
	return g.master.addr
}

// name is what sentences call the instance.
func (in *instance) name() string { return in.group.sentinel.events.Name("", in.addr.Addr) }

// label is what the protocol calls it.
func (in *instance) label() string {
	switch in.role {
	case asMaster:
		return in.group.name
	case asSentinel:
		return in.runID
	}
	if strings.Contains(in.foundAt.IP, ":") {
		return fmt.Sprintf("[%s]:%d", in.foundAt.IP, in.foundAt.Port)
	}
	return in.foundAt.String()
}

// announce publishes on one of the sentinel's event channels.
func (in *instance) announce(channel string, details ...any) {
	g := in.group
	words := []any{in.role, in.label(), in.shown().IP, in.addr.Port}
	if in.role != asMaster {
		words = append(words, "@", g.name, g.master.shown().IP, g.master.addr.Port)
	}
	g.sentinel.publish(channel, strings.TrimSuffix(fmt.Sprintln(append(words, details...)...), "\n"))
}
