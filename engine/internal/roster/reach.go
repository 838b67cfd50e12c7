package roster

import "slices"

// Missed is the flags of a node that the writer of the list does not reach.
const Missed = PFail | Fail | NoAddr

// Flagged reports whether the list gives the node of this id any of the flags.
func (r *Roster) Flagged(id string, flags Flags) bool {
	return slices.ContainsFunc(r.Entries, func(e Entry) bool { return e.Flags.Has(flags) && e.ID == id })
}

// ReachesNobody is true of a list whose writer misses each of several nodes.
// That says more about the writer than about them.
func (r *Roster) ReachesNobody() bool {
	peers := 0
	for _, e := range r.Entries {
		if e.Flags.Has(Myself | Handshake) {
			continue
		}
		if peers++; !e.Flags.Has(Missed) {
			return false
		}
	}
	return r.Myself() != nil && peers > 1
}
