package slot

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"
	"math/bits"
	"strconv"
)

// Range is the slots from First to Last, both included.
type Range struct {
	First int `json:"first"`
	Last  int `json:"last"`
}

// Len returns the number of slots in the range.
func (r Range) Len() int { return r.Last - r.First + 1 }

// Has reports whether the range includes slot.
func (r Range) Has(slot int) bool { return r.First <= slot && slot <= r.Last }

// String writes the range as Redis does: "0-5460", or "42" for one slot.
func (r Range) String() string {
	if r.First == r.Last {
		return strconv.Itoa(r.First)
	}
	return strconv.Itoa(r.First) + "-" + strconv.Itoa(r.Last)
}

// Split shares all slots among 1 to Count masters as `redis-cli --cluster
// create` does.
func Split(masters int) []Range {
	ranges := make([]Range, masters)
	// redis-cli counts in single precision, which moves some of the borders.
	share := float32(Count) / float32(masters)
	var cursor float32
	first := 0
	for i := range ranges {
		cursor += share
		last := int(math.Round(float64(cursor - 1)))
		if last >= Count || i == masters-1 {
			last = Count - 1
		}
		ranges[i] = Range{first, max(first, last)}
		first = ranges[i].Last + 1
	}
	return ranges
}

// Set is a set of slots, laid out as the cluster bus carries it. The zero
// value is empty.
type Set [Count / 8]byte

// Has reports whether slot is in the set.
func (s *Set) Has(slot int) bool { return s[slot/8]&(1<<(slot%8)) != 0 }

// Add puts slot in the set.
func (s *Set) Add(slot int) { s[slot/8] |= 1 << (slot % 8) }

// Remove takes slot out of the set.
func (s *Set) Remove(slot int) { s[slot/8] &^= 1 << (slot % 8) }

// AddRange puts every slot of r in the set.
func (s *Set) AddRange(r Range) {
	first, end := r.First, r.Last+1
	for ; first < end && first%8 != 0; first++ {
		s.Add(first)
	}
	for ; first < end && end%8 != 0; end-- {
		s.Add(end - 1)
	}
	if first < end {
		copy(s[first/8:end/8], everySlot)
	}
}

var everySlot = bytes.Repeat([]byte{0xff}, len(Set{}))

// Len returns the number of slots in the set.
func (s *Set) Len() int {
	n := 0
	for i := 0; i < len(s); i += 8 {
		n += bits.OnesCount64(binary.LittleEndian.Uint64(s[i:]))
	}
	return n
}

// All yields the slots in rising order.
func (s *Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, b := range s {
			for ; b != 0; b &= b - 1 {
				if !yield(i*8 + bits.TrailingZeros8(b)) {
					return
				}
			}
		}
	}
}

// Ranges returns the set as the fewest ranges, in rising order.
func (s *Set) Ranges() []Range {
	var ranges []Range
	extend := func(first, last int) {
		if n := len(ranges); n > 0 && ranges[n-1].Last == first-1 {
			ranges[n-1].Last = last
		} else {
			ranges = append(ranges, Range{first, last})
		}
	}
	for i, b := range s {
		if b == 0xff {
			extend(i*8, i*8+7)
			continue
		}
		for ; b != 0; b &= b - 1 {
			slot := i*8 + bits.TrailingZeros8(b)
			extend(slot, slot)
		}
	}
	return ranges
}
