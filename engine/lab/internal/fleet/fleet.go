// Package fleet runs the nodes, the network between them and the clients, in
// the simulator, on this machine or elsewhere, and says what is true of them.
package fleet

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Config says what a fleet tells of itself as it runs.
type Config struct {
	// OnEvent, if set, hears each event.
	OnEvent func(record.Event)
	// OnRequest, if set, hears each request of the background traffic as it ends.
	OnRequest func(*Fleet, *record.Request)
	// Explain, if set, says why a request ended as it did, while that can still be seen.
	Explain func(*Fleet, *record.Request) []record.Finding
	// Pings makes an event of every message on the cluster bus, and Watch keeps recent messages.
	Pings, Watch bool
	// Witness may be nil.
	Witness Witness
}

// Fleet is one pass through time: a world, and everything that runs in it.
type Fleet struct {
	World   host.World
	Started host.Time
	// Shape is ClusterShape unless a statement made something else.
	Shape string
	// FormedAt is when the first nodes were ready. Nothing earlier is worth showing.
	FormedAt time.Duration
	Since    Since
	// KeysMoved counts the keys that masters have taken in from other masters.
	KeysMoved int
	// MastersStopped holds each time at which a node was stopped while it claimed slots.
	MastersStopped []time.Duration
	// Cost is that of the last reshard.
	Cost Cost
	// Shift is nil unless the user is on call.
	Shift *Shift
	// OnOutsider, if set, hears each command of another program as it ends. The ledger
	// then follows that program's writes too, and is to be told which were acknowledged.
	OnOutsider func(*Member, node.Command)

	Members Members
	Network Network
	Clients Clients
	Traffic Traffic
	Admin   Admin
	Budget  Budget

	Log      *record.Log
	Messages record.Messages
	Requests record.Requests
	Meter    record.Meter
	Ledger   *record.Ledger

	backend *Backend
	options Config
	// own is the lab's own process, for its timers and random choices.
	own host.Process
	// defaults are the settings of a new node.
	defaults       *config.Settings
	verdicts       verdictCache
	owners         ownersCache
	looking, looks look
	orders         orders
	networks       []pastNetwork
	// packet is the one being shown to the witness, which saves an allocation for each.
	packet host.Packet
	// baseline holds the digest of each key that is to stay as it is.
	baseline map[string]uint64
	// warmAbove is the size beyond which a formed cluster skips its cold boot.
	warmAbove int
	// forming counts the formations that have not ended.
	forming int
	nudges  int
	// actedAt is when a statement last changed something.
	actedAt host.Time
}

// New returns a fleet in a new world. Except in the simulator, hold the
// world's lock to use it.
func New(b *Backend, options Config, seed uint64) *Fleet {
	if options.Witness == nil {
		options.Witness = nobody{}
	}
	f := &Fleet{backend: b, options: options, World: b.newWorld(seed), Shape: ClusterShape, warmAbove: 100}
	f.Members.fleet, f.Network.fleet, f.Clients.fleet, f.Traffic.fleet, f.Admin.fleet = f, f, f, f, f
	f.Budget = Budget{fleet: f, Limit: DefaultBudget()}
	f.Log = record.NewLog(f.Now, options.OnEvent, func(kind *event.Kind, e *record.Event) {
		f.nudges++
		if f.Ledger.Notice(kind); kind == event.KeysDropped {
			f.auditAfterReplicas()
		}
		options.Witness.Happened(kind, e)
	})
	f.Ledger = record.NewLedger(f.Log, &f.Meter, audited{f})
	f.World.Lock()
	defer f.World.Unlock()
	f.Started = f.World.Now()
	f.own = f.World.Spawn("lab", nil, nil)
	f.Watch(options.Watch)

	return f
}

// Nudge notes that something has happened that may end a wait.
func (f *Fleet) Nudge() { f.nudges++ }

// Nudges counts those things.
func (f *Fleet) Nudges() int { return f.nudges }

// Acted notes that a statement has changed something.
func (f *Fleet) Acted() {
	f.actedAt = f.World.Now()
	f.save()
}

// DrawCurtain hides what has happened so far from front ends.
func (f *Fleet) DrawCurtain() {
	f.Log.DrawCurtain()
	f.options.Witness.Curtain()
	f.FormedAt, f.Requests.Typed = f.Now(), nil
}

// End is Close for a back end's last fleet: nodes that are kept in a folder
// save first, and the back end is released.
func (f *Fleet) End() {
	if !f.Log.Closed() && f.backend.save != nil {
		f.shutDown()
	}
	f.Close()
	f.backend.release()
}

// Close stops every node and client, and the world.
func (f *Fleet) Close() {
	f.Log.Close()
	for _, worker := range f.Clients.workers {
		worker.Close()
	}
	for _, m := range f.Members.all {
		m.stop()
	}
	f.World.Close()
}

// shutDown has every node save what it holds.
func (f *Fleet) shutDown() {
	f.save()
	for _, m := range f.Members.all {
		if stopper, ok := m.instance.(interface{ Shutdown() error }); ok {
			if err := stopper.Shutdown(); err != nil {
				f.Log.ReportError(say.Errorf("%s: %w", m.Name, err))
			}
		}
	}
}

func (f *Fleet) save() {
	if f.backend.save == nil {
		return
	}
	if err := f.backend.save(f); err != nil {
		f.Log.ReportError(say.Errorf("the list of nodes was not saved: %w", err))
	}
}

// Now is the time since the run began.
func (f *Fleet) Now() time.Duration { return f.World.Now().Sub(f.Started) }

// Ms converts a world's time to a view's.
func (f *Fleet) Ms(t host.Time) float64 { return syntax.Millis(t.Sub(f.Started)) }
