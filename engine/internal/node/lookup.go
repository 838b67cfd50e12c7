package node

import (
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const errNoSuchKey = resp.Error("ERR no such key")

// purpose says why a key is looked up.
type purpose int

const (
	// toRead counts a hit or a miss.
	toRead purpose = iota
	// toInspect is toRead without counting as a use of the key.
	toInspect
	toWrite
	// toList leaves no trace but the deletion of an expired key.
	toList
)

func (c *call) db() *store.DB { return c.node.database(c.client.db) }

// replayingNow reports whether the running command repeats history, in which
// a key lasts until a DEL says otherwise.
func (n *Node) replayingNow() bool { return n.caller() != nil && n.caller().replaying() }

func (n *Node) hasExpired(db *store.DB, item *store.Item) bool {
	atMs, expires := db.ExpiresMs(item)
	return expires && atMs < n.nowMs && !n.replayingNow()
}

// alreadyOver reports whether giving a key this expiry deletes it at once.
func (n *Node) alreadyOver(atMs int64) bool {
	return atMs <= n.nowMs && !n.isReplica() && !n.replayingNow()
}

func (n *Node) markUsed(item *store.Item) { item.UsedSeconds = uint32(n.nowMs / 1000) }

// lookup returns nil for a key that is missing or has expired. A master deletes
// an expired one. A replica only hides it, unless its own client writes to it.
func (n *Node) lookup(index int, key []byte, why purpose) *store.Item {
	db := n.database(index)
	item := db.Get(string(key))
	if item != nil && n.hasExpired(db, item) {
		item = nil
		if !n.writesPaused() && (!n.isReplica() || why == toWrite) {
			n.keys.expired++
			n.discard(index, key)
		}
	}
	if why == toRead || why == toInspect {
		if item != nil {
			n.keys.hits++
		} else {
			n.keys.misses++
		}
	}
	if item != nil && (why == toRead || why == toWrite) {
		n.markUsed(item)
	}
	return item
}

func (c *call) lookup(key []byte, why purpose) *store.Item {
	return c.node.lookup(c.client.db, key, why)
}

// find returns a key's value if it has type V, and nil if the key is missing.
func find[V store.Value](c *call, key []byte, why purpose) (value V, err error) {
	item := c.lookup(key, why)
	if item == nil {
		return value, nil
	}
	value, ok := item.Value.(V)
	if !ok {
		return value, errWrongType
	}
	return value, nil
}

// collection is a pointer to a list, set, sorted set or hash.
type collection[T any] interface {
	*T
	store.Value
}

// open is find that gives an empty collection for a missing key. After
// changing the collection, call keep.
func open[T any, V collection[T]](c *call, key []byte, why purpose) (V, error) {
	value, err := find[V](c, key, why)
	if value == nil {
		value = new(T)
	}
	return value, err
}

// on makes a handler that starts by opening the collection at the first key.
func on[T any, V collection[T]](why purpose, run func(*call, V) error) func(*call) error {
	return func(c *call) error {
		value, err := open[T, V](c, c.args[1], why)
		if err != nil {
			return err
		}
		return run(c, value)
	}
}

// keep records a change to a collection from open: a key exists only while its
// collection has elements.
func (c *call) keep(key []byte, value store.Value) {
	if value.Len() == 0 {
		c.remove(key)
	} else {
		c.update(key, value)
	}
}

// update gives a key that has been looked up a value, and keeps its expiry.
func (c *call) update(key []byte, value store.Value) {
	if item := c.db().Get(string(key)); item != nil {
		item.Value = value
		c.changed(key)
	} else {
		c.put(key, value)
	}
}

// put gives a key a value and no expiry.
func (c *call) put(key []byte, value store.Value) {
	c.node.markUsed(c.db().Put(string(key), value))
	c.changed(key)
}

func (c *call) remove(key []byte) {
	if c.db().Delete(string(key)) {
		c.changed(key)
	}
}

// storeResult replaces a key with a result, or deletes it if that is empty, and
// replies with the result's size.
func (c *call) storeResult(key []byte, result store.Value) error {
	if c.lookup(key, toWrite); result.Len() == 0 {
		c.remove(key)
	} else {
		c.put(key, result)
	}
	return c.count(result.Len())
}

// size is the handler of STRLEN, LLEN, SCARD, ZCARD and HLEN.
func size[V store.Value](c *call) error {
	item := c.lookup(c.args[1], toRead)
	if item == nil {
		return c.count(0)
	}
	if _, ok := item.Value.(V); !ok {
		return errWrongType
	}
	return c.count(item.Value.Len())
}

// deleteElements is HDEL, SREM and ZREM.
func deleteElements[V interface {
	store.Value
	Delete(name string) bool
}](c *call, value V) error {
	before := value.Len()
	for _, name := range c.args[2:] {
		value.Delete(string(name))
	}
	return c.shrunk(value, before)
}

// shrunk keeps the collection at the first key if it has lost elements, and
// replies with how many.
func (c *call) shrunk(value store.Value, before int) error {
	if value.Len() < before {
		c.keep(c.args[1], value)
	}
	return c.count(before - value.Len())
}

func (c *call) count(n int) error { return c.integer(int64(n)) }

func (c *call) integer(n int64) error {
	c.reply.Int64(n)
	return nil
}

func (c *call) null() error {
	c.reply.Null()
	return nil
}
