package procedure

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/client"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// Stranded is the keys that a master holds of slots that are not its own. No
// client can read them, and no command of a client's shows them.
type Stranded struct {
	Node  *Node
	Slots *slot.Set
	Keys  int
}

// Describe says it in a sentence.
func (s Stranded) Describe() say.Message {
	return say.New("%s holds %v of %v, which it does not own", s.Node.String(), say.Count(s.Keys, "key"), DescribeSlots(s.Slots))
}

// FindStranded counts each master's keys in the slots of others. A slot that is
// being moved is left out, since its keys belong on both sides.
func (s *Survey) FindStranded(c client.Caller) ([]Stranded, error) {
	return s.keysAstray(&Operator{Caller: c}, s.OpenSlots())
}

// Check is Problems and the stranded keys, which do not stand in the way of a move.
func (s *Survey) Check(c client.Caller) (problems []say.Message, err error) {
	stranded, err := s.FindStranded(c)
	problems = s.Problems()
	for _, found := range stranded {
		problems = append(problems, found.Describe())
	}
	return problems, err
}

// keysAstray asks about every slot, since a failover forgets that one was open.
func (s *Survey) keysAstray(o *Operator, except *slot.Set) (all []Stranded, err error) {
	owners := s.Owners()
	for _, n := range s.Masters() {
		var slots []int
		var commands [][]string
		for i, owner := range owners {
			if owner != n && n.Keys > 0 && !except.Has(i) {
				slots, commands = append(slots, i), append(commands, []string{"CLUSTER", "COUNTKEYSINSLOT", strconv.Itoa(i)})
			}
		}
		counts, err := o.send(n, commands...)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(counts, func(count resp.Value) bool { return count.Int > 0 }) {
			continue
		}
		// A reshard may have brought it a slot since the survey.
		now, err := Look(o, n.Addr)
		if err != nil {
			return nil, err
		}
		found := Stranded{Node: n, Slots: new(slot.Set)}
		for i, count := range counts {
			if count.Int > 0 && now.holds(slots[i]) == n.holds(slots[i]) {
				found.Slots.Add(slots[i])
				found.Keys += int(count.Int)
			}
		}
		if found.Keys > 0 {
			all = append(all, found)
		}
	}
	return all, nil
}

// holds reports whether n owns a slot, or has it open.
func (n *Node) holds(s int) bool {
	return n.Owns(s) || slices.ContainsFunc(n.Open, func(o roster.OpenSlot) bool { return o.Slot == s })
}
