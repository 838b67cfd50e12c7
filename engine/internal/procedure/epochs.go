package procedure

import (
	"errors"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

// The target of a move takes its new epoch without a vote. If the source ever
// claims the slot in a higher one, if only in a message that is still on its
// way, the target gives the slot back and deletes the keys. So a slot is handed
// over only when the target is sure to outbid the source, and nothing that the
// source has yet to hear can make it take a new epoch.

// epochHazard says why the source's epoch could yet beat that of one of the
// other masters, which must have answered. It is zero if it could not.
func epochHazard(source *Node, others []*Node) say.Message {
	for _, n := range others {
		knows := func(e roster.Entry) bool { return e.ConfigEpoch >= source.ConfigEpoch }
		switch line := source.lineFor(n.ID); {
		case n.ID == source.ID:
		case n.ConfigEpoch == source.ConfigEpoch:
			return say.New("%s and %s share epoch %d", source, n, n.ConfigEpoch)
		case !slices.ContainsFunc(n.View.Entries, knows):
			return say.New("%s has not heard of epoch %d, which %s has", n, source.ConfigEpoch, source)
		case line != nil && n.ConfigEpoch > source.ConfigEpoch && line.ConfigEpoch <= source.ConfigEpoch:
			// On its way up it may have shared the source's epoch, and said so.
			return say.New("%s has not heard of epoch %d, which %s has", source, n.ConfigEpoch, n)
		}
	}
	return say.Message{}
}

// reachHazard says if the source has lost touch with the target. The target's
// replica may then be elected in the very epoch that the target takes unheard,
// and be deposed by it when it returns.
func reachHazard(source, target *Node) say.Message {
	if line := source.lineFor(target.ID); line != nil && line.Flags.Has(roster.PFail|roster.Fail) {
		return say.New("%s does not hear from %s", source, target)
	}
	return say.Message{}
}

// awaitEpochs waits until no master in others makes the move's handover unsafe.
func (o *Operator) awaitEpochs(m move, others []*Node) error {
	told := false
	hazard, err := o.poll(o.Now().Add(gossipPatience), func() (say.Message, error) {
		hazard, err := o.findHazard(m, others)
		if !hazard.IsZero() && !told {
			told = true
			o.tell("waiting for gossip: %s", hazard)
		}
		return hazard, err
	})
	if err == nil && !hazard.IsZero() {
		return say.Errorf("%s, so handing a slot over could lose its keys; can they reach each other's bus ports?", hazard)
	}
	return err
}

// findHazard asks the source and the others afresh.
func (o *Operator) findHazard(m move, others []*Node) (say.Message, error) {
	var now []*Node
	for _, n := range append([]*Node{m.from}, others...) {
		fresh, err := Look(o, n.Addr)
		if err != nil {
			return say.Message{}, say.Errorf("%s: %w", n, err)
		}
		// One that has given its last slot away is a replica by now.
		if fresh.Addr = n.Addr; n == m.from || fresh.IsMaster() {
			now = append(now, fresh)
		}
	}
	if hazard := reachHazard(now[0], m.to); !hazard.IsZero() {
		return hazard, nil
	}
	return epochHazard(now[0], now[1:]), nil
}

// prepare comes before a move opens its first slot, so that a refusal leaves nothing to repair.
func (o *Operator) prepare(s *Survey, m move) error {
	return o.awaitEpochs(m, slices.DeleteFunc(s.Masters(), func(n *Node) bool { return n == m.from }))
}

// awaitReplicas waits until the replicas, which cannot be told of a move, have
// heard of it. One that has not would defend the source's claim as soon as the
// source took a new epoch, and the target would delete the keys.
func (o *Operator) awaitReplicas(s *Survey, moves []move) error {
	deadline := o.Now().Add(gossipPatience)
	for _, n := range s.Where(func(n *Node) bool { return n.View != nil && !n.IsMaster() }) {
		warning, err := o.poll(deadline, func() (none say.Message, err error) {
			fresh, err := Look(o, n.Addr)
			switch {
			case errors.Is(err, client.ErrInterrupted):
				return none, err
			case err == nil && slices.ContainsFunc(moves, fresh.missed):
				return say.New("%s has not heard of the move; move no more slots until it has", n), nil
			}
			return none, nil
		})
		if err != nil {
			return err
		}
		if !warning.IsZero() {
			o.Tell(warning)
		}
	}
	return nil
}

// missed reports whether n still takes the source for the owner of a moved slot.
func (n *Node) missed(m move) bool {
	line := n.lineFor(m.from.ID)
	return line != nil && slices.ContainsFunc(m.slots, line.Owns)
}
