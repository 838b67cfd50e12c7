package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/tracking"
)

// maxTrackedKeys bounds the table of who has read what. When it is full,
// everyone is told to forget everything.
const maxTrackedKeys = 1_000_000

// trackers tells clients when a key that they may have cached changes.
type trackers struct {
	tracking.Table[*client]
	// clients counts the trackers.
	clients int
	// flushed dates the last invalidateAll, so that FLUSHALL counts once.
	flushed [2]int64
}

// tracker is one client's CLIENT TRACKING.
type tracker struct {
	broadcast, optIn, optOut, noLoop bool
	prefixes                         []string
	// redirect is the id of the client that gets the messages, or zero.
	redirect       int64
	redirectBroken bool
	// caching is set by CLIENT CACHING, for the next command.
	caching bool
}

func (c *client) startTracking(t *tracker) {
	c.stopTracking()
	all := &c.node.services.tracking
	c.services.tracker = t
	all.clients++
	all.Follow(c, t.prefixes)
}

func (c *client) stopTracking() {
	if c.services.tracker == nil {
		return
	}
	all := &c.node.services.tracking
	all.Unfollow(c, c.services.tracker.prefixes)
	c.services.tracker = nil
	all.clients--
}

// trackKeys remembers what a tracking client has read.
func (n *Node) trackKeys(c *call) {
	all := &n.services.tracking
	if all.clients == 0 || !c.command.Is(spec.ReadOnly) || c.command.Group == "scripting" {
		return
	}
	reader := n.caller()
	if t := reader.services.tracker; t == nil || t.broadcast || t.optIn && !t.caching || t.optOut && t.caching {
		return
	}
	if all.Len() >= maxTrackedKeys {
		n.tellAllToForget()
	}
	keys := c.keys
	for _, outer := range n.calls.frames[:n.calls.depth] {
		// Redis 7.0 tracks the keys that a script declares, not those it reads.
		if outer.command.Group == "scripting" && !n.settings.Has(dialect.ScriptsActForCaller) {
			keys = outer.keys
		}
	}
	for _, key := range keys {
		all.Read(reader.id, key)
	}
}

func (n *Node) invalidate(key []byte) {
	writer := n.caller()
	for _, id := range n.services.tracking.Change(key, writer) {
		if c := n.clients.byID(id); c != nil {
			if t := c.services.tracker; t != nil && !t.broadcast && (c != writer || !t.noLoop) {
				c.sendInvalidation([]string{string(key)})
			}
		}
	}
}

func (n *Node) invalidateAll() {
	all := &n.services.tracking
	if now := [2]int64{int64(n.host.Now()), n.stats.commands.total}; all.flushed != now {
		all.flushed = now
		n.tellAllToForget()
	}
}

func (n *Node) tellAllToForget() {
	n.services.tracking.Forget()
	for _, c := range n.clients.all {
		if c.services.tracker != nil {
			c.sendInvalidation(nil)
		}
	}
}

func (n *Node) broadcastInvalidations() {
	if all := &n.services.tracking; all.Pending() {
		all.Broadcast(func(c *client) bool { return c.services.tracker.noLoop }, (*client).sendInvalidation)
	}
}

// sendInvalidation names the keys to forget. Nil means all of them.
func (c *client) sendInvalidation(keys []string) {
	t, to := c.services.tracker, c
	if t.redirect != 0 {
		to = c.node.clients.byID(t.redirect)
	}
	if to == nil {
		if t.redirectBroken = true; c.reply.RESP3 {
			c.sendAfterReply(func(out *resp.Writer) {
				out.Push(2)
				out.Number("tracking-redir-broken", t.redirect)
			})
		}
		return
	}
	// RESP2 has no way to tell a message from a reply, except to a subscriber.
	if !to.reply.RESP3 && (t.redirect == 0 || !to.subscribed()) {
		return
	}
	to.sendAfterReply(func(out *resp.Writer) {
		if out.RESP3 {
			out.Push(2)
			out.BulkString("invalidate")
		} else {
			out.Push(3)
			out.Text("message", "__redis__:invalidate")
		}
		if keys == nil {
			out.Null()
		} else {
			out.Strings(keys...)
		}
	})
}
