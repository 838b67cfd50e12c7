package lab

import (
	"maps"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/order"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	maxLedgerKeys = 200000
	// maxVersions is how many writes to one key are kept while no replica has them.
	maxVersions = 256
)

// ledger remembers the writes of the lab's clients, to find those that are
// lost. It knows nothing of replication: it looks at what the nodes hold.
type ledger struct {
	// keys holds each key's versions, oldest first.
	keys map[string][]*version
	// unanswered holds, by connection, the writes whose reply is on its way.
	unanswered map[host.Addr][]*write
	writes     int
	auditDue   bool
}

// write is one command that changed keys.
type write struct {
	order   int
	command string
	node    *member
	at      time.Duration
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

// current returns the latest of a key's versions that has this digest, or nil.
func (r *run) current(versions []*version, digest uint64) *version {
	for _, v := range slices.Backward(versions) {
		if v.is(digest, r.world.Now().Milli()) {
			return v
		}
	}
	return nil
}

// holdsWrite reports whether a node's value for the key is v, or was made from it.
func (r *run) holdsWrite(m *member, v *version) bool {
	if m.node == nil {
		return false
	}
	for held := r.current(r.ledger.keys[v.key], m.digest(v.key)); held != nil; held = held.parent {
		if held == v {
			return true
		}
	}
	return false
}

// enter records a write, given the digests that its keys had before it.
func (r *run) enter(m *member, c node.Command, before []uint64) {
	l, own := &r.ledger, r.clients.own[c.Client]
	if l.keys == nil {
		l.keys, l.unanswered = map[string][]*version{}, map[host.Addr][]*write{}
	}
	replicas := r.replicasOf(m)
	l.writes++
	w := &write{order: l.writes, command: commandText(c.Args), node: m, at: r.now()}
	for _, replica := range replicas {
		if !replica.running() || r.network.blame(m.name, replica.name) != 0 {
			w.hindrance = r.faultBetween(m.name, replica.name)
		}
	}
	for i, name := range c.Keys {
		key := string(name)
		versions := l.keys[key]
		if versions == nil && (!own || len(l.keys) >= maxLedgerKeys) {
			continue
		}
		v := &version{write: w, key: key, parent: r.current(versions, before[i])}
		v.digest, v.expiresMs = m.node.KeyDigest(0, key)
		l.keys[key] = append(r.prune(versions, v.parent, replicas), v)
	}
	if own {
		l.unanswered[c.Client] = append(l.unanswered[c.Client], w)
	}
}

// prune drops the history behind a version that every replica has. It could
// still be lost, but only with that version, which is reported in its place.
func (r *run) prune(versions []*version, latest *version, replicas []*member) []*version {
	if latest != nil && latest.parent != nil && !slices.ContainsFunc(replicas, func(m *member) bool { return !r.holdsWrite(m, latest) }) &&
		(len(replicas) > 0 || !r.network.hasCuts()) {
		for old := latest.parent; old != nil; old = old.parent {
			versions = slices.DeleteFunc(versions, func(v *version) bool { return v == old })
		}
		latest.parent = nil
	}
	if len(versions) >= maxVersions {
		versions[1].parent = nil
		versions = slices.Delete(versions, 0, 1)
	}
	return versions
}

func commandText(args [][]byte) string {
	const mostWords, mostBytes = 8, 60
	words := make([]string, min(len(args), mostWords))
	for i := range words {
		words[i] = string(args[i][:min(len(args[i]), mostBytes)])
	}
	return shorten(resp.JoinWords(words), mostBytes)
}

// acknowledge marks the writes of a connection whose client has had its replies.
func (r *run) acknowledge(conn host.Addr) {
	writes := r.ledger.unanswered[conn]
	if len(writes) == 0 {
		return
	}
	for _, w := range writes {
		w.acked = true
	}
	r.traffic.add(r.now(), Tally{Acked: len(writes)})
	delete(r.ledger.unanswered, conn)
}

// forgetWritesOn is for a flush: what is deleted on purpose is not lost.
func (r *run) forgetWritesOn(m *member) {
	maps.DeleteFunc(r.ledger.keys, func(key string, _ []*version) bool { return m.digest(key) != 0 })
}

// notice calls for an audit after whatever can take a copy of a write away.
func (l *ledger) notice(kind *event.Kind) {
	switch kind {
	case event.Promoted, event.Demoted, event.FullSync, event.Killed, event.Stopped, event.Restarted, event.Procedure:
		l.auditDue = true
	}
}

// auditIfDue reports the acknowledged writes that are gone: the master that
// serves the key lacks them, and no node that is alive could still bring them back.
func (r *run) auditIfDue() {
	if !r.ledger.auditDue || len(r.ledger.keys) == 0 {
		return
	}
	r.ledger.auditDue = false
	servers := r.owners()
	var lost []*version
	for key, versions := range r.ledger.keys {
		server := servers[slot.Of(key)]
		if server == nil || server.node == nil {
			continue
		}
		for _, v := range versions {
			if v.acked && !v.lost && !r.holdsWrite(server, v) && !r.survives(v) {
				lost = append(lost, v)
			}
		}
	}
	order.By(lost, byOrder)
	for _, v := range lost {
		if !v.lost {
			v.lost = true
			r.reportLost(v, servers[slot.Of(v.key)])
		}
	}
}

func (r *run) survives(v *version) bool {
	// Any node of another shard lacks a deleted key, which proves nothing.
	if v.is(0, r.world.Now().Milli()) {
		return v.node.role() == Master && r.holdsWrite(v.node, v)
	}
	return slices.ContainsFunc(r.members.all, func(m *member) bool { return m.digest(v.key) != 0 && r.holdsWrite(m, v) })
}
