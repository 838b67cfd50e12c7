package cluster

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

// slotMap says who owns each slot. It keeps runs rather than 16,384 entries, so
// its size and the cost of walking it follow the number of masters.
type slotMap struct {
	// runs are in order, and neighbours with one owner are joined.
	runs     []run
	assigned int
	// cached lists the peers whose ranges are filled in, if they are current.
	cached  []*peer
	current bool
}

type run struct {
	slot.Range
	owner *peer
}

// find returns the index of the first run that does not end before number.
func (m *slotMap) find(number int) int {
	low, high := 0, len(m.runs)
	for low < high {
		if middle := (low + high) / 2; m.runs[middle].Last < number {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// owner returns nil for a slot that nobody has.
func (m *slotMap) owner(number int) *peer {
	if i := m.find(number); i < len(m.runs) && m.runs[i].First <= number {
		return m.runs[i].owner
	}
	return nil
}

// assign gives a range to owner, or to nobody.
func (m *slotMap) assign(r slot.Range, owner *peer) {
	// The runs that touch the range are rebuilt, so that they can be joined.
	from, to := m.find(r.First-1), min(m.find(r.Last+1)+1, len(m.runs))
	var before, after []run
	for _, old := range m.runs[from:to] {
		if lost := min(old.Last, r.Last) - max(old.First, r.First) + 1; lost > 0 {
			old.owner.slotCount -= lost
			m.assigned -= lost
		}
		if old.First < r.First {
			before = append(before, run{slot.Range{First: old.First, Last: min(old.Last, r.First-1)}, old.owner})
		}
		if old.Last > r.Last {
			after = append(after, run{slot.Range{First: max(old.First, r.Last+1), Last: old.Last}, old.owner})
		}
	}
	if owner != nil {
		before = append(before, run{r, owner})
		owner.slotCount += r.Len()
		m.assigned += r.Len()
	}
	m.runs = slices.Replace(m.runs, from, to, join(append(before, after...))...)
	m.current = false
}

func join(runs []run) []run {
	joined := runs[:0]
	for _, next := range runs {
		if last := len(joined) - 1; last >= 0 && joined[last].owner == next.owner && joined[last].Last+1 == next.First {
			joined[last].Last = next.Last
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}

// rangesOf returns a peer's slots. The slice is never changed afterwards.
func (m *slotMap) rangesOf(p *peer) []slot.Range {
	if !m.current {
		for _, cached := range m.cached {
			cached.ranges = nil
		}
		m.cached, m.current = m.cached[:0], true
		for _, r := range m.runs {
			if r.owner.ranges == nil {
				m.cached = append(m.cached, r.owner)
			}
			r.owner.ranges = append(r.owner.ranges, r.Range)
		}
	}
	return p.ranges
}

// pieces cuts claimed slots where the owner changes. An unowned piece has no owner.
func (m *slotMap) pieces(claimed *slot.Set) []run {
	var pieces []run
	for _, r := range claimed.Ranges() {
		for first := r.First; first <= r.Last; {
			piece := run{Range: slot.Range{First: first, Last: r.Last}}
			switch i := m.find(first); {
			case i == len(m.runs):
			case m.runs[i].First <= first:
				piece.Last, piece.owner = min(r.Last, m.runs[i].Last), m.runs[i].owner
			default:
				piece.Last = min(r.Last, m.runs[i].First-1)
			}
			pieces, first = append(pieces, piece), piece.Last+1
		}
	}
	return pieces
}

// slotsOf fills set with a peer's slots, and returns it.
func (s *State) slotsOf(p *peer, set *slot.Set) *slot.Set {
	*set = slot.Set{}
	for _, r := range s.slots.rangesOf(p) {
		set.AddRange(r)
	}
	return set
}

// assign changes the owner of a range whose slots all have one owner now.
func (s *State) assign(r slot.Range, owner *peer) {
	// A replica that is promoted goes on serving the same shard channels.
	if old := s.slots.owner(r.First); old != owner && old == s.myself.shardMaster() && owner != s.myself {
		for number := r.First; number <= r.Last; number++ {
			s.server.SlotLeft(number)
		}
	}
	// The mark of an unclaimed slot does not come back with the slot.
	for number := r.First; owner != nil && owner.unclaimed != nil && number <= r.Last; number++ {
		owner.unclaimed.Remove(number)
	}
	// Where masters have replicas, a new master is meant to have one too.
	if owner != nil && owner.slotCount == 0 && slices.ContainsFunc(s.peers, func(p *peer) bool { return len(p.replicas) > 0 }) {
		owner.set(roster.MigrateTo, true)
	}
	s.slots.assign(r, owner)
	s.changed()
}

func (s *State) moveSlots(from, to *peer) {
	for _, r := range s.slots.rangesOf(from) {
		s.assign(r, to)
	}
}

func single(number int) slot.Range { return slot.Range{First: number, Last: number} }
