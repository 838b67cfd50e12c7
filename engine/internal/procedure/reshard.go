package procedure

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// Resharding says which slots go to one master.
type Resharding struct {
	To string
	// Slots names them. Otherwise Count are taken from the masters in From, or
	// from all others, in proportion to what each has.
	Slots *slot.Set
	Count int
	From  []string
	Pace
}

// Reshard moves slots to one master.
func (o *Operator) Reshard(seed host.Addr, r Resharding) (say.Message, error) {
	s, err := o.sound(seed)
	if err != nil {
		return say.Message{}, err
	}
	to, err := s.findMaster(r.To)
	if err != nil {
		return say.Message{}, err
	}
	sources := slices.DeleteFunc(s.Masters(), func(n *Node) bool { return n == to })
	if len(r.From) > 0 {
		if sources, err = s.findMasters(r.From); err != nil {
			return say.Message{}, err
		}
	}
	if slices.Contains(sources, to) {
		return say.Message{}, say.Errorf("%s cannot be both the source and the target", to)
	}
	moves, err := r.choose(sources, to)
	if err != nil {
		return say.Message{}, err
	}
	outcome, err := o.carryOut(s, moves, r.Pace)
	return say.New("reshard done: %v to %s", outcome, to), err
}

func (s *Survey) findMasters(names []string) (masters []*Node, err error) {
	for _, name := range names {
		n, err := s.findMaster(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(masters, n) {
			masters = append(masters, n)
		}
	}
	return masters, nil
}

func slotsOf(n *Node) (slots []int) {
	for _, r := range n.Slots {
		for s := r.First; s <= r.Last; s++ {
			slots = append(slots, s)
		}
	}
	return slots
}

func (r Resharding) choose(sources []*Node, to *Node) (moves []move, err error) {
	available := 0
	for _, n := range sources {
		available += n.SlotCount()
	}
	if r.Count > available {
		return nil, say.Errorf("the sources have only %s", say.Count(available, "slot"))
	}
	seen, taken := 0, 0
	for _, n := range sources {
		slots := slotsOf(n)
		if seen += len(slots); r.Slots != nil {
			slots = slices.DeleteFunc(slots, func(s int) bool { return !r.Slots.Has(s) })
		} else {
			// Rounding the running total makes the shares add up.
			slots = slots[:(r.Count*seen+available/2)/max(available, 1)-taken]
		}
		if taken += len(slots); len(slots) > 0 {
			moves = append(moves, move{n, to, slots})
		}
	}
	if len(moves) == 0 {
		return nil, say.Errorf("%s has those slots already", to)
	}
	return moves, nil
}

// Rebalance gives every master an even share of the slots, empty masters too,
// and the drained ones none.
func (o *Operator) Rebalance(seed host.Addr, drain []string, pace Pace) (say.Message, error) {
	s, err := o.sound(seed)
	if err != nil {
		return say.Message{}, err
	}
	drained, err := s.findMasters(drain)
	if err != nil {
		return say.Message{}, err
	}
	keepers := slices.DeleteFunc(s.Masters(), func(n *Node) bool { return slices.Contains(drained, n) })
	if len(keepers) == 0 {
		return say.Message{}, say.Errorf("no master would be left to take the slots")
	}
	moves := evenOut(s.Masters(), keepers)
	if len(moves) == 0 {
		return say.New("rebalance done: the slots were even already"), nil
	}
	outcome, err := o.carryOut(s, moves, pace)
	return say.New("rebalance done: %v", outcome), err
}

func evenOut(masters, keepers []*Node) (moves []move) {
	// The odd slots stay with those who have most, so fewer move.
	slices.SortStableFunc(keepers, func(a, b *Node) int { return b.SlotCount() - a.SlotCount() })
	share := map[*Node]int{}
	for i, n := range keepers {
		if share[n] = slot.Count / len(keepers); i < slot.Count%len(keepers) {
			share[n]++
		}
	}
	spare := map[*Node][]int{}
	for _, n := range masters {
		spare[n] = slotsOf(n)[:max(0, n.SlotCount()-share[n])]
	}
	for _, to := range keepers {
		lacks := share[to] - to.SlotCount()
		for _, from := range masters {
			if count := min(lacks, len(spare[from])); count > 0 {
				moves = append(moves, move{from, to, spare[from][:count]})
				spare[from], lacks = spare[from][count:], lacks-count
			}
		}
	}
	return moves
}
