package node

import (
	"maps"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
)

// maxTrackedKeys bounds the table of who has read what. When it is full,
// everyone is told to forget everything.
const maxTrackedKeys = 1_000_000

// tracking tells clients when a key that they may have cached changes. As in
// Redis, it goes by a key's name, whatever its database.
type tracking struct {
	// clients counts the trackers.
	clients int
	// readers holds the ids of those who have read each key, in order.
	readers map[string][]int64
	// broadcasters are the trackers that go by prefix.
	broadcasters []*client
	// changed holds the keys that broadcasters have yet to hear of, and who changed each.
	changed map[string]*client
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
	if t.broadcast {
		all.broadcasters = append(all.broadcasters, c)
	}
}

func (c *client) stopTracking() {
	if c.services.tracker == nil {
		return
	}
	all := &c.node.services.tracking
	c.services.tracker = nil
	all.clients--
	all.broadcasters = slices.DeleteFunc(all.broadcasters, func(other *client) bool { return other == c })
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
	if len(all.readers) >= maxTrackedKeys {
		n.tellAllToForget()
	}
	if all.readers == nil {
		all.readers = map[string][]int64{}
	}
	keys := c.keys
	for _, outer := range n.calls.frames[:n.calls.depth] {
		// Redis 7.0 tracks the keys that a script declares, not those it reads.
		if outer.command.Group == "scripting" {
			keys = outer.keys
		}
	}
	for _, key := range keys {
		ids := all.readers[string(key)]
		if i, found := slices.BinarySearch(ids, reader.id); !found {
			all.readers[string(key)] = slices.Insert(ids, i, reader.id)
		}
	}
}

func (n *Node) invalidate(key []byte) {
	all, writer := &n.services.tracking, n.caller()
	if len(all.broadcasters) > 0 {
		if all.changed == nil {
			all.changed = map[string]*client{}
		}
		// NOLOOP must not hide a change that someone else made as well.
		if earlier, again := all.changed[string(key)]; again && earlier != writer {
			all.changed[string(key)] = nil
		} else {
			all.changed[string(key)] = writer
		}
	}
	for _, id := range all.readers[string(key)] {
		if c := n.clients.byID(id); c != nil {
			if t := c.services.tracker; t != nil && !t.broadcast && (c != writer || !t.noLoop) {
				c.sendInvalidation([]string{string(key)})
			}
		}
	}
	delete(all.readers, string(key))
}

func (n *Node) invalidateAll() {
	all := &n.services.tracking
	if now := [2]int64{int64(n.host.Now()), n.stats.commands}; all.flushed != now {
		all.flushed = now
		n.tellAllToForget()
	}
}

func (n *Node) tellAllToForget() {
	n.services.tracking.readers = nil
	for _, c := range n.clients.all {
		if c.services.tracker != nil {
			c.sendInvalidation(nil)
		}
	}
}

func (n *Node) broadcastInvalidations() {
	all := &n.services.tracking
	if len(all.changed) == 0 {
		return
	}
	changed := slices.Sorted(maps.Keys(all.changed))
	for _, c := range all.broadcasters {
		t := c.services.tracker
		for _, prefix := range t.prefixes {
			keys := slices.DeleteFunc(slices.Clone(changed), func(key string) bool {
				return !strings.HasPrefix(key, prefix) || t.noLoop && all.changed[key] == c
			})
			if len(keys) > 0 {
				c.sendInvalidation(keys)
			}
		}
	}
	all.changed = nil
}

// sendInvalidation names the keys to forget. Nil means all of them.
func (c *client) sendInvalidation(keys []string) {
	t, to := c.services.tracker, c
	if t.redirect != 0 {
		to = c.node.clients.byID(t.redirect)
	}
	if to == nil {
		if t.redirectBroken = true; c.reply.RESP3 {
			c.sendAfterReply(func(out fields) {
				out.Push(2)
				out.number("tracking-redir-broken", t.redirect)
			})
		}
		return
	}
	// RESP2 has no way to tell a message from a reply, except to a subscriber.
	if !to.reply.RESP3 && (t.redirect == 0 || !to.subscribed()) {
		return
	}
	to.sendAfterReply(func(out fields) {
		if out.RESP3 {
			out.Push(2)
			out.BulkString("invalidate")
		} else {
			out.Push(3)
			out.text("message", "__redis__:invalidate")
		}
		if keys == nil {
			out.Null()
		} else {
			out.Strings(keys...)
		}
	})
}
