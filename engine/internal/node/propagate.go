package node

import "github.com/slotscope/slotscope/engine/internal/resp"

// effects collects what one client command did, as commands for the replicas
// and the append-only file.
type effects struct {
	encoded []byte
	list    []effect
}

type effect struct {
	db int
	// end is where the command ends in encoded.
	end int
	// durable is false for what only replicas need, such as PUBLISH.
	durable bool
}

// anyDB is the database of a command that needs no SELECT before it.
const anyDB = -1

var (
	encodedMulti = resp.AppendCommand(nil, "MULTI")
	encodedExec  = resp.AppendCommand(nil, "EXEC")
)

// propagateAs propagates args in place of a command whose effect depends on
// the time or on chance. It may be called more than once.
func (c *call) propagateAs(args ...[]byte) {
	c.rewritten = true
	c.node.propagate(c.client.db, args...)
}

// keyChanged tells everyone who waits on, watches or caches a key. Changes
// that no command asked for, such as expiry, come here too.
func (n *Node) keyChanged(db int, key []byte) {
	n.stats.changes++
	n.blocking.Signal(db, key)
	n.touchKey(db, key)
	if n.keys.Hides != nil && !n.handover.applying {
		n.handover.Evicted(key)
	}
}

// databaseChanged is keyChanged for every key of a database. Call it before
// the keys are flushed or swapped.
func (n *Node) databaseChanged(db int) {
	n.stats.changes++
	n.blocking.SignalAll(db)
	if n.handover.Busy() {
		n.handover.Emptied()
	}
	n.touchDatabase(db)
}

// propagate queues a command for the replicas and the append-only file.
func (n *Node) propagate(db int, args ...[]byte) { n.queueEffect(db, true, args) }

// propagateToReplicas queues a command for the replicas alone.
func (n *Node) propagateToReplicas(db int, args ...[]byte) { n.queueEffect(db, false, args) }

func (n *Node) queueEffect(db int, durable bool, args [][]byte) {
	if n.feedsReplicas() || durable && n.feedsLog() {
		e := &n.effects
		e.encoded = resp.AppendCommand(e.encoded, args...)
		e.list = append(e.list, effect{db: db, end: len(e.encoded), durable: durable})
	}
}

// flushEffects hands the effects on. Several from one command go as a
// transaction, so that nobody ever holds half of them.
func (n *Node) flushEffects() {
	e := &n.effects
	if len(e.list) == 0 {
		return
	}
	atomic := len(e.list) > 1
	if atomic {
		n.feed(e.list[0].db, true, encodedMulti)
	}
	start := 0
	for _, one := range e.list {
		n.feed(one.db, one.durable, e.encoded[start:one.end])
		start = one.end
	}
	if atomic {
		n.feed(anyDB, true, encodedExec)
	}
	if e.encoded, e.list = e.encoded[:0], e.list[:0]; cap(e.encoded) > replyChunk {
		*e = effects{}
	}
}

func (n *Node) feed(db int, durable bool, encoded []byte) {
	if durable && n.feedsLog() {
		n.feedLog(db, encoded)
	}
	if n.feedsReplicas() {
		n.feedReplicas(db, encoded)
	}
}
