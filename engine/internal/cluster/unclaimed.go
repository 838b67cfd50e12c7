package cluster

import "github.com/slotscope/slotscope/engine/slot"

// A master that hands a slot over says so only by leaving it out of its
// messages. A node that has not yet heard the new owner keeps routing to the
// old one, but must not defend its claim: the old owner may take a higher epoch
// for some other slot, and the new one would then be told to delete its keys.

// noteUnclaimed marks the slots that are held for a master and missing from its claim.
func (s *State) noteUnclaimed(owner *peer, claimed *slot.Set) {
	owner.unclaimed = nil
	held := s.slotsOf(owner, new(slot.Set))
	for number := range held.All() {
		if claimed.Has(number) {
			continue
		}
		if owner.unclaimed == nil {
			owner.unclaimed = new(slot.Set)
		}
		owner.unclaimed.Add(number)
	}
}

// stillClaimed is the slots that are held for a master, less those that it has stopped claiming.
func (s *State) stillClaimed(owner *peer) *slot.Set {
	slots := s.slotsOf(owner, new(slot.Set))
	if owner.unclaimed != nil {
		for number := range owner.unclaimed.All() {
			slots.Remove(number)
		}
	}
	return slots
}

// contested cuts a claim into pieces that each have one owner, and that this
// owner either claims or has stopped claiming.
func (s *State) contested(claimed *slot.Set) (pieces []run) {
	for _, piece := range s.slots.pieces(claimed) {
		if piece.owner != nil && piece.owner.unclaimed != nil {
			for number, marks := piece.First, piece.owner.unclaimed; number < piece.Last; number++ {
				if marks.Has(number) != marks.Has(number+1) {
					pieces = append(pieces, run{slot.Range{First: piece.First, Last: number}, piece.owner})
					piece.First = number + 1
				}
			}
		}
		pieces = append(pieces, piece)
	}
	return pieces
}

// defended reports whether a contested piece has an owner that still claims it.
func (piece run) defended() bool {
	return piece.owner != nil && (piece.owner.unclaimed == nil || !piece.owner.unclaimed.Has(piece.First))
}
