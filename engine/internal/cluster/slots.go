package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

// openSlot is one end of a slot's move. Gossip does not carry it: only the two
// nodes that an operator told know of it.
type openSlot struct {
	peer      *peer
	importing bool
}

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

const errTargetNotMaster = resp.Error("ERR Target node is not a master")

// OpenSlot marks a slot as on its way to, or from, the node with this id.
func (s *State) OpenSlot(number int, id string, importing bool) error {
	other := s.byID(id)
	switch mine := s.slots.owner(number) == s.myself; {
	case importing && mine:
		return resp.Errorf("ERR I'm already the owner of hash slot %d", number)
	case !importing && !mine:
		return resp.Errorf("ERR I'm not the owner of hash slot %d", number)
	case other == nil:
		return resp.Errorf("ERR I don't know about node %s", id)
	case other.is(roster.Replica):
		return errTargetNotMaster
	}
	s.open[number], s.unsaved = openSlot{other, importing}, true
	return nil
}

// CloseSlot abandons a move, wherever the keys are.
func (s *State) CloseSlot(number int) {
	delete(s.open, number)
	s.unsaved = true
}

// GiveSlot ends a move by naming the slot's owner.
func (s *State) GiveSlot(number int, id string) error {
	owner, err := s.known(id)
	me, keys := s.myself, s.server.CountInSlot(number)
	leaving := s.slots.owner(number) == me && owner != me
	switch {
	case err != nil:
		return err
	case owner.is(roster.Replica):
		return errTargetNotMaster
	case leaving && keys > 0:
		return resp.Errorf("ERR Can't assign hashslot %d to a different node while I still hold keys for this hash slot.", number)
	}
	open, isOpen := s.open[number]
	if isOpen && !open.importing && keys == 0 {
		delete(s.open, number)
	}
	s.assign(single(number), owner)
	if leaving && me.slotCount == 0 && s.settings.Cluster.AllowReplicaMigration {
		s.followWinner(owner, nil)
	}
	if owner == me && open.importing {
		// A vote for each slot would be too slow, so the new owner outbids the old alone.
		delete(s.open, number)
		s.BumpEpoch()
		// Slots that arrive in one pipeline share an announcement, and the save before it.
		s.claimDue = true
	}
	return nil
}

// AdoptLoadedKeys accounts for keys that a master has loaded in slots that are
// not its own: it claims an unowned slot, and marks another's as importing.
func (s *State) AdoptLoadedKeys() {
	if s.IsReplica() || s.server.KeyCount() == 0 {
		return
	}
	for number := range slot.Count {
		switch owner := s.slots.owner(number); {
		case owner == s.myself || s.open[number].importing || s.server.CountInSlot(number) == 0:
		case owner == nil:
			s.assign(single(number), s.myself)
		default:
			s.open[number], s.unsaved = openSlot{owner, true}, true
		}
	}
}
