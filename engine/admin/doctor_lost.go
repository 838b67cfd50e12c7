package admin

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

func (d *doctor) failures() {
	for _, n := range d.Survey.Nodes {
		failed, suspected, noAddr := d.flaggedBy(n, roster.Fail), d.flaggedBy(n, roster.PFail), d.flaggedBy(n, roster.NoAddr)
		switch {
		case n.Flags.Has(roster.Handshake):
		case len(noAddr) > 0:
			evidence := []string{fmt.Sprintf("%s is flagged noaddr by %s", n.ID, event.List(noAddr))}
			d.find("no-address", "came-back-empty", "A node has no address: another node answered where it used to be",
				append(evidence, sighting(n)...), append(d.doWithout(n), d.reintroduce(n))...)
		case len(failed)+len(suspected) > 0:
			d.failure(n, failed, suspected)
		case n.Err != nil:
			d.find("unreachable", "never-joins", fmt.Sprintf("%s cannot be reached from here, and clients are sent to that address", n),
				append([]string{resp.Printable(n.Err.Error()), "no node flags it as failed"}, sighting(n)...),
				harmless("wait", "if it has only just stopped or moved, ask again"),
				disruptive("announce", "have it announce the address at which clients reach it", "a wrong address cuts it off from the other nodes too",
					redisCLI(n.Elsewhere, "CONFIG SET cluster-announce-ip PRESENT_IP cluster-announce-port PRESENT_PORT")))
		}
	}
}

func (d *doctor) failure(n *procedure.Node, failed, suspected []string) {
	var evidence []string
	if len(failed) > 0 {
		evidence = append(evidence, "flagged fail by "+event.List(failed))
	}
	if len(suspected) > 0 {
		evidence = append(evidence, "flagged fail? by "+event.List(suspected))
	}
	if n.Err != nil {
		evidence = append(evidence, "from here: "+resp.Printable(n.Err.Error()))
	}
	problem, lesson := fmt.Sprintf("%s has failed", n), "pfail-to-fail"
	if len(failed) == 0 {
		problem = fmt.Sprintf("%s is suspected of having failed", n)
	}
	if len(n.Slots) > 0 {
		problem, lesson = problem+", and nobody has taken over its "+event.Count(n.SlotCount(), "slot"), "two-masters-died"
	}
	revive := harmless("restart", "start it again with its data and its nodes.conf, or open its bus port")
	if running(n) != nil {
		revive = harmless("open-bus", "it is running: open its bus port in both directions")
	}
	d.find("failed-node", lesson, problem, append(evidence, sighting(n)...), append(d.doWithout(n), revive, d.reintroduce(n))...)
}

// running is the node at the address where it has answered, or nil.
func running(n *procedure.Node) *procedure.Node {
	if n.View != nil {
		return n
	}
	return n.Elsewhere
}

func sighting(n *procedure.Node) []string {
	if at := running(n); at != nil {
		return []string{fmt.Sprintf("it answers at %s, and has %s", at, event.Count(at.Keys, "key"))}
	}
	return nil
}

// reintroduce has each node that misses n meet it. Gossip would not do: it
// corrects the address only of a node that is suspected, and noaddr is not.
func (d *doctor) reintroduce(n *procedure.Node) Step {
	var commands []string
	for _, v := range d.views {
		if v.flags(n, roster.NoAddr|roster.PFail|roster.Fail) {
			commands = append(commands, redisCLI(v.writer, meet(running(n))))
		}
	}
	if running(n) != nil {
		return harmless("meet", "tell the nodes that miss it where it is now", commands...)
	}
	return harmless("meet", fmt.Sprintf("if it runs at another address (CLUSTER MYID there gives %.8s...), tell each node that misses it", n.ID), commands...)
}

// doWithout lists the ways to give a node up. There is none for one that is known to run.
func (d *doctor) doWithout(n *procedure.Node) []Step {
	const gone = "only if it is gone for good, "
	forget := d.tool("del-node", n.ID)
	replicas := d.soundReplicasOf(n)
	switch {
	case running(n) != nil:
		return nil
	case len(n.Slots) == 0:
		return []Step{destructive("forget", gone+"have every node forget it", "no key that clients can read; if it does run, it is reset and its copy is deleted", forget)}
	case len(replicas) > 0:
		best := slices.MaxFunc(replicas, func(a, b *procedure.Node) int { return a.Keys - b.Keys })
		cost := fmt.Sprintf("the writes that %s had not received are lost, which is all of them if it never synced", best)
		if best.View != nil {
			cost += "; it has " + event.Count(best.Keys, "key")
		}
		return []Step{destructive("takeover", gone+"promote its replica without a vote", cost, redisCLI(best, "CLUSTER FAILOVER TAKEOVER"))}
	}
	return []Step{destructive("abandon", gone+"with no working replica, give its slots to another master",
		fmt.Sprintf("every key in its %s is lost; if it comes back, it deletes them", event.Count(n.SlotCount(), "slot")), d.tool("fix", "--force"), forget)}
}
