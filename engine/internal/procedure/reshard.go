package procedure

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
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
	// Method is one of Methods, or empty for the default.
	Method string
	Pace
}

// Reshard moves slots to one master.
func (o *Operator) Reshard(seed host.Addr, r Resharding) (say.Message, error) {
	if r.Method != "" && !slices.Contains(Methods, r.Method) {
		return say.Message{}, say.Errorf("the method is %s or %s, not %s", ByMigrate, Atomic, resp.Quote(r.Method))
	}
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
	if err == nil && r.Method == Atomic {
		err = o.checkAtomic(s, moves)
	}
	if err != nil {
		return say.Message{}, err
	}
	outcome, err := o.carryOut(s, moves, r.Method, r.Pace)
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

// Weight is a master's share in a rebalance, against the 1 of a master that has none.
type Weight struct {
	Node   string
	Weight float64
}

// Draining gives each of the masters the weight 0.
func Draining(masters []string) (weights []Weight) {
	for _, name := range masters {
		weights = append(weights, Weight{name, 0})
	}
	return weights
}

// Rebalance shares the slots among all masters, empty ones too, in proportion to their weights.
func (o *Operator) Rebalance(seed host.Addr, weights []Weight, pace Pace) (say.Message, error) {
	s, err := o.sound(seed)
	if err != nil {
		return say.Message{}, err
	}
	weightOf := map[*Node]float64{}
	for _, n := range s.Masters() {
		weightOf[n] = 1
	}
	for _, w := range weights {
		n, err := s.findMaster(w.Node)
		if err != nil {
			return say.Message{}, err
		}
		weightOf[n] = w.Weight
	}
	keepers := slices.DeleteFunc(s.Masters(), func(n *Node) bool { return weightOf[n] == 0 })
	if len(keepers) == 0 {
		return say.Message{}, say.Errorf("no master would be left to take the slots")
	}
	moves := evenOut(s.Masters(), keepers, weightOf)
	if len(moves) == 0 {
		return say.New("rebalance done: the slots were even already"), nil
	}
	outcome, err := o.carryOut(s, moves, ByMigrate, pace)
	return say.New("rebalance done: %v", outcome), err
}

func evenOut(masters, keepers []*Node, weightOf map[*Node]float64) (moves []move) {
	share, total, odd := map[*Node]int{}, 0.0, slot.Count
	for _, n := range keepers {
		total += weightOf[n]
	}
	for _, n := range keepers {
		share[n] = int(slot.Count * weightOf[n] / total)
		odd -= share[n]
	}
	// The odd slots stay with those who have most to spare, so fewer move.
	slices.SortStableFunc(keepers, func(a, b *Node) int { return b.SlotCount() - share[b] - a.SlotCount() + share[a] })
	for _, n := range keepers[:odd] {
		share[n]++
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
