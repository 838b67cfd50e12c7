package node

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/order"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// wait is a blocked command.
type wait struct {
	// keys, in the client's database, are those whose change calls serve.
	keys [][]byte
	// serve tries again, as a new call with the same args. It replies and
	// returns true, or does nothing and returns false.
	serve func(c *call, key []byte) bool
	// deadlineMs is when expire replies instead. Zero is never.
	deadlineMs int64
	expire     func(reply *resp.Writer)

	// block fills in the rest.
	command *command
	args    [][]byte
	timer   host.Timer
}

// maxWaitMs keeps a far deadline from overflowing a time.Duration.
const maxWaitMs = 100 * 365 * 24 * 3600 * 1000

type dbKey struct {
	db  int
	key string
}

// blocking holds the clients that wait for keys, each key's in order of arrival.
type blocking struct {
	waiters map[dbKey][]*client
	ready   []dbKey
}

// mayBlock is false where a command has to answer at once.
func (c *call) mayBlock() bool { return !c.nested && !c.client.replaying() }

// block leaves the command unanswered, and the client's later commands unread,
// until the wait is served or expires, or someone replies and calls unblock.
func (c *call) block(w wait) {
	n, waiter := c.node, c.client
	w.command, w.args, w.keys = c.command, argv.Clone(c.args), argv.Clone(w.keys)
	waiter.wait = &w
	if n.blocking.waiters == nil {
		n.blocking.waiters = map[dbKey][]*client{}
	}
	for _, key := range w.keys {
		at := dbKey{waiter.db, string(key)}
		if queue := n.blocking.waiters[at]; len(queue) == 0 || queue[len(queue)-1] != waiter {
			n.blocking.waiters[at] = append(queue, waiter)
		}
	}
	if w.deadlineMs != 0 {
		w.timer = n.host.NewTimer(waiter.expireWait)
		w.timer.Reset(time.Duration(min(w.deadlineMs-n.nowMs, maxWaitMs)) * time.Millisecond)
	}
}

func (c *client) expireWait() {
	c.wait.expire(c.push())
	c.unblock()
}

// failWait answers a blocked client with an error.
func (c *client) failWait(err error) {
	c.node.writeError(c.push(), err)
	c.unblock()
}

// unblock lets a client whose blocked command has been answered go on.
func (c *client) unblock() {
	c.stopWaiting()
	c.wake()
}

func (c *client) stopWaiting() {
	w, waiters := c.wait, c.node.blocking.waiters
	if w == nil {
		return
	}
	c.wait = nil
	if w.timer != nil {
		w.timer.Stop()
	}
	for _, key := range w.keys {
		at := dbKey{c.db, string(key)}
		if waiters[at] = slices.DeleteFunc(waiters[at], func(other *client) bool { return other == c }); len(waiters[at]) == 0 {
			delete(waiters, at)
		}
	}
}

func (b *blocking) signal(db int, key []byte) {
	if len(b.waiters) > 0 && len(b.waiters[dbKey{db, string(key)}]) > 0 {
		b.ready = append(b.ready, dbKey{db, string(key)})
	}
}

func (b *blocking) signalAll(db int) {
	before := len(b.ready)
	for at := range b.waiters {
		if at.db == db {
			b.ready = append(b.ready, at)
		}
	}
	order.By(b.ready[before:], func(a, b dbKey) int { return strings.Compare(a.key, b.key) })
}

// serveBlocked offers each changed key to its waiters. Serving one may change
// more keys.
func (n *Node) serveBlocked() {
	b := &n.blocking
	for len(b.ready) > 0 {
		at := b.ready[0]
		b.ready = b.ready[1:]
		for _, client := range slices.Clone(b.waiters[at]) {
			if client.wait != nil {
				n.offer(client, []byte(at.key))
			}
		}
	}
}

func (n *Node) offer(client *client, key []byte) {
	c := n.beginCall(client, client.wait.command, client.wait.args)
	defer n.endCall()
	n.tapStarting(c)
	if client.wait.serve(c, key) {
		client.unblock()
		n.executed(c, nil)
	}
}
