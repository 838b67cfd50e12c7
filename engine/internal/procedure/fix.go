package procedure

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// repair is one step of a fix.
type repair struct {
	text say.Message
	do   func() error
}

// fixer plans the repairs of one survey.
type fixer struct {
	*Operator
	survey *Survey
	owners *[slot.Count]*Node
	// strays lists, by slot, the masters that hold its keys without owning it.
	strays  map[int][]*Node
	repairs []repair
}

// Fix gives every slot one owner, with all of its keys. With force it also
// takes the slots of masters that cannot be reached, whose keys are then lost,
// unless one of them is found to be running.
func (o *Operator) Fix(seed host.Addr, force bool) (say.Message, error) {
	s, err := o.Settled(seed)
	if err != nil {
		return say.Message{}, err
	}
	if err := o.mayAbandon(s, force); err != nil {
		return say.Message{}, err
	}
	if len(s.Masters()) == 0 {
		return say.Message{}, say.Errorf("no master can be reached")
	}
	f := &fixer{Operator: o, survey: s, owners: s.Owners(), strays: map[int][]*Node{}}
	if err := f.findStrays(); err != nil {
		return say.Message{}, err
	}
	f.planYielding()
	f.planCover()
	f.planTelling()
	f.planOpen()
	f.planDisputes()
	if len(f.repairs) == 0 {
		return say.New("fix done: nothing was wrong with the slots"), nil
	}
	plan := s.losses()
	for _, r := range f.repairs {
		plan = append(plan, r.text)
	}
	if err := o.confirm(plan); err != nil {
		return say.Message{}, err
	}
	if err := o.lookAgain(seed, s); err != nil {
		return say.Message{}, err
	}
	for _, r := range f.repairs {
		o.Tell(r.text)
		if err := r.do(); err != nil {
			return say.Message{}, err
		}
	}
	_, err = o.await(seed, gossipPatience, firstDispute)
	return say.New("fix done: %v", say.Count(len(f.repairs), "repair")), err
}

func (f *fixer) plan(do func() error, format string, args ...any) {
	f.repairs = append(f.repairs, repair{say.New(format, args...), do})
}

func (f *fixer) findStrays() error {
	all, err := f.survey.keysAstray(f.Operator, new(slot.Set))
	for _, found := range all {
		for s := range found.Slots.All() {
			f.strays[s] = append(f.strays[s], found.Node)
		}
	}
	return err
}

// planYielding ends a handover of which only the target was told. It comes
// first: were the source to take a new epoch while it still claims the slot,
// the target would delete the keys.
func (f *fixer) planYielding() {
	for _, n := range f.survey.Masters() {
		for _, open := range slices.Clone(n.Open) {
			s, target := open.Slot, f.targetOf(n, open.Slot)
			if target == nil || !target.Owns(s) || f.owners[s] != target || slices.Contains(f.strays[s], n) {
				continue
			}
			f.plan(func() error { return f.do(n, setSlots([]int{s}, "NODE", target.ID)[0]...) }, "tell %s that slot %d belongs to %s", n, s, target)
			n.Open = slices.DeleteFunc(n.Open, func(o roster.OpenSlot) bool { return o.Slot == s })
		}
	}
}

// planCover gives a slot with no owner to a master that has keys of it, or else
// to the one with the fewest slots.
func (f *fixer) planCover() {
	masters := f.survey.Masters()
	smallest := slices.MinFunc(masters, func(a, b *Node) int { return a.SlotCount() - b.SlotCount() })
	gains := map[*Node]*slot.Set{}
	for s, owner := range f.owners {
		if owner != nil && owner.View != nil {
			continue
		}
		heir := smallest
		if holders := f.strays[s]; len(holders) > 0 {
			heir, f.strays[s] = holders[0], holders[1:]
		}
		if gains[heir] == nil {
			gains[heir] = new(slot.Set)
		}
		gains[heir].Add(s)
		f.owners[s] = heir
	}
	for _, n := range masters {
		if gains[n] != nil {
			f.plan(func() error { return f.claim(n, gains[n]) }, "give %s to %s", DescribeSlots(gains[n]), n)
		}
	}
}

// claim makes n the owner, in an epoch that beats any older claim.
func (f *fixer) claim(n *Node, slots *slot.Set) error {
	_, err := f.send(n, append(setSlots(slices.Collect(slots.All()), "NODE", n.ID), []string{"CLUSTER", "BUMPEPOCH"})...)
	return err
}

// planTelling names the owner to a master that is mistaken about an open slot.
// While it imports a slot it ignores gossip about it, and it takes no key of a
// slot that it believes to have no owner.
func (f *fixer) planTelling() {
	open := f.survey.OpenSlots()
	for _, dispute := range f.survey.Disputes() {
		for s := range dispute.Slots.All() {
			if n, owner := dispute.Node, f.owners[s]; open.Has(s) && n.IsMaster() && !n.Owns(s) && n != owner {
				f.plan(func() error { return f.do(n, setSlots([]int{s}, "NODE", owner.ID)[0]...) }, "tell %s that slot %d belongs to %s", n, s, owner)
			}
		}
	}
}

// planOpen completes each move that the owner has begun, and undoes any other.
func (f *fixer) planOpen() {
	open := f.survey.OpenSlots()
	var moves []move
	for s, owner := range f.owners {
		if !open.Has(s) && len(f.strays[s]) == 0 {
			continue
		}
		target := f.targetOf(owner, s)
		for _, n := range f.survey.Masters() {
			marked := slices.ContainsFunc(n.Open, func(o roster.OpenSlot) bool { return o.Slot == s })
			switch {
			case target != nil && (n == owner || n == target):
			case slices.Contains(f.strays[s], n):
				f.plan(func() error { return f.giveBack(n, owner, s) }, "return the keys of slot %d from %s to its owner, %s", s, n, owner)
			case marked:
				f.plan(func() error { return f.do(n, setSlots([]int{s}, "STABLE")[0]...) }, "close slot %d on %s", s, n)
			}
		}
		if last := len(moves) - 1; target != nil && last >= 0 && moves[last].from == owner && moves[last].to == target {
			moves[last].slots = append(moves[last].slots, s)
		} else if target != nil {
			moves = append(moves, move{owner, target, []int{s}})
		}
	}
	for _, m := range moves {
		f.plan(func() error {
			if err := f.prepare(f.survey, m); err != nil {
				return err
			}
			_, err := f.move(f.survey, m, Pace{})
			return err
		}, "finish moving %v", m.describe())
	}
}

// targetOf is the master to which the owner is migrating a slot, or nil.
func (f *fixer) targetOf(owner *Node, s int) *Node {
	i := slices.IndexFunc(owner.Open, func(o roster.OpenSlot) bool { return o.Slot == s && !o.Importing })
	if i < 0 {
		return nil
	}
	target := f.survey.ByID(owner.Open[i].PeerID)
	if target != nil && target.MasterID != "" {
		// It has been failed over, and its successor has the keys.
		target = f.survey.ByID(target.MasterID)
	}
	if target == nil || target == owner || target.View == nil || !target.IsMaster() {
		return nil
	}
	return target
}

// giveBack moves stray keys to the owner. Where both have a key, the owner's is
// the one that clients have been using, and it stays.
func (f *fixer) giveBack(n, owner *Node, s int) error {
	// A node hands out keys of another's slot only while it is importing.
	if _, err := f.send(n, setSlots([]int{s}, "STABLE")[0], setSlots([]int{s}, "IMPORTING", owner.ID)[0]); err != nil {
		return err
	}
	for {
		keys, err := f.keysIn(n, []int{s}, 1)
		if err != nil {
			return err
		}
		if len(keys[0]) == 0 {
			return f.do(n, setSlots([]int{s}, "STABLE")[0]...)
		}
		replies, err := f.send(n, f.migrate(owner, keys[0]))
		if len(replies) > 0 && strings.Contains(replies[0].Str, "BUSYKEY") {
			f.tell("%s keeps its own %q, and the copy on %s, which no client could read, is dropped", owner, keys[0][0], n)
			_, err = f.send(n, []string{"ASKING"}, []string{"DEL", keys[0][0]})
		}
		if err != nil {
			return err
		}
	}
}

// planDisputes has an owner whose claim is not accepted take a new epoch,
// which settles it.
func (f *fixer) planDisputes() {
	open, was := f.survey.OpenSlots(), f.survey.Owners()
	var bumped []*Node
	for _, dispute := range f.survey.Disputes() {
		for s := range dispute.Slots.All() {
			if owner := f.owners[s]; owner == was[s] && !open.Has(s) && !slices.Contains(bumped, owner) {
				bumped = append(bumped, owner)
				f.plan(func() error { return f.do(owner, "CLUSTER", "BUMPEPOCH") }, "raise the epoch of %s, whose claim on slot %d %s does not accept", owner, s, dispute.Node)
			}
		}
	}
}
