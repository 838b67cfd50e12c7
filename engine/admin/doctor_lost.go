package admin

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

func (d *doctor) failures() {
	if len(d.trusted()) == 0 {
		return
	}
	for _, n := range d.Survey.Nodes {
		failed, suspected, noAddr := d.flaggedBy(n, roster.Fail), d.flaggedBy(n, roster.PFail), d.flaggedBy(n, roster.NoAddr)
		switch {
		case n.Flags.Has(roster.Handshake), !impossible(n).IsZero():
		case slices.ContainsFunc(d.views, func(v view) bool { return v.alone && v.writer == n }):
			// It is the node that is cut off, which has its own finding.
		case len(noAddr) > 0:
			d.noAddress(n, noAddr)
		case d.moved(n):
		case len(failed)+len(suspected) > 0:
			d.failure(n, failed, suspected)
		case n.Err != nil:
			d.find("unreachable", "never-joins", say.New("%s cannot be reached from here, and clients are sent to that address", n.String()),
				append([]say.Message{say.New("%v", resp.Tamed(n.Err)), say.New("no node flags it as failed")}, d.sighting(n)...),
				harmless("wait", say.New("if it has only just stopped or moved, ask again")), d.announce(n.Elsewhere))
		}
	}
}

func (d *doctor) noAddress(n *procedure.Node, flaggers []say.Message) {
	problem := say.New("A node has no address: another node answered where it used to be, as when addresses are swapped or reused")
	if other := d.swappedWith(n); other != nil {
		problem = say.New("%s has swapped addresses with %s, which has lost track of it", n.String(), other.String())
	}
	evidence := []say.Message{say.New("%s is flagged noaddr by %v", n.ID, say.List(flaggers))}
	d.find("no-address", "came-back-empty", problem, append(evidence, d.sighting(n)...), append(d.doWithout(n), d.reintroduce(n))...)
}

func (d *doctor) failure(n *procedure.Node, failed, suspected []say.Message) {
	var evidence []say.Message
	problem, lesson := say.New("%s is suspected of having failed", n.String()), "pfail-to-fail"
	if len(failed) > 0 {
		problem, evidence = say.New("%s has failed", n.String()), append(evidence, say.New("flagged fail by %v", say.List(failed)))
	}
	if len(suspected) > 0 {
		evidence = append(evidence, say.New("flagged fail? by %v", say.List(suspected)))
	}
	if n.Err != nil {
		evidence = append(evidence, say.New("from here: %s", resp.Tamed(n.Err)))
	}
	if len(n.Slots) > 0 {
		problem, lesson = say.New("%v, and nobody has taken over its %v", problem, say.Count(n.SlotCount(), "slot")), "two-masters-died"
		if needed, able := len(d.owners())/2+1, len(d.ableVoters()); able < needed {
			evidence = append(evidence, say.New("a failover needs %v from masters with slots, and %d can be had", say.Count(needed, "vote"), able))
		}
	}
	revive := harmless("restart", say.New("start it again with its data and its nodes.conf, or open its bus port"))
	if running(n) != nil {
		revive = harmless("open-bus", say.New("it is running: open its bus port in both directions"))
	}
	d.find("failed-node", lesson, problem, append(evidence, d.sighting(n)...), append(d.doWithout(n), revive, d.reintroduce(n))...)
}

// running is the node at the address where it has answered, or nil.
func running(n *procedure.Node) *procedure.Node {
	if n != nil && (n.View == nil || n.Elsewhere != nil) {
		return n.Elsewhere
	}
	return n
}

func (d *doctor) sighting(n *procedure.Node) []say.Message {
	switch at := running(n); {
	case at == nil:
		return nil
	case d.live:
		return []say.Message{say.New("it answers at %s, and has %v", at.String(), say.Count(at.Keys, "key"))}
	default:
		return []say.Message{say.New("it wrote one of these lists, and is at %s", at.String())}
	}
}

// reintroduce has each node that misses n meet it. Gossip would not do: it
// corrects the address only of a node that is suspected, and noaddr is not.
func (d *doctor) reintroduce(n *procedure.Node) Step {
	var commands []string
	for _, v := range d.trusted() {
		if v.Flagged(n.ID, roster.Missed) {
			commands = append(commands, d.redisCLI(running(v.writer), meet(running(n))))
		}
	}
	if running(n) != nil {
		return harmless("meet", say.New("tell the nodes that miss it where it is now"), commands...)
	}
	return harmless("meet", say.New("if it runs at another address (CLUSTER MYID there gives %s...), tell each node that misses it", n.ID[:min(8, len(n.ID))]), commands...)
}

// doWithout lists the ways to give a node up. There is none for one that is known to run.
func (d *doctor) doWithout(n *procedure.Node) []Step {
	forget := d.tool("del-node", idWord(n))
	replicas := d.soundReplicasOf(n)
	switch {
	case running(n) != nil:
		return nil
	case len(n.Slots) == 0:
		return []Step{destructive("forget", say.New("only if it is gone for good, have every node forget it"),
			say.New("no key that clients can read; if it does run, it is reset and its copy is deleted"), forget)}
	case len(replicas) > 0:
		best := slices.MaxFunc(replicas, func(a, b *procedure.Node) int { return a.Keys - b.Keys })
		cost := say.New("the writes that %s had not received are lost, which is all of them if it never synced", best.String())
		if d.live && best.View != nil {
			cost = say.New("%v; it has %v", cost, say.Count(best.Keys, "key"))
		}
		return []Step{destructive("takeover", say.New("only if it is gone for good, promote its replica without a vote"), cost, d.redisCLI(best, "CLUSTER FAILOVER TAKEOVER"))}
	}
	return []Step{destructive("abandon", say.New("only if it is gone for good, with no working replica, give its slots to another master"),
		say.New("every key in its %v is lost; if it comes back, it deletes them", say.Count(n.SlotCount(), "slot")), d.tool("fix", "--force"), forget)}
}
