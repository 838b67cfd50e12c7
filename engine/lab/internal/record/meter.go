package record

import (
	"time"

	"github.com/slotscope/slotscope/engine/slot"
)

const (
	// BucketLength is the time that one tally of Recent covers.
	BucketLength = 500 * time.Millisecond
	keptBuckets  = 1200
	// heatHalfLife is how quickly a slot's past traffic is forgotten.
	heatHalfLife = 20 * time.Second
)

// Tally counts what became of requests.
type Tally struct {
	OK        int
	Redirects int
	Errors    int
	// Acked and Lost count acknowledged writes.
	Acked int
	Lost  int
}

func (t *Tally) add(more Tally) {
	*t = Tally{t.OK + more.OK, t.Redirects + more.Redirects, t.Errors + more.Errors, t.Acked + more.Acked, t.Lost + more.Lost}
}

// Meter tallies requests over time and over slots.
type Meter struct {
	totals Tally
	// buckets is a ring, by the number of the bucket since the run began.
	buckets [keptBuckets]struct {
		number int
		Tally
	}
	heat     *[slot.Count]float32
	cooledAt time.Duration
}

// Add counts outcomes at a time in the run.
func (m *Meter) Add(now time.Duration, tally Tally) {
	m.totals.add(tally)
	number := int(now / BucketLength)
	bucket := &m.buckets[number%keptBuckets]
	if bucket.number != number {
		bucket.number, bucket.Tally = number, Tally{}
	}
	bucket.add(tally)
}

// Warm counts a command on a slot.
func (m *Meter) Warm(now time.Duration, s int) {
	if m.heat == nil {
		m.heat = new([slot.Count]float32)
	}
	for ; now-m.cooledAt >= heatHalfLife; m.cooledAt += heatHalfLife {
		for i := range m.heat {
			m.heat[i] /= 2
		}
	}
	m.heat[s]++
}

// Totals is the tally of the whole run.
func (m *Meter) Totals() Tally { return m.totals }

// Recent returns up to count of the latest buckets, and when the first began.
func (m *Meter) Recent(now time.Duration, count int) (from time.Duration, tallies []Tally) {
	last := int(now / BucketLength)
	first := max(0, last+1-min(max(count, 1), keptBuckets))
	tallies = make([]Tally, last+1-first)
	for i := range tallies {
		if bucket := m.buckets[(first+i)%keptBuckets]; bucket.number == first+i {
			tallies[i] = bucket.Tally
		}
	}
	return time.Duration(first) * BucketLength, tallies
}

// Heat counts the recent commands on a slot, with older ones fading.
func (m *Meter) Heat(s int) float32 {
	if m.heat == nil {
		return 0
	}
	return m.heat[s]
}
