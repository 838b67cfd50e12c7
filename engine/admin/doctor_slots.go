package admin

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

func (d *doctor) unowned() {
	if slots := d.Unowned(); slots.Len() > 0 {
		// A node that was told to forget it takes no gossip about it for a minute.
		var meetings []string
		for _, v := range d.views {
			meetings = append(meetings, d.redisCLI(v.writer, meet(nil)))
		}
		d.find("unowned-slots", "full-coverage", say.New("Some slots have no owner, which by default takes the whole cluster down"),
			[]say.Message{say.New("no master claims %v", procedure.DescribeSlots(slots))},
			harmless("meet", say.New("if their master runs and was forgotten, bring it back first"), meetings...),
			destructive("fix", say.New("otherwise give them to a master, one that has keys of them if any does"),
				say.New("no key on these nodes; a master outside this list that has the slots would delete their keys on joining"), d.tool("fix", "")))
	}
}

var costOfMoving = say.New("clients are redirected while keys move")

func (d *doctor) open() {
	var evidence []say.Message
	for _, n := range d.Survey.Nodes {
		for _, o := range n.Moves() {
			peer := say.Plain(o.PeerID)
			if other := d.ByID(o.PeerID); other != nil {
				peer = say.Plain(other.String())
			} else if o.PeerID == "" {
				peer = say.New("another node")
			}
			line := say.New("%s is migrating slot %d to %v", n, o.Slot, peer)
			if o.Importing {
				line = say.New("%s is importing slot %d from %v", n, o.Slot, peer)
			}
			evidence = append(evidence, line)
		}
	}
	if len(evidence) > 0 {
		d.find("open-slots", "reshard-died", say.New("A move is unfinished: %v", procedure.DescribeSlots(d.OpenSlots())), evidence,
			harmless("wait", say.New("if a reshard is running, let it end")),
			disruptive("fix", say.New("otherwise finish the move, or undo it"), say.New("%v; of a key that is on both nodes, the copy that clients could read stays", costOfMoving), d.tool("fix", "")))
	}
}

func (d *doctor) disagreements() {
	var evidence []say.Message
	for _, dispute := range d.Disputes() {
		evidence = append(evidence, say.New("%s and the owners differ about %s", dispute.Node, procedure.DescribeSlots(dispute.Slots)))
	}
	steps := []Step{harmless("wait", say.New("give gossip a few seconds, and ask again"))}
	if len(evidence) > 0 {
		steps = append(steps, destructive("fix", say.New("have the owners assert their claims"), say.New("a second master that claims one of these slots deletes those of its keys that fix has not moved"), d.tool("fix", "")))
	}
	var meetings []string
	for _, n := range d.Heard() {
		for _, other := range d.Heard() {
			if !slices.ContainsFunc(n.View.Entries, func(e roster.Entry) bool { return e.ID == other.ID }) {
				evidence = append(evidence, say.New("%s does not know %s", n, other))
				meetings = append(meetings, d.redisCLI(n, meet(other)))
			}
		}
	}
	if len(meetings) > 0 {
		// Gossip does the rest.
		const most = 8
		steps = append(steps, harmless("meet", say.New("introduce the nodes that do not know each other"), meetings[:min(len(meetings), most)]...))
	}
	if len(evidence) > 0 {
		d.find("disagreement", "gossip", say.New("The nodes do not agree"), evidence, steps...)
	}
}

func (d *doctor) equalEpochs() {
	owners := d.owners()
	for i, n := range owners {
		equal := slices.DeleteFunc(slices.Clone(owners), func(other *procedure.Node) bool { return other.ConfigEpoch != n.ConfigEpoch })
		if len(equal) > 1 && equal[0] == owners[i] && !d.noEpochs {
			d.find("equal-epochs", "elections", say.New("Masters share a config epoch, so neither would win a disputed slot"),
				[]say.Message{say.New("%s have config epoch %d", say.List(procedure.Names(equal)), n.ConfigEpoch)},
				harmless("open-bus", say.New("open the bus ports between them: masters that reach each other settle this themselves")),
				destructive("bump", say.New("raise the epoch of one"), say.New("nothing, unless another master claims one of its slots: that one then deletes its keys of the slot"), d.redisCLI(equal[1], "CLUSTER BUMPEPOCH")))
		}
	}
}

// A master is skewed at one and a half times, or half of, an even share.
const (
	skewPercent = 50
	// skewKeys is the fewest keys for which a difference is more than chance.
	skewKeys = 1000
)

func skewed(have, total, masters int) bool {
	gap := have*masters - total
	return max(gap, -gap)*100 >= total*skewPercent
}

func (d *doctor) skew() {
	// Its repair is the same.
	if d.found("cannot-vote") {
		return
	}
	masters := d.Where(func(n *procedure.Node) bool { return n.IsMaster() && d.sound(n) })
	var evidence []say.Message
	for _, n := range masters {
		if skewed(n.SlotCount(), slot.Count, len(masters)) && d.Unowned().Len() == 0 && len(masters) >= len(d.owners()) {
			evidence = append(evidence, say.New("%s has %s, and an even share is %d", n, say.Count(n.SlotCount(), "slot"), slot.Count/len(masters)))
		}
	}
	if len(evidence) > 0 {
		d.find("slot-skew", "scaling-out", say.New("The slots are unevenly shared"), evidence, disruptive("rebalance", say.New("even them out"), costOfMoving, d.tool("rebalance", "")))
		return
	}
	total := 0
	for _, n := range masters {
		if total += n.Keys; n.View == nil {
			return
		}
	}
	for _, n := range masters {
		if total >= skewKeys && skewed(n.Keys, total, len(masters)) {
			evidence = append(evidence, say.New("%s has %s, and an even share is %d", n, say.Count(n.Keys, "key"), total/len(masters)))
		}
	}
	if len(evidence) > 0 {
		heaviest := slices.MaxFunc(masters, func(a, b *procedure.Node) int { return a.Keys - b.Keys })
		d.find("key-skew", "hot-tag", say.New("The slots are even, and the keys are not"), evidence,
			harmless("scan", say.New("look for a hash tag that gathers too many keys"), d.redisCLI(heaviest, "--scan | slotscope keys -")))
	}
}
