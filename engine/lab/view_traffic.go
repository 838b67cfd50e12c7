package lab

import (
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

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
	from, tallies := l.run.Meter.Recent(l.run.Now(), buckets)
	return Traffic{syntax.Millis(from), syntax.Millis(record.BucketLength), each(tallies, l.tally)}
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
	if l.blind() {
		return []SlotLoad{}
	}
	r := l.run
	loads := []SlotLoad{}
	for s, owner := range r.Owners() {
		load := SlotLoad{Slot: s}
		if owner != nil && owner.Node != nil {
			load.Keys = owner.Node.CountInSlot(s)
		}
		if heat := r.Meter.Heat(s); heat >= 0.25 {
			load.Requests = heat
		}
		if load.Keys > 0 || load.Requests > 0 {
			loads = append(loads, load)
		}
	}
	return loads
}

// Tally counts what became of requests.
type Tally struct {
	OK        int `json:"ok"`
	Redirects int `json:"redirects"`
	Errors    int `json:"errors"`
	// Acked and Lost count acknowledged writes.
	Acked int `json:"acked"`
	Lost  int `json:"lost"`
}
