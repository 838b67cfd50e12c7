// Package sim is a world with a virtual clock, network and disks. Everything
// that happens in it follows from its seed and from the calls made to it.
package sim

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/memdisk"
)

// Start is when every simulation begins: 2025-01-01 00:00:00 UTC.
const Start host.Time = 1735689600 * 1e6

const (
	// A packet takes latency, plus up to jitter: a quiet local network.
	latency = 200 * time.Microsecond
	jitter  = 100 * time.Microsecond
	// A timer fires up to this late, as an operating system's do. It keeps
	// nodes from ticking in step for ever.
	timerSlack = 500 * time.Microsecond
)

// World implements host.World. It needs no lock, since nothing runs between calls.
type World struct {
	now    host.Time
	queue  queue
	random *rand.Rand

	processes []*process
	spawned   int
	listeners map[int]*listener
	routes    host.Routes
	watch     func(host.Packet)
	// blocked lists the connections that hold segments behind a cut.
	blocked []*conn
	// paused lists the pacers that a cut has stopped.
	paused      []*pacer
	pruneAt     int
	connections int
	segments    segmentPool
}

// New returns an empty world.
func New(seed uint64) *World {
	return &World{now: Start, random: rand.New(rand.NewPCG(seed, 0)), listeners: map[int]*listener{}}
}

// Lock does nothing.
func (w *World) Lock() {}

// Unlock does nothing.
func (w *World) Unlock() {}

// Now returns the virtual time.
func (w *World) Now() host.Time { return w.now }

// NewDisk returns an empty *memdisk.Disk.
func (w *World) NewDisk(string) (host.Disk, error) { return new(memdisk.Disk), nil }

// Watch reports each Send.
func (w *World) Watch(see func(host.Packet)) { w.watch = see }

// Run never stops in the middle of an instant, and nothing is ever scheduled
// for the present one. So the state at a given time is the same however the
// way there was divided into runs, which is what makes replay exact.
func (w *World) Run(deadline host.Time, stop func() bool) {
	for w.queue.dueBy(deadline) {
		w.now = w.queue.nextTime()
		for w.queue.dueBy(w.now) {
			item := w.queue.pop()
			item.work.happen(item.order)
		}
		if stop != nil && stop() {
			return
		}
	}
	w.now = max(w.now, deadline)
}

// Close ends every process.
func (w *World) Close() {
	for _, p := range slices.Clone(w.processes) {
		p.Kill()
	}
	w.queue = queue{}
}

func (w *World) schedule(at host.Time, what work) (order uint64) {
	return w.queue.push(max(at, w.now+1), what)
}

func (w *World) upTo(most time.Duration) time.Duration {
	return time.Duration(w.random.Int64N(int64(most)))
}

// Unsent counts the bytes that are on their way, or held up, on open connections.
func (w *World) Unsent() (size int64) {
	for _, p := range w.processes {
		for _, c := range p.conns {
			size += int64(c.unsent)
		}
	}
	return size
}
