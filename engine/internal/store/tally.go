package store

import "math/bits"

// tally turns a sorted set's runs into ranks and back in logarithmic time. It
// is a Fenwick tree over their lengths: cell i sums those from run i&(i+1) to run i.
type tally []int

// recount reuses the tally for runs that have been split or dropped.
func (t tally) recount(runs [][]Member) tally {
	t = append(t[:0], make(tally, len(runs))...)
	for i, run := range runs {
		t[i] += len(run)
		if above := i | (i + 1); above < len(t) {
			t[above] += t[i]
		}
	}
	return t
}

func (t tally) add(run, members int) {
	for ; run < len(t); run |= run + 1 {
		t[run] += members
	}
}

// before counts the members of the earlier runs.
func (t tally) before(run int) (count int) {
	for ; run > 0; run &= run - 1 {
		count += t[run-1]
	}
	return count
}

// find returns where the member of a rank lies.
func (t tally) find(rank int) (run, index int) {
	for step := 1 << bits.Len(uint(len(t))); step > 0; step /= 2 {
		if next := run + step; next <= len(t) && t[next-1] <= rank {
			run, rank = next, rank-t[next-1]
		}
	}
	return run, rank
}
