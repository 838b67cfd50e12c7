package node

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// wait is a blocked command.
type wait struct {
	// keys, in the client's database, are those whose change calls serve.
	keys       [][]byte
	evenIfGone bool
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

// mayBlock is false where a command has to answer at once.
func (c *call) mayBlock() bool { return !c.nested && !c.client.replaying() }

// block leaves the command unanswered, and the client's later commands unread,
// until the wait is served or expires, or someone replies and calls unblock.
func (c *call) block(w wait) {
	n, waiter := c.node, c.client
	w.command, w.args, w.keys = c.command, argv.Clone(c.args), argv.Clone(w.keys)
	waiter.wait = &w
	n.blocking.Add(waiter, waiter.db, w.keys, w.evenIfGone)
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
	w := c.wait
	if w == nil {
		return
	}
	if c.wait = nil; w.timer != nil {
		w.timer.Stop()
	}
	c.node.blocking.Remove(c, c.db, w.keys)
}

// serveBlocked offers each changed key to its waiters.
func (n *Node) serveBlocked() {
	if n.blocking.Ready() && !n.loop.busy {
		n.blocking.Serve(n.keys.Exists, n.offer)
	}
}

func (n *Node) offer(client *client, key []byte) {
	c := n.beginCall(client, client.wait.command, client.wait.args)
	defer n.endCall()
	if n.settings.Has(dialect.StreamReadsRetry) && !n.keyExists(client.db, key) {
		// The stream may have gone to another node.
		if err := n.route(c); err != nil {
			client.failWait(err)
			return
		}
	}
	n.tapStarting(c)
	if client.wait.serve(c, key) {
		client.unblock()
		n.executed(c, nil)
	}
}
