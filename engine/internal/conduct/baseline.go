package conduct

import (
	"time"

	"github.com/slotscope/slotscope/engine/slot"
)

// Baseline is the program's traffic while nothing is wrong. It says where to aim
// a drill, and what is no storm but only the program's way.
type Baseline struct {
	// Served counts the commands that were served, and Hits those of each slot.
	Served int
	Hits   [slot.Count]int
	// Refused is the last command that was not, if there is one.
	Refused *Observation

	written, recurring slot.Set
	// firstUse holds the count of commands at each slot's first use.
	firstUse    [slot.Count]int
	first, last time.Duration
	nodes       map[string]bool
	pace        pacer
}

func newBaseline() *Baseline { return &Baseline{pace: newPacer(), nodes: map[string]bool{}} }

func (b *Baseline) see(o *Observation) {
	switch {
	case o.Kind != Request:
		return
	case o.Refusal != "":
		b.Refused = o
		return
	case b.Served == 0:
		b.first = o.At
	}
	b.Served, b.nodes[o.Node] = b.Served+1, true
	s := o.slot()
	if b.Hits[s]++; b.Hits[s] == 1 {
		b.firstUse[s] = b.Served
	} else if b.Served-b.firstUse[s] >= farApart {
		b.recurring.Add(s)
	}
	if b.last = o.At; o.Write {
		b.written.Add(s)
	}
	b.pace.see(o)
}

// Enough reports whether there is enough to aim by. A slow program is not waited for as long.
func (b *Baseline) Enough() bool {
	lasted := b.last - b.first
	return b.Served >= 60 && lasted >= 300*time.Millisecond || b.Served >= 2*enough && lasted >= 2*time.Second
}

// farApart is more commands than one piece of work spends on a key that it then leaves for good.
const farApart = 10

// Recurs reports whether the program comes back to a slot.
func (b *Baseline) Recurs(s int) bool { return b.recurring.Has(s) }

// In counts the commands for some slots.
func (b *Baseline) In(slots *slot.Set) (hits int) {
	for s := range slots.All() {
		hits += b.Hits[s]
	}
	return hits
}

func (b *Baseline) writesTo(slots *slot.Set) bool { return overlap(&b.written, slots) }

// QuickGap is shorter than any back-off, and longer than a round trip on one machine.
const QuickGap = 5 * time.Millisecond

// pace is how fast one thing is done again and again.
type pace struct {
	example     *Observation
	count       int
	first, last time.Duration
	// quick counts the repeats that came without a pause, and quickTime sums their
	// gaps. A busy machine lengthens a few gaps by much, and leaves the rest alone.
	quick     int
	quickTime time.Duration
	// inARow counts the repeats with no other key between.
	inARow int
}

func (p *pace) see(o *Observation) {
	gap := o.At - p.last
	switch {
	case p.count == 0:
		p.example, p.first = o, o.At
	case gap == 0:
		// What comes in one packet was sent before any answer, and is no retry.
		return
	case gap < QuickGap:
		p.quick, p.quickTime = p.quick+1, p.quickTime+gap
	}
	p.count, p.last = p.count+1, o.At
}

// pacer has the pace of each key.
type pacer struct {
	keys     map[string]*pace
	previous *pace
}

func newPacer() pacer { return pacer{keys: map[string]*pace{}} }

func (p *pacer) see(o *Observation) {
	row := entry(p.keys, o.key())
	if row == p.previous && o.At > row.last {
		row.inARow++
	}
	row.see(o)
	p.previous = row
}
