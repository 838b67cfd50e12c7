package sentinel

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

const defaultPriority = 100

// report is what a master or replica last said of itself in INFO.
type report struct {
	text    string
	takenMs int64
	// roleMs and masterMs are since when it has reported that role and that master.
	role     role
	roleMs   int64
	master   address
	masterMs int64

	linkUp bool
	// linkDownMs is for how long. It is negative if the link never was up.
	linkDownMs       int64
	priority, offset int64
	announced        bool
	// rebootedMs is set while a restarted master has yet to answer PONG.
	rebootedMs int64
}

func (in *instance) infoAnswered(reply resp.Value) {
	if reply.Type != resp.TypeBulk {
		return
	}
	fields := resp.InfoFields(reply.Str)
	in.report.text, in.report.takenMs = reply.Str, in.group.sentinel.nowMs()
	in.noteRunID(fields["run_id"])
	in.noteRole(fields)
	if in.role == asMaster {
		in.group.discoverReplicas(fields)
	}
	if in.role == asReplica && !in.group.sentinel.tilted() {
		in.group.followFailover(in)
		in.group.correct(in)
	}
}

func (in *instance) noteRunID(id string) {
	if len(id) != host.IDLength {
		return
	}
	if in.runID != "" && in.runID != id {
		in.announce("+reboot")
		if in.role == asMaster && in.group.rebootDownAfterMs != 0 {
			in.report.rebootedMs = in.report.takenMs
		}
	}
	in.runID = id
}

func (in *instance) noteRole(fields map[string]string) {
	r := &in.report
	number := func(name string) int64 {
		n, _ := resp.ParseInt(fields[name])
		return n
	}
	r.linkDownMs = 1000 * number("master_link_down_since_seconds")
	said := asMaster
	if fields["role"] == asReplica.String() {
		said = asReplica
		master := in.group.sentinel.locate(fields["master_host"], int(number("master_port")))
		if !sameAddr(master, r.master) || r.role != asReplica {
			r.masterMs = r.takenMs
		}
		r.master = master
		r.linkUp, r.announced = fields["master_link_status"] == "up", fields["replica_announced"] != "0"
		r.priority, r.offset = number("slave_priority"), number("slave_repl_offset")
	}
	if said != r.role {
		r.role, r.roleMs = said, r.takenMs
		channel := "-role-change"
		if said == in.role {
			channel = "+role-change"
		}
		in.announce(channel, "new reported role is", said)
	}
}

func (g *group) discoverReplicas(fields map[string]string) {
	for i := 0; fields[fmt.Sprint("slave", i)] != ""; i++ {
		details := resp.InfoFields(strings.NewReplacer("=", ":", ",", "\n").Replace(fields[fmt.Sprint("slave", i)]))
		addr, err := g.sentinel.parseAddr(details["ip"], details["port"])
		if err != nil {
			continue
		}
		if replica := g.addReplica(addr); replica != nil {
			replica.announce("+slave")
			g.sentinel.persist()
			g.sentinel.report(event.Event{Kind: event.Discovered, Peer: replica.name()},
				"%s learns of the replica %s from %s's INFO", replica.name(), g.master.name())
		}
	}
}

// correct puts right a replica that claims to be a master, or follows the wrong
// one. It first waits, because this sentinel may be the one that is out of date,
// and a hello would soon tell it so.
func (g *group) correct(replica *instance) {
	s, r := g.sentinel, &replica.report
	dueMs, wrong := g.correctionDueMs(replica)
	if !wrong || s.nowMs() <= dueMs || !replica.repoint(g.master.addr) {
		return
	}
	e := event.Event{Kind: event.Repointed, Peer: replica.name(), Because: []event.Ref{s.events.Own(event.MasterSwitched, g.master.name())}}
	if r.role == asMaster {
		if g.configEpoch == 0 {
			// This sentinel has heard of no failover at all.
			e.Because = []event.Ref{{Kind: event.Promoted, Node: replica.name()}}
		}
		replica.announce("+convert-to-slave")
		s.report(e, "%s tells %s to follow %s: for %v it has called itself a master, and no newer configuration agrees",
			replica.name(), g.master.name(), say.Span(s.since(r.roleMs)))
	} else {
		replica.announce("+fix-slave-config")
		s.report(e, "%s tells %s to follow %s: it has followed %s for more than %v (failover-timeout)",
			replica.name(), g.master.name(), s.events.Name("", r.master.Addr), say.Span(g.failoverTimeoutMs))
	}
}

// correctionDueMs says whether a replica is to be put right, and when.
func (g *group) correctionDueMs(replica *instance) (dueMs int64, wrong bool) {
	s, r, master := g.sentinel, &replica.report, g.master
	masterIsSound := master.report.role == asMaster && !master.sDown && s.since(master.report.takenMs) < 2*s.periods.info
	switch {
	case !masterIsSound || replica == g.failover.promoted:
		return 0, false
	case r.role == asMaster:
		return max(r.roleMs, replica.sDownMs) + 4*s.periods.publish, true
	}
	return max(r.masterMs, replica.sDownMs) + g.failoverTimeoutMs, r.takenMs != 0 && !sameAddr(r.master, master.addr)
}

// repoint gives a server a new master, or none for the zero address. It also makes
// the change outlast a restart, and drops the server's clients so that they ask
// a sentinel where the master is.
func (in *instance) repoint(master address) (sent bool) {
	if !in.connected() {
		return false
	}
	in.send(nil, "MULTI")
	if master == (address{}) {
		in.send(nil, "SLAVEOF", "NO", "ONE")
	} else {
		in.send(nil, "SLAVEOF", in.group.sentinel.shown(master).IP, strconv.Itoa(master.Port))
	}
	in.send(nil, "CONFIG", "REWRITE")
	in.send(nil, "CLIENT", "KILL", "TYPE", "normal")
	in.send(nil, "CLIENT", "KILL", "TYPE", "pubsub")
	in.send(nil, "EXEC")
	return true
}
