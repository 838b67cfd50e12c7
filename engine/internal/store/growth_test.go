package store

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func elementsOf(l *List) (all []string) {
	for i := range l.Len() {
		all = append(all, l.At(i))
	}
	return all
}

func TestListRemoveAgreesWithASlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var l List
		for range random.IntN(12) {
			l.Push(random.IntN(2) == 0, strconv.Itoa(random.IntN(3)))
		}
		before, front, limit := elementsOf(&l), random.IntN(2) == 0, 1+random.IntN(4)
		want, left := slices.Clone(before), limit
		if !front {
			slices.Reverse(want)
		}
		for at := slices.Index(want, "0"); at >= 0 && left > 0; at = slices.Index(want, "0") {
			want, left = slices.Delete(want, at, at+1), left-1
		}
		if !front {
			slices.Reverse(want)
		}
		if removed := l.Remove(front, "0", limit); removed != limit-left || !slices.Equal(elementsOf(&l), want) {
			t.Fatalf("%v less %d from the front (%v) gave %v, want %v", before, limit, front, elementsOf(&l), want)
		}
	}
}

func TestListRemoveMovesNothingBeyondItsLastCopy(t *testing.T) {
	for _, front := range []bool{true, false} {
		var l List
		for i := range 1000 {
			l.Push(!front, strconv.Itoa(i))
		}
		before := slices.Clone(l.ring)
		l.Remove(front, "2", 1)
		written := 0
		for i := range before {
			if before[i] != l.ring[i] {
				written++
			}
		}
		if written > 3 {
			t.Errorf("removing the third element from the front (%v) wrote %d cells", front, written)
		}
	}
}

func TestRanksHoldAsRunsSplitAndGo(t *testing.T) {
	const members = 20 * runMembers
	random := rand.New(rand.NewPCG(3, 4))
	z := new(SortedSet)
	check := func() {
		t.Helper()
		z = z.Clone().(*SortedSet)
		all := slices.Concat(z.runs...)
		for range min(len(all), 50) {
			from := random.IntN(len(all))
			to := min(len(all), from+random.IntN(2*runMembers))
			if rank, _ := z.Rank(all[from].Name); rank != from || !slices.Equal(z.Range(from, to), all[from:to]) {
				t.Fatalf("of %d members, number %d has rank %d, or the range to %d is wrong", len(all), from, rank, to)
			}
		}
	}
	for i := range members {
		if z.Put(strconv.Itoa(i), random.Float64()); i%1000 == 0 {
			check()
		}
	}
	for z.Len() > 0 {
		from := random.IntN(z.Len())
		for _, m := range z.Range(from, min(z.Len(), from+2*runMembers)) {
			z.Delete(m.Name)
		}
		check()
	}
}

func TestASizeThatHoversAtAPageEdgeAllocatesNothing(t *testing.T) {
	var p paged[int]
	for i := range 3 * pageSize {
		p.push(i)
	}
	for p.count > 0 {
		hover := func() { p.push(-1); p.pop() }
		if p.count%pageSize == 0 && testing.AllocsPerRun(10, hover) > 0 {
			t.Errorf("push and pop allocate at %d", p.count)
		}
		if last := *p.at(p.count - 1); last != p.count-1 {
			t.Fatalf("element %d is %d", p.count-1, last)
		}
		p.pop()
	}
	if len(p.rest) > 0 {
		t.Errorf("%d pages are left", len(p.rest))
	}
}
