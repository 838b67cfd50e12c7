package lab

import (
	"fmt"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/host"
)

// run is one pass through time: a world and everything that has happened in it.
type run struct {
	backend *backend
	options Options
	world   host.World
	started host.Time
	// own is the lab's own process, for its timers and random choices.
	own host.Process
	// shape is clusterShape unless a statement made something else.
	shape string
	// formedAt is when the first nodes were ready. Nothing earlier is worth showing.
	formedAt time.Duration

	// defaults are the settings of a new node.
	defaults *config.Settings

	members  members
	network  network
	clients  clients
	admin    admin
	traffic  traffic
	ledger   ledger
	log      eventLog
	messages messageLog
	verdicts verdictCache

	driver
}

func newRun(b *backend, options Options, seed uint64) *run {
	r := &run{backend: b, options: options, world: b.newWorld(seed), shape: clusterShape}
	r.world.Lock()
	defer r.world.Unlock()
	r.started = r.world.Now()
	r.own = r.world.Spawn("lab", nil, nil)
	r.watch(options.Watch)
	return r
}

func (r *run) close() {
	r.log.closed = true
	for _, worker := range r.clients.workers {
		worker.Close()
	}
	for _, m := range r.members.all {
		m.stop()
	}
	r.world.Close()
}

// shutDown has every node save what it holds.
func (r *run) shutDown() {
	r.save()
	for _, m := range r.members.all {
		if stopper, ok := m.instance.(interface{ Shutdown() error }); ok {
			if err := stopper.Shutdown(); err != nil {
				r.reportError(fmt.Errorf("%s: %w", m.name, err))
			}
		}
	}
}

func (r *run) save() {
	if r.backend.save == nil {
		return
	}
	if err := r.backend.save(r); err != nil {
		r.reportError(fmt.Errorf("the list of nodes was not saved: %w", err))
	}
}

// now is the time since the run began.
func (r *run) now() time.Duration { return r.world.Now().Sub(r.started) }

// ms converts a world's time to a view's.
func (r *run) ms(t host.Time) float64 { return millis(t.Sub(r.started)) }

func millis(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }
