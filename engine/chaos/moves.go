package chaos

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
)

// shuffle is a round of a run that is all slot moves, back to back, while bus
// links between pairs of nodes come and go. Such a cut fails nobody over, so no
// loss has an excuse, and it leaves nodes with different news of each move.
func (p *planner) shuffle(t *trial) []string {
	switch {
	case !t.holds("idle"):
		return []string{pick(p, p.heal, p.healPair, func() string { return "interrupt" })(), p.moment()}
	case !t.holds("open-slots 0"):
		return []string{"start fix", p.untilIdle()}
	case p.IntN(8) == 0:
		return []string{pick(p, p.latency, p.stall, p.heal, func() string { return "restart " + p.victim() })(), p.moment()}
	case p.IntN(3) == 0:
		return pick(p, p.crossing, p.crossing, p.bounce)()
	}
	var steps []string
	// The last source is the likeliest target: its epoch then rises past that of
	// the slot that it gave away.
	from, to := p.master(), pick(p, p.master(), p.lastFrom, p.lastFrom)
	byHand := p.IntN(2) == 0
	number := slot.Of(pick(p, append(restingTags, hotTag)...))
	if byHand {
		number = p.emptySlotOf(from)
	}
	from = p.ownerOf(number)
	if to == "" || to == from {
		to = p.any(func(n lab.Node) bool { return n.Slots > 0 && n.Name != from })
	}
	for range p.IntN(3) {
		steps = append(steps, p.cutPair(to, pick(p, p.lastTo, pick(p, p.nodes...).Name)))
	}
	if byHand {
		steps = append(steps, onceIdle(moveByHand(number, from, to)))
	} else {
		steps = append(steps, fmt.Sprintf("start reshard slots %d to %s%s", number, to, pick(p, "", "", " batch=1 pace=5ms")), p.untilIdle())
	}
	p.lastFrom, p.lastTo = from, to
	for range p.IntN(3) {
		steps = append(steps, p.moment(), p.healPair())
	}
	return steps
}

// crossing aims at the moment when news is most uneven. A slot leaves a master
// while some node cannot hear its target. Then that master, out of touch with
// the target, gains a slot and so an epoch.
func (p *planner) crossing() []string {
	tags := p.Perm(len(restingTags))
	first, second := slot.Of(restingTags[tags[0]]), slot.Of(restingTags[tags[1]])
	from := p.ownerOf(first)
	to := p.any(func(n lab.Node) bool { return n.Slots > 0 && n.Name != from })
	third := p.any(func(n lab.Node) bool { return n.Slots > 0 && n.Name != from && n.Name != to })
	witness := p.any(func(n lab.Node) bool { return n.Role == lab.Replica && n.Master != to })
	gained := p.emptySlotOf(third)
	p.cuts = nil
	steps := []string{
		"heal", p.moment(), p.cutPair(to, witness), fmt.Sprintf("start reshard slots %d to %s", first, to), "wait until idle within 6s",
		p.cutPair(from, to),
	}
	if owner := p.ownerOf(gained); owner != from {
		steps = append(steps, onceIdle(moveByHand(gained, owner, from)))
	}
	steps = append(steps, p.moment(), p.healPair(), p.moment())
	if p.IntN(2) == 0 {
		steps = append(steps, fmt.Sprintf("start reshard slots %d to %s", second, to), p.untilIdle())
	}
	return steps
}

// bounce sends a slot away and straight back, to a master that cannot hear of
// the epoch in which it left.
func (p *planner) bounce() []string {
	number := slot.Of(pick(p, restingTags...))
	home := p.ownerOf(number)
	away := p.any(func(n lab.Node) bool { return n.Slots > 0 && n.Name != home })
	p.cuts = nil
	return []string{
		"heal", p.moment(), p.cutPair(away, home),
		fmt.Sprintf("start reshard slots %d to %s", number, away), fmt.Sprintf("start reshard slots %d to %s", number, home), p.untilIdle(),
	}
}

// onceIdle drops a step that would meet another move, as the book forbids.
func onceIdle(step string) string { return "expect idle and open-slots 0\n" + step }

// moveByHand is one step, so that shrinking cannot turn it into a wrong way to
// move a slot. The slot is empty: Redis can lose the keys of a move by hand
// (docs/chaos.md). What counts is that it raises the target's epoch.
func moveByHand(number int, from, to string) string {
	return strings.NewReplacer("SLOT_", fmt.Sprint("CLUSTER SETSLOT ", number), "FROM", from, "TO", to).Replace(
		"TO> SLOT_ IMPORTING $FROM\nFROM> SLOT_ MIGRATING $TO\nTO> SLOT_ NODE $TO\nFROM> SLOT_ NODE $TO")
}

func (p *planner) ownerOf(number int) string {
	if owner := ownerIn(p.slots, number); owner != "" {
		return owner
	}
	return p.master()
}

func ownerIn(runs []lab.SlotRun, number int) string {
	return runs[slices.IndexFunc(runs, func(run lab.SlotRun) bool { return run.Has(number) })].Owner
}

// emptySlotOf picks a slot in which no key is ever written, the master's if it can.
func (p *planner) emptySlotOf(master string) int {
	used := new(slot.Set)
	for _, tag := range append(restingTags, hotTag) {
		used.Add(slot.Of(tag))
	}
	for i := range appKeys + 1 {
		used.Add(slot.Of(fmt.Sprint("app:", i)))
	}
	const tries = 20
	for i := 0; ; i++ {
		if number := p.IntN(slot.Count); !used.Has(number) && (i >= tries || ownerIn(p.slots, number) == master) {
			return number
		}
	}
}

func (p *planner) cutPair(a, b string) string {
	if b == "" || b == a {
		b = p.any(func(n lab.Node) bool { return n.Name != a })
	}
	p.cuts = append(p.cuts, a+" "+b)
	return "cut " + pick(p, a+" "+b, a+" "+b, a+" -> "+b, b+" -> "+a) + " bus"
}

// healPair ends one cut, mostly the oldest, so that stale news arrives before fresh.
func (p *planner) healPair() string {
	if len(p.cuts) == 0 {
		return "heal"
	}
	i := pick(p, 0, p.IntN(len(p.cuts)))
	pair := p.cuts[i]
	p.cuts = slices.Delete(p.cuts, i, i+1)
	return "heal " + pair
}

// stall freezes a node for too short a time to be noticed.
func (p *planner) stall() string {
	return fmt.Sprintf("freeze %s\n%s\nthaw %[1]s", p.victim(), p.moment())
}

func (p *planner) moment() string {
	return fmt.Sprintf("wait %dms", 1+p.IntN(pick(p, 10, 200, 1500)))
}

func (p *planner) untilIdle() string {
	return fmt.Sprintf("wait until idle within %dms", 1+p.IntN(pick(p, 10, 1000, 1000, 3000)))
}
