package store

import "slices"

// List is a sequence of strings, quick to change at both ends.
type List struct {
	// ring's length is zero or a power of two.
	ring        []string
	head, count int
	// bytes is the length of all elements.
	bytes int64
}

// Type implements Value.
func (*List) Type() string { return "list" }

// Encoding implements Value.
func (*List) Encoding() string { return "quicklist" }

// Len implements Value.
func (l *List) Len() int { return l.count }

// Clone implements Value.
func (l *List) Clone() Value { return &List{slices.Clone(l.ring), l.head, l.count, l.bytes} }

func (l *List) cell(index int) *string { return &l.ring[(l.head+index)&(len(l.ring)-1)] }

// At returns the element at an index from 0 to Len()-1.
func (l *List) At(index int) string { return *l.cell(index) }

// Replace overwrites the element at an index.
func (l *List) Replace(index int, element string) {
	l.bytes += int64(len(element) - len(l.At(index)))
	*l.cell(index) = element
}

// Insert puts an element before an index from 0 to Len().
func (l *List) Insert(index int, element string) {
	if l.count == len(l.ring) {
		l.resize(max(1, 2*l.count))
	}
	if index < l.count-index {
		l.head = (l.head - 1) & (len(l.ring) - 1)
		for i := range index {
			*l.cell(i) = l.At(i + 1)
		}
	} else {
		for i := l.count; i > index; i-- {
			*l.cell(i) = l.At(i - 1)
		}
	}
	l.count++
	l.bytes += int64(len(element))
	*l.cell(index) = element
}

// Push adds an element at the front or the back.
func (l *List) Push(front bool, element string) {
	if front {
		l.Insert(0, element)
	} else {
		l.Insert(l.count, element)
	}
}

// Pop takes an element from the front or the back of a list that has one.
func (l *List) Pop(front bool) string {
	l.count--
	cell := l.cell(l.count)
	if front {
		cell, l.head = l.cell(0), (l.head+1)&(len(l.ring)-1)
	}
	element := *cell
	*cell = ""
	l.bytes -= int64(len(element))
	if l.count < len(l.ring)/4 {
		l.resize(len(l.ring) / 2)
	}
	return element
}

// Remove deletes up to limit copies of an element, those nearest to the front
// or the back, and says how many.
func (l *List) Remove(front bool, element string, limit int) int {
	nth := func(i int) *string {
		if front {
			return l.cell(i)
		}
		return l.cell(l.count - 1 - i)
	}
	removed, reach := 0, 0
	for i := 0; i < l.count && removed < limit; i++ {
		if *nth(i) == element {
			removed, reach = removed+1, i+1
		}
	}
	// The copies gather at the end where the search began, so nothing beyond the
	// last one is touched.
	for from, to := reach-1, reach-1; from >= 0; from-- {
		if *nth(from) != element {
			*nth(to), *nth(from) = *nth(from), *nth(to)
			to--
		}
	}
	for range removed {
		l.Pop(front)
	}
	return removed
}

func (l *List) resize(size int) {
	ring := make([]string, size)
	for i := range l.count {
		ring[i] = l.At(i)
	}
	l.ring, l.head = ring, 0
}
