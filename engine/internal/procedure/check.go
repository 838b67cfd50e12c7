package procedure

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// Owners gives each slot to the node that claims it in the highest epoch, as
// the cluster itself will.
func (s *Survey) Owners() *[slot.Count]*Node {
	owners := new([slot.Count]*Node)
	for _, n := range s.Nodes {
		for _, r := range n.Slots {
			for i := r.First; i <= r.Last; i++ {
				if owners[i] == nil || owners[i].ConfigEpoch < n.ConfigEpoch {
					owners[i] = n
				}
			}
		}
	}
	return owners
}

// Unowned is the slots that nobody claims.
func (s *Survey) Unowned() *slot.Set {
	unowned := new(slot.Set)
	for i, owner := range s.Owners() {
		if owner == nil {
			unowned.Add(i)
		}
	}
	return unowned
}

// OpenSlots is the slots that some node is importing or migrating.
func (s *Survey) OpenSlots() *slot.Set {
	open := new(slot.Set)
	for _, n := range s.Nodes {
		for _, o := range n.Moves() {
			open.Add(o.Slot)
		}
	}
	return open
}

// Dispute is one node's mistake about who owns some slots.
type Dispute struct {
	Node  *Node
	Slots *slot.Set
}

// Disputes lists the nodes whose slot map is not what the owners say.
func (s *Survey) Disputes() (disputes []Dispute) {
	owners := s.Owners()
	for _, n := range s.Heard() {
		believed, wrong := new([slot.Count]*Node), new(slot.Set)
		for _, e := range n.View.Entries {
			owner := s.ByID(e.ID)
			for _, r := range e.Slots {
				for i := r.First; i <= r.Last; i++ {
					believed[i] = owner
				}
			}
		}
		if *believed == *owners {
			continue
		}
		for i := range slot.Count {
			if believed[i] != owners[i] {
				wrong.Add(i)
			}
		}
		disputes = append(disputes, Dispute{n, wrong})
	}
	return disputes
}

// Problems lists what stands in the way of moving slots.
func (s *Survey) Problems() (problems []say.Message) {
	for _, n := range s.Nodes {
		if n.Err != nil && len(n.Slots) > 0 {
			problems = append(problems, say.New("%s owns %s and cannot be reached: %v", n, say.Count(n.SlotCount(), "slot"), n.Err))
		}
	}
	if open := s.OpenSlots(); open.Len() > 0 {
		problems = append(problems, say.New("half moved: %v", DescribeSlots(open)))
	}
	if unowned := s.Unowned(); unowned.Len() > 0 {
		problems = append(problems, say.New("without an owner: %v", DescribeSlots(unowned)))
	}
	if disputes := s.Disputes(); len(disputes) > 0 {
		problems = append(problems, say.New("%s disagrees with the owners about %s", disputes[0].Node, DescribeSlots(disputes[0].Slots)))
	}
	return problems
}

// DescribeSlots gives "slot 7" or "12 slots (0-9, 20, 30)".
func DescribeSlots(set *slot.Set) say.Message {
	const most = 5
	ranges := set.Ranges()
	if set.Len() == 1 {
		return say.New("slot %s", ranges[0])
	}
	var texts []string
	for _, r := range ranges[:min(len(ranges), most)] {
		texts = append(texts, r.String())
	}
	if len(ranges) > most {
		texts = append(texts, "...")
	}
	return say.New("%d slots (%s)", set.Len(), strings.Join(texts, ", "))
}

// Summary describes each shard in a line.
func (s *Survey) Summary() (lines []say.Message) {
	for _, n := range s.Where((*Node).IsMaster) {
		line := say.New("%s  %s, %s", n, say.Count(n.SlotCount(), "slot"), say.Count(n.Keys, "key"))
		if n.View == nil {
			line = say.New("%s  %s, unreachable", n, say.Count(n.SlotCount(), "slot"))
		}
		if replicas := s.ReplicasOf(n); len(replicas) > 0 {
			line = say.New("%v, followed by %v", line, say.List(Names(replicas)))
		} else {
			line = say.New("%v, no replica", line)
		}
		lines = append(lines, line)
	}
	return lines
}

// knows reports whether n has finished its handshake with the node of this id.
func (n *Node) knows(id string) bool { return n.lineFor(id) != nil }

func (n *Node) lineFor(id string) *roster.Entry {
	if i := slices.IndexFunc(n.View.Entries, func(e roster.Entry) bool { return e.ID == id && !e.Flags.Has(roster.Handshake) }); i >= 0 {
		return &n.View.Entries[i]
	}
	return nil
}
