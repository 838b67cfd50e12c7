package record

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

const (
	maxLedgerKeys = 200000
	// maxVersions is how many writes to one key are kept while no replica has them.
	maxVersions = 256
	// heldUp is more than any reply takes on a sound network.
	heldUp = 10 * time.Millisecond
)

// Ledger remembers the writes of the lab's clients, to find those that are
// lost. It knows nothing of replication: it looks at what the nodes hold.
type Ledger struct {
	// keys holds each key's versions, oldest first.
	keys map[string][]*version
	// unanswered holds, by connection, the writes whose reply is on its way.
	unanswered map[host.Addr][]*write
	writes     int
	auditDue   bool
	// hindered holds the writes that may not have reached a replica.
	hindered []hindered

	log   *Log
	meter *Meter
	nodes Nodes
}

// Holder is a node, as the ledger sees it. It prints as its name.
type Holder interface {
	fmt.Stringer
	// Holding returns the digest of a key's value, which is zero if there is no
	// such key. ok is false if the node's memory cannot be read.
	Holding(key string) (digest uint64, expiresMs int64, ok bool)
	IsMaster() bool
}

// Nodes is what the ledger asks about the whole cluster.
type Nodes interface {
	// NowMs is the time on the nodes' clocks.
	NowMs() int64
	Holders() []Holder
	// Servers returns the way to find the master that serves a key now, or nil.
	Servers() func(key string) Holder
	// FaultBetween returns the event of what keeps node from hearing peer, or zero.
	FaultBetween(node, peer string) int
}

// NewLedger returns a ledger that reports to a log and a meter.
func NewLedger(log *Log, meter *Meter, nodes Nodes) *Ledger {
	return &Ledger{keys: map[string][]*version{}, unanswered: map[host.Addr][]*write{}, log: log, meter: meter, nodes: nodes}
}

// Empty reports whether no key is being followed.
func (l *Ledger) Empty() bool { return len(l.keys) == 0 }

// Abandon leaves a connection's writes unacknowledged for good.
func (l *Ledger) Abandon(conn host.Addr) { delete(l.unanswered, conn) }

// ForgetWritesOn is for a flush: what is deleted on purpose is not lost.
func (l *Ledger) ForgetWritesOn(m Holder) {
	maps.DeleteFunc(l.keys, func(key string, _ []*version) bool { return has(m, key) })
}

func has(m Holder, key string) bool {
	digest, _, _ := m.Holding(key)
	return digest != 0
}

// CallForAudit follows something that may have taken a copy of a write away.
func (l *Ledger) CallForAudit() { l.auditDue = true }

// write is one command that changed keys.
type write struct {
	order   int
	command string
	node    Holder
	// at is when it ran, and answeredAt when its client heard of it.
	at, answeredAt time.Duration
	// hindrance is the event of a fault that stood between node and its replicas.
	hindrance   int
	acked, lost bool
}

// version is what a write left in one key.
type version struct {
	*write
	key string
	// parent is the version that it replaced, whose write lives on in this one.
	parent    *version
	digest    uint64
	expiresMs int64
}

func (v *version) is(digest uint64, nowMs int64) bool {
	return v.digest == digest || digest == 0 && v.expiresMs != 0 && v.expiresMs <= nowMs
}

// prune drops the history behind a version that every replica has. It could
// still be lost, but only with that version, which is reported in its place.
func (l *Ledger) prune(versions []*version, latest *version, replicas []Holder, cut bool) []*version {
	if latest != nil && latest.parent != nil && !slices.ContainsFunc(replicas, func(m Holder) bool { return !l.holdsWrite(m, latest) }) &&
		(len(replicas) > 0 || !cut) {
		for old := latest.parent; old != nil; old = old.parent {
			versions = slices.DeleteFunc(versions, func(v *version) bool { return v == old })
		}
		latest.parent = nil
	}
	return versions
}

func commandText(args [][]byte) string {
	const mostWords, mostBytes = 8, 60
	words := make([]string, min(len(args), mostWords))
	for i := range words {
		words[i] = string(args[i][:min(len(args[i]), mostBytes)])
	}
	return syntax.Shorten(resp.JoinWords(words), mostBytes)
}

// Acknowledge marks the writes of a connection whose client has had its replies.
func (l *Ledger) Acknowledge(conn host.Addr) {
	writes := l.unanswered[conn]
	if len(writes) == 0 {
		return
	}
	for _, w := range writes {
		// The two are one moment to a reader, unless the reply was held up.
		if w.acked, w.answeredAt = true, w.at; l.log.now()-w.at >= heldUp {
			w.answeredAt = l.log.now()
		}
	}
	l.meter.Add(l.log.now(), Tally{Acked: len(writes)})
	delete(l.unanswered, conn)
}

// WrittenTogether reports whether the last writes to two keys were made since a
// time, by one node in one instant: by one command, transaction or script.
func (l *Ledger) WrittenTogether(a, b string, since time.Duration) bool {
	if len(l.keys[a]) == 0 || len(l.keys[b]) == 0 {
		return false
	}
	x, y := l.keys[a][len(l.keys[a])-1], l.keys[b][len(l.keys[b])-1]
	return x.node == y.node && x.at == y.at && x.at >= since
}
