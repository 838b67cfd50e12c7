package lab

import (
	"time"

	"github.com/slotscope/slotscope/engine/slot"
)

const (
	bucketLength = 500 * time.Millisecond
	keptBuckets  = 1200
	// heatHalfLife is how quickly a slot's past traffic is forgotten.
	heatHalfLife = 20 * time.Second
)

// Tally counts what became of requests.
type Tally struct {
	OK        int `json:"ok"`
	Redirects int `json:"redirects"`
	Errors    int `json:"errors"`
	// Acked and Lost count acknowledged writes.
	Acked int `json:"acked"`
	Lost  int `json:"lost"`
}

func (t *Tally) add(more Tally) {
	*t = Tally{t.OK + more.OK, t.Redirects + more.Redirects, t.Errors + more.Errors, t.Acked + more.Acked, t.Lost + more.Lost}
}

// meter tallies requests over time and over slots.
type meter struct {
	totals Tally
	// buckets is a ring, by the number of the bucket since the run began.
	buckets [keptBuckets]struct {
		number int
		Tally
	}
	heat     *[slot.Count]float32
	cooledAt time.Duration
}

func (m *meter) add(now time.Duration, tally Tally) {
	m.totals.add(tally)
	number := int(now / bucketLength)
	bucket := &m.buckets[number%keptBuckets]
	if bucket.number != number {
		bucket.number, bucket.Tally = number, Tally{}
	}
	bucket.add(tally)
}

func (m *meter) warm(now time.Duration, s int) {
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

// Traffic is the tally over time.
type Traffic struct {
	// Buckets follow one another from FromMs. The last is still filling.
	FromMs   float64 `json:"from_ms"`
	BucketMs float64 `json:"bucket_ms"`
	Buckets  []Tally `json:"buckets"`
}

// Traffic returns up to the given number of the latest buckets. It covers the
// background traffic, and outside clients of a local cluster.
func (l *Lab) Traffic(buckets int) Traffic {
	defer l.lock()()
	last := int(l.run.now() / bucketLength)
	first := max(0, last+1-min(max(buckets, 1), keptBuckets))
	view := Traffic{FromMs: millis(time.Duration(first) * bucketLength), BucketMs: millis(bucketLength), Buckets: make([]Tally, last+1-first)}
	for i := range view.Buckets {
		if bucket := l.run.traffic.buckets[(first+i)%keptBuckets]; bucket.number == first+i {
			view.Buckets[i] = bucket.Tally
		}
	}
	return view
}

// SlotLoad is what one slot holds and serves.
type SlotLoad struct {
	Slot int `json:"slot"`
	Keys int `json:"keys"`
	// Requests counts recent commands, with older ones fading.
	Requests float32 `json:"requests"`
}

// SlotLoads lists the slots that have keys or traffic, in order. Keys are
// counted on the owner, and only if it is a Slotscope node.
func (l *Lab) SlotLoads() []SlotLoad {
	defer l.lock()()
	r := l.run
	loads := []SlotLoad{}
	for s, owner := range r.owners() {
		load := SlotLoad{Slot: s}
		if owner != nil && owner.node != nil {
			load.Keys = owner.node.CountInSlot(s)
		}
		if heat := r.traffic.heat; heat != nil && heat[s] >= 0.25 {
			load.Requests = heat[s]
		}
		if load.Keys > 0 || load.Requests > 0 {
			loads = append(loads, load)
		}
	}
	return loads
}
