package lua

import (
	"iter"
	"math"
	"math/bits"
)

// Len is #t: an index that holds a value while the next does not, found by bisection.
func (t *Table) Len() int {
	present, absent := 0, len(t.array)
	if absent == 0 || t.array[absent-1] != nil {
		for present, absent = absent, absent+1; t.Item(absent) != nil; present, absent = absent, 2*absent {
			if absent > math.MaxInt32/2 {
				return t.firstBorder()
			}
		}
	}
	t.state.Work(bits.Len(uint(absent)) / valuesPerStep)
	for absent-present > 1 {
		if middle := (present + absent) / 2; t.Item(middle) == nil {
			absent = middle
		} else {
			present = middle
		}
	}
	return present
}

func (t *Table) firstBorder() (length int) {
	for t.Item(length+1) != nil {
		t.state.Work(1)
		length++
	}
	return length
}

// after returns the first entry beyond a place. Its key is nil at the end.
func (t *Table) after(place int) (next int, key, value Value) {
	for next = place + 1; next < len(t.array)+len(t.nodes) && value == nil; next++ {
		value = *t.at(next)
	}
	t.state.Work(1 + (next-place)/valuesPerStep)
	if next--; value == nil {
		return next, nil, nil
	} else if next < len(t.array) {
		return next, float64(next + 1), value
	}
	return next, t.nodes[next-len(t.array)].key, value
}

// All goes through the entries in the order of pairs.
func (t *Table) All() iter.Seq2[Value, Value] {
	return func(yield func(key, value Value) bool) {
		for place, key, value := t.after(-1); key != nil && yield(key, value); {
			place, key, value = t.after(place)
		}
	}
}
