package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// IsReplica reports the node's role.
func (s *State) IsReplica() bool { return s.myself.is(roster.Replica) }

// ChangeSlots claims unowned slots for this node, or forgets who owns slots.
// It changes all of them or none.
func (s *State) ChangeSlots(ranges []slot.Range, claim bool) error {
	var chosen slot.Set
	for _, r := range ranges {
		for number := r.First; number <= r.Last; number++ {
			switch owned := s.slots.owner(number) != nil; {
			case claim && owned:
				return resp.Errorf("ERR Slot %d is already busy", number)
			case !claim && !owned:
				return resp.Errorf("ERR Slot %d is already unassigned", number)
			case chosen.Has(number):
				return resp.Errorf("ERR Slot %d specified multiple times", number)
			}
			chosen.Add(number)
		}
	}
	var owner *peer
	if claim {
		owner = s.myself
	}
	for _, piece := range s.slots.pieces(&chosen) {
		s.assign(piece.Range, owner)
	}
	for number, open := range s.open {
		if open.importing && chosen.Has(number) {
			delete(s.open, number)
		}
	}
	return nil
}

// FlushSlots gives up all of an empty node's slots.
func (s *State) FlushSlots() error {
	if s.server.KeyCount() > 0 {
		return resp.Error("ERR DB must be empty to perform CLUSTER FLUSHSLOTS.")
	}
	s.moveSlots(s.myself, nil)
	return nil
}

// AdoptLoadedKeys accounts for keys that a master has loaded in slots that are
// not its own: it claims an unowned slot, and marks another's as importing or deletes its keys.
func (s *State) AdoptLoadedKeys() {
	if s.IsReplica() || s.server.KeyCount() == 0 {
		return
	}
	for number := range slot.Count {
		switch owner := s.slots.owner(number); {
		case owner == s.myself || s.open[number].importing || s.server.CountInSlot(number) == 0:
		case owner == nil:
			s.assign(single(number), s.myself)
		case s.settings.Has(dialect.LoadedStraysDropped):
			name := s.name(owner)
			s.events.Report(event.Event{Kind: event.KeysDropped, Peer: name, Because: []event.Ref{event.Fault(s.events.Self, "")}},
				"%s deletes %s of slot %d, which it has loaded although the slot is %s's", s.events.Self, say.Count(s.server.DropSlot(number), "key"), number, name)
		default:
			s.open[number], s.unsaved = openSlot{owner, true}, true
		}
	}
}
