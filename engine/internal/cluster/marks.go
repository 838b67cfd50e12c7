package cluster

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// openSlot marks one end of a slot's move. Gossip does not carry it: only the
// two nodes that an operator told know of it, and in later dialects their replicas.
type openSlot struct {
	peer      *peer
	importing bool
}

func (s *State) openSlots() []int {
	numbers := slices.Collect(maps.Keys(s.open))
	slices.Sort(numbers)
	return numbers
}

func slotOrder(node string, number int) event.Ref {
	return event.Order(node, "slot "+strconv.Itoa(number))
}

// markChange is what a claim does to a mark.
type markChange int

const (
	markStays markChange = iota
	// markFollows: the other end has failed over to the claimant.
	markFollows
	// markEnds: the slot has gone to a third shard, or has arrived.
	markEnds
	// markCompletes: the source has let go of a slot that this node imports.
	markCompletes
)

func (s *State) judgeMark(number int, claimant *peer, epoch uint64, claimed *slot.Set, won []run) markChange {
	open := s.open[number]
	heir := open.peer != claimant && sameShard(open.peer, claimant)
	switch taken := slices.ContainsFunc(won, func(piece run) bool { return piece.Has(number) }); {
	case taken && open.importing && heir:
		return markFollows
	case taken && open.importing && open.peer != claimant, taken && !open.importing && !sameShard(s.myself, claimant):
		return markEnds
	case claimed.Has(number):
	case !open.importing && heir && (open.peer.configEpoch < epoch || open.peer.is(roster.Replica)):
		return markFollows
	case open.importing && open.peer == claimant && s.myself.is(roster.Master):
		return markCompletes
	}
	return markStays
}

// reviseMarks keeps moves alive through a failover at their other end. won is what the claim has just taken.
func (s *State) reviseMarks(claimant *peer, epoch uint64, claimed *slot.Set, won []run) {
	if len(s.open) == 0 || !s.settings.Has(dialect.MarksFollowFailover) {
		return
	}
	var changed [markCompletes + 1][]int
	for _, number := range s.openSlots() {
		change := s.judgeMark(number, claimant, epoch, claimed, won)
		if change == markStays {
			continue
		}
		if changed[change], s.unsaved = append(changed[change], number), true; change == markFollows {
			s.open[number] = openSlot{claimant, s.open[number].importing}
			continue
		}
		if delete(s.open, number); change == markCompletes && s.slots.owner(number) != s.myself {
			s.assign(single(number), s.myself)
			s.outbid()
		}
	}
	me, name := s.events.Self, s.name(claimant)
	if numbers := changed[markFollows]; len(numbers) > 0 {
		s.events.Report(event.Event{Kind: event.MoveRepointed, Peer: name, Epoch: epoch, Because: append(s.whyOwns(claimant), slotOrder("", numbers[0]))},
			"%s goes on with the move of %v: the other end is now %s, the new master of that shard", me, describeSlots(numbers), name)
	}
	if numbers := changed[markEnds]; len(numbers) > 0 {
		s.events.Report(event.Event{Kind: event.MoveClosed, Peer: name, Epoch: epoch, Because: []event.Ref{s.events.Own(event.SlotsLearned, name), slotOrder("", numbers[0])}},
			"%s ends the move of %v, now owned by %s", me, describeSlots(numbers), name)
	}
	if numbers := changed[markCompletes]; len(numbers) > 0 {
		s.events.Report(event.Event{Kind: event.MoveClosed, Peer: name, Epoch: s.myself.configEpoch, Because: []event.Ref{slotOrder("", numbers[0])}},
			"%s ends its import and takes %v, which %s has stopped claiming", me, describeSlots(numbers), name)
	}
}

func describeSlots(numbers []int) say.Message {
	if len(numbers) == 1 {
		return say.New("slot %s", strconv.Itoa(numbers[0]))
	}
	return say.Count(len(numbers), "slot")
}

// MarksField is the field of a snapshot in which a new replica gets its master's marks.
const MarksField = "cluster-slot-states"

// Marks writes them as "16100<ID,7>ID,": the imports, and then the migrations.
func (s *State) Marks() string {
	var imports, migrations []byte
	for _, number := range s.openSlots() {
		if open := s.open[number]; open.importing {
			imports = append(imports, strconv.Itoa(number)+"<"+open.peer.id()+","...)
		} else {
			migrations = append(migrations, strconv.Itoa(number)+">"+open.peer.id()+","...)
		}
	}
	return string(imports) + string(migrations)
}

// AdoptMarks takes up what Marks wrote, but for moves whose other end this node does not know.
func (s *State) AdoptMarks(text string) {
	var numbers []int
	for mark := range strings.SplitSeq(text, ",") {
		at := strings.IndexAny(mark, "<>")
		number, err := roster.ParseSlot(mark[:max(at, 0)])
		if other := s.byID(mark[at+1:]); err == nil && other != nil {
			s.open[number], s.unsaved = openSlot{other, mark[at] == '<'}, true
			numbers = append(numbers, number)
		}
	}
	if master := s.myself.master; len(numbers) > 0 && master != nil {
		name := s.name(master)
		s.events.Report(event.Event{Kind: event.SetSlotCopied, Peer: name, Because: []event.Ref{slotOrder("", numbers[0])}},
			"%s learns from %s's snapshot of the move of %v", s.events.Self, name, describeSlots(numbers))
	}
}
