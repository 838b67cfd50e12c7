// Package timing keeps the records of how long commands took: a histogram for
// each, the slow log, and the latency monitor's spikes. It has no clock.
package timing

import (
	"math"
	"math/bits"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Buckets are 64 ns wide up to 2 µs. From there each doubling has 16 of them,
// so a percentile is at most 6% too low.
const (
	finestBits = 6
	steps      = 16
	stepBits   = 4
)

// Histogram counts times. The zero value is empty.
type Histogram struct{ counts []int64 }

// Add counts calls that each took that long.
func (h *Histogram) Add(took time.Duration, calls int64) {
	units := uint64(took) >> finestBits
	shift := max(0, bits.Len64(units)-stepBits-1)
	bucket := shift*steps + int(units>>shift)
	if bucket >= len(h.counts) {
		h.counts = append(h.counts, make([]int64, bucket+1-len(h.counts))...)
	}
	h.counts[bucket] += calls
}

// least is the shortest time in a bucket.
func least(bucket int) time.Duration {
	shift := max(0, bucket/steps-1)
	return time.Duration(bucket-shift*steps) << (shift + finestBits)
}

// Empty reports whether nothing has been counted.
func (h *Histogram) Empty() bool { return len(h.counts) == 0 }

func (h *Histogram) total() (total int64) {
	for _, count := range h.counts {
		total += count
	}
	return total
}

// Percentile is the time that this percentage of the calls stayed within.
func (h *Histogram) Percentile(percent float64) time.Duration {
	rank := max(1, int64(math.Round(percent/100*float64(h.total()))))
	for bucket, count := range h.counts {
		if rank -= count; rank <= 0 {
			return least(bucket)
		}
	}
	return 0
}

// Write gives a command's entry in LATENCY HISTOGRAM: how many calls took less
// than 1,024 ns, twice that, and so on, wherever the count rises.
func (h *Histogram) Write(out *resp.Writer) {
	var rows resp.Writer
	var count int
	var sum, written int64
	for bucket, calls := range h.counts {
		if sum += calls; sum > written && (bucket%steps == steps-1 || bucket == len(h.counts)-1) {
			limit := least((bucket/steps + 1) * steps)
			// Redis's labels are a 128th higher, and dashboards know them: 33, 66, 132.
			rows.Int64((limit + limit/128 - 1).Microseconds())
			rows.Int64(sum)
			count, written = count+1, sum
		}
	}
	out.Map(2)
	out.Number("calls", sum)
	out.Key("histogram_usec").Map(count)
	out.Buf = append(out.Buf, rows.Buf...)
}
