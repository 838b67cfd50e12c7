// Package handover is atomic slot migration. It follows the published
// description of Valkey 9 and Redis 8.4, has not been compared with either, and
// speaks a protocol of its own.
//
// The source (export.go) asks, and the target (import.go) answers, one
// CLUSTER IMPORTSLOTS at a time:
//
//	OPEN   the target hides the slots
//	DATA   a snapshot of them (outbox.go), and then the later writes
//	LEVEL  the target takes the highest epoch, and waits for its replicas
//	LAST   the source has paused its writes; the target and its replicas now have all
//	TAKE   the source has given the slots up, and the target claims them
//
// The source alone decides, by giving the slots up in its nodes.conf. Up to
// then any failure ends the job, and nothing has changed. A target never takes
// slots on its own, so a source may resume its writes whenever it likes. An end
// that loses touch after LAST keeps its copy hidden (hold.go), and asks (doubt.go).
package handover

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/cluster"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// Server is the rest of the node.
type Server interface {
	// Keys is the cluster's one database, hidden keys included.
	Keys() *store.DB
	// SlotOf returns the slot of a write's keys, or -1 if it is no write on one slot.
	SlotOf(args [][]byte) int
	// Apply runs a write as a replica would, and passes it on.
	Apply(args [][]byte) error
	// DropSlot deletes a slot's keys, and says how many there were.
	DropSlot(slot int) int
	// Hide names the slots whose keys no command is to list. It is given nil for none.
	Hide(hidden func(slot int) bool)
	// Record passes a text to the replicas and the append-only file, for Restore.
	Record(holds string)

	PauseWrites(untilMs int64)
	ResumeWrites()
	WritesPaused() bool
	// AskReplicas has them acknowledge all that they have been sent, and returns that offset.
	AskReplicas() int64
	CountAcked(offset int64) int
}

// State is one node's migrations.
type State struct {
	host     host.Host
	settings *config.Settings
	events   event.Reporter
	cluster  *cluster.State
	server   Server

	// At most one job runs on a node, so two nodes can never wait for each other's pause.
	export *export
	intake *intake
	queue  []*export
	// history holds the latest jobs, those that run included.
	history []*job
	holds   []*hold
}

// New returns a state with no job.
func New(h host.Host, settings *config.Settings, events event.Reporter, c *cluster.State, server Server) *State {
	return &State{host: h, settings: settings, events: events, cluster: c, server: server}
}

// Exporting reports whether Feed wants the node's writes. Like Busy, it takes a nil state.
func (s *State) Exporting() bool { return s != nil && s.export != nil }

// Busy reports whether there is anything to tick or settle.
func (s *State) Busy() bool { return s != nil && (s.export != nil || len(s.queue)+len(s.holds) > 0) }

// Tick looks, ten times a second, for what makes a job hopeless, and asks about what is in doubt.
func (s *State) Tick() {
	if e := s.export; e != nil {
		e.tick()
	}
	if in := s.intake; in != nil {
		in.tick()
	}
	for _, h := range slices.Clone(s.holds) {
		s.tend(h)
	}
}

// Settle follows every input, once its writes have been fed.
func (s *State) Settle() {
	if s.intake != nil {
		s.intake.settle()
	}
	if s.export != nil {
		s.export.settle()
	}
	for s.export == nil && s.intake == nil && len(s.queue) > 0 {
		s.export, s.queue = s.queue[0], s.queue[1:]
		s.export.start()
	}
}

// Emptied comes before the node's data is flushed or replaced.
func (s *State) Emptied() {
	why := failure{says: say.New("the data of %s was flushed", s.events.Self), because: []event.Ref{event.Order(s.events.Self, "flush")}}
	if s.export != nil {
		s.export.spoil(why)
	}
	if s.intake != nil {
		s.intake.spoil(why)
	}
	// A copy that is no longer whole must never be taken for the slots' data.
	for _, h := range s.holds {
		if h.stage == whole {
			h.stage = partial
		}
	}
}

// Evicted follows a change to a key that no source asked for. If the key was
// arriving, a later write to it would make half a value.
func (s *State) Evicted(key []byte) {
	if in := s.intake; in != nil && in.Slots.Has(slot.Of(key)) {
		in.spoil(failure{says: say.New("%s had to evict a key that it had been sent", s.events.Self)})
	}
}

func (s *State) nowMs() int64 { return s.host.Now().Milli() }

// patienceMs is how long a job may get nowhere: repl-timeout.
func (s *State) patienceMs() int64 { return s.settings.Replication.TimeoutSeconds * 1000 }

func (s *State) name(id string) string {
	m, _ := s.cluster.Member(id)
	return s.events.Name(id, m.Addr)
}
