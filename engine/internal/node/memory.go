package node

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// EmptyBytes is the memory of a node that holds no key, as measured.
	EmptyBytes = 64 << 10
	// memoryQuietMs is how long a node has to stay within its limit for that to be news.
	// One at its limit crosses it with every other command.
	memoryQuietMs = 5000
)

const errOutOfMemory = resp.Error("OOM command not allowed when used memory > 'maxmemory'.")

// memoryPart keeps the node within maxmemory.
type memoryPart struct {
	// full is decided before a command, and holds throughout a transaction or script.
	full bool
	peak int64
	// refusing and evicting are the spells that have been reported.
	refusing, evicting spell
}

// spell is a time in which something keeps happening.
type spell struct {
	on     bool
	lastMs int64
}

// begins notes that it happens now, and reports whether that is new.
func (s *spell) begins(nowMs int64) bool {
	was := s.on
	*s = spell{true, nowMs}
	return !was
}

// ends reports, once, that it has not happened for a while.
func (s *spell) ends(nowMs int64) bool {
	was := s.on
	s.on = was && nowMs-s.lastMs < memoryQuietMs
	return was && !s.on
}

func (n *Node) usedMemory() int64 { return EmptyBytes + n.keys.Size() }

func (n *Node) memorySettingsChanged() {
	m := &n.settings.Memory
	n.keys.SetPolicy(keyspace.Policy{Name: m.Policy, Samples: m.Samples, LogFactor: m.LFULogFactor, DecayMinutes: m.LFUDecayMinutes, Random: n.host.Rand()})
	n.keys.memory.full = n.keys.memory.full && m.Max > 0
}

// memoryLimit is zero if there is none. A replica leaves eviction to its master, so that both hold the same keys.
func (n *Node) memoryLimit() int64 {
	if n.settings.Memory.ReplicaIgnores && n.isReplica() {
		return 0
	}
	return n.settings.Memory.Max
}

// makeRoom evicts keys until the node is within its limit, or finds that it is full.
// It comes before a command, which may therefore take the node far past the limit.
func (n *Node) makeRoom() {
	if n.calls.depth > 0 || n.isLoading() {
		return
	}
	m, limit := &n.keys.memory, n.memoryLimit()
	m.full, m.peak = false, max(m.peak, n.usedMemory())
	// A pause promises that the data stands still. Writes wait for its end, and are judged then.
	for limit > 0 && !m.full && n.usedMemory() > limit && !n.writesPaused() {
		m.full = !n.evict()
	}
	if m.full && m.refusing.begins(n.nowMs) {
		n.events.Report(n.memoryEvent(event.MemoryFull), "%v", n.fullReason())
	}
}

func (n *Node) evict() bool {
	db, key, evicted := n.keys.Evict()
	if !evicted {
		return false
	}
	if gate, ok := n.options.Tap.(Gate); ok && !n.isReplica() {
		gate.Evicted(db, key)
	}
	if n.keys.memory.evicting.begins(n.nowMs) {
		n.events.Report(n.memoryEvent(event.Evicting), "%v, starting with %s", n.evictingReason(), resp.Quote(argv.Clip(key, argv.QuotedBytes)))
	}
	return true
}

func (n *Node) tickMemory() {
	n.makeRoom()
	n.keys.memory.evicting.ends(n.nowMs)
	if n.keys.memory.refusing.ends(n.nowMs) {
		n.events.Report(event.Event{Kind: event.MemoryFreed, Because: []event.Ref{n.events.Own(event.MemoryFull, "")}},
			"%s is no longer held back by maxmemory", n.events.Self)
	}
}

// checkMemory gives OOM. A transaction's queue takes memory too, so a full node queues nothing.
func (n *Node) checkMemory(c *call) error {
	if n.keys.memory.full && (c.flags()&spec.DenyOOM != 0 || c.client.inTransaction() && !endsTransaction(c.command) && !n.settings.Has(dialect.QueuedWhenFull)) {
		return errOutOfMemory
	}
	return nil
}

func (n *Node) memoryEvent(kind *event.Kind) event.Event {
	return event.Event{Kind: kind, Because: []event.Ref{event.Order(n.events.Self, "maxmemory")}}
}

func (n *Node) fullReason() say.Message {
	m := &n.settings.Memory
	why := say.New("it has no key left to evict")
	if m.Policy == config.NoEviction {
		why = say.New("its maxmemory-policy is noeviction")
	} else if strings.HasPrefix(m.Policy, "volatile") {
		why = say.New("%s evicts only keys with an expiry, of which it has none", m.Policy)
	}
	return say.New("%s is full, and refuses commands that need memory: it uses %s, its maxmemory is %s, and %v",
		n.events.Self, resp.HumanBytes(n.usedMemory()), resp.HumanBytes(m.Max), why)
}

func (n *Node) evictingReason() say.Message {
	m := &n.settings.Memory
	return say.New("%s has reached its maxmemory of %s, and evicts keys by %s", n.events.Self, resp.HumanBytes(m.Max), m.Policy)
}

func (n *Node) memoryStatus() status.Memory {
	m, limit := &n.keys.memory, n.memoryLimit()
	return status.Memory{Used: n.usedMemory(), Max: limit, Full: m.full, Evicting: m.evicting.on && limit > 0, Evicted: n.keys.Stats.Evicted}
}

// HeaviestSlot returns a key of the slot that takes the most memory, and that slot's share of the data. It looks at every key.
func (n *Node) HeaviestSlot() (key string, percent int64) {
	key, size := n.database(0).HeaviestSlot()
	return key, 100 * size / max(n.keys.Size(), 1)
}

func (n *Node) memoryNotes() []status.Note {
	switch s := n.memoryStatus(); {
	case s.Full:
		return []status.Note{{Says: n.fullReason(), Because: []event.Ref{n.events.Own(event.MemoryFull, "")}}}
	case s.Evicting:
		return []status.Note{{Says: n.evictingReason(), Because: []event.Ref{n.events.Own(event.Evicting, "")}}}
	}
	return nil
}
