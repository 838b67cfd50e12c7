package node

import (
	"bytes"
	"math"

	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const errSameKey = resp.Error("ERR source and destination objects are the same")

func keyCommands() []*command {
	secondKey := keySpec{first: 2, last: 2, step: 1}
	return []*command{
		{name: "del", arity: -2, flags: writes, keys: allKeys, run: deleteKeys,
			usage: "key [key ...]", summary: "Delete keys, and count those that existed."},
		{name: "unlink", arity: -2, flags: writesFast, keys: allKeys, run: deleteKeys,
			usage: "key [key ...]", summary: "Delete keys, as DEL does."},
		{name: "exists", arity: -2, flags: readsFast, keys: allKeys, run: countExisting(toInspect),
			usage: "key [key ...]", summary: "Count how many of these keys exist."},
		{name: "touch", arity: -2, flags: readsFast, keys: allKeys, run: countExisting(toRead),
			usage: "key [key ...]", summary: "Mark keys as just used, and count those that exist."},
		{name: "type", arity: 2, flags: readsFast, keys: oneKey, run: showType,
			usage: "key", summary: "Name the type of a key's value."},
		{name: "rename", arity: 3, flags: writes, keys: twoKeys, run: renameKey,
			usage: "key newkey", summary: "Rename a key, replacing any key of the new name."},
		{name: "renamenx", arity: 3, flags: writesFast, keys: twoKeys, run: renameIfFree,
			usage: "key newkey", summary: "Rename a key unless the new name is taken."},
		{name: "copy", arity: -3, flags: grows, keys: twoKeys, run: copyKey,
			usage: "source destination [DB destination-db] [REPLACE]", summary: "Copy a key's value and expiry to another key."},
		{name: "move", arity: 3, flags: writesFast, keys: oneKey, run: moveKey,
			usage: "key db", summary: "Move a key to another database. A cluster has only one."},
		{name: "keys", arity: 2, flags: reads, run: listKeys,
			usage: "pattern", summary: "List this node's keys that match a pattern."},
		{name: "randomkey", arity: 1, flags: reads, run: randomKey,
			summary: "Pick one of this node's keys at random."},
		{name: "scan", arity: -2, flags: reads, run: scanKeys,
			usage: "cursor [MATCH pattern] [COUNT count] [TYPE type]", summary: "Walk through this node's keys, a few at a time."},
		{name: "object", arity: -2, summary: "Look at how a key is held.", subcommands: []*command{
			{name: "encoding", arity: 3, flags: reads, keys: secondKey, run: inspectKey(objectEncoding),
				usage: "key", summary: "Name the form in which Redis, with default settings, would hold the value."},
			{name: "freq", arity: 3, flags: reads, keys: secondKey, run: inspectKey(objectFrequency),
				usage: "key", summary: "Fails as in Redis without LFU eviction, which counts uses."},
			{name: "idletime", arity: 3, flags: reads, keys: secondKey, run: inspectKey(objectIdleTime),
				usage: "key", summary: "Show the seconds since the key was last used."},
			{name: "refcount", arity: 3, flags: reads, keys: secondKey, run: inspectKey(objectReferences),
				usage: "key", summary: "Count the references to the value: always one, since no value is shared."},
			helpSubcommand(),
		}},
	}
}

func deleteKeys(c *call) error {
	deleted := 0
	for _, key := range c.args[1:] {
		if c.lookup(key, toWrite) != nil {
			c.remove(key)
			deleted++
		}
	}
	return c.count(deleted)
}

func countExisting(why purpose) func(*call) error {
	return func(c *call) error {
		found := 0
		for _, key := range c.args[1:] {
			if c.lookup(key, why) != nil {
				found++
			}
		}
		return c.count(found)
	}
}

func showType(c *call) error {
	if item := c.lookup(c.args[1], toInspect); item != nil {
		c.reply.Status(item.Value.Type())
	} else {
		c.reply.Status("none")
	}
	return nil
}

// transfer gives the first key's value and expiry to another key, and reports
// whether it did. The first key must exist.
func (c *call) transfer(toDB int, to []byte, replace, keepSource bool) bool {
	n, from := c.node, c.args[1]
	if n.lookup(toDB, to, toWrite) != nil && !replace {
		return false
	}
	source := c.db().Get(string(from))
	value := source.Value
	expiresMs, expires := c.db().ExpiresMs(source)
	if keepSource {
		value = value.Clone()
	} else {
		c.remove(from)
	}
	n.markUsed(n.database(toDB).Put(string(to), value))
	if expires {
		n.database(toDB).Expire(string(to), expiresMs)
	}
	c.dirty = true
	n.keyChanged(toDB, to)
	return true
}

func (c *call) rename(replace bool) (renamed bool, err error) {
	if c.lookup(c.args[1], toWrite) == nil {
		return false, errNoSuchKey
	}
	return !bytes.Equal(c.args[1], c.args[2]) && c.transfer(c.client.db, c.args[2], replace, false), nil
}

func renameKey(c *call) error {
	if _, err := c.rename(true); err != nil {
		return err
	}
	return c.ok()
}

func renameIfFree(c *call) error {
	renamed, err := c.rename(false)
	if err == nil {
		c.reply.Flag(renamed)
	}
	return err
}

func copyKey(c *call) (err error) {
	toDB, replace := c.client.db, false
	for i := 3; i < len(c.args); i++ {
		switch {
		case c.argIs(i, "replace"):
			replace = true
		case c.argIs(i, "db") && i+1 < len(c.args):
			i++
			if index, failure := c.int32Arg(i); failure == nil && c.node.settings.Cluster.Enabled && index > 0 && int(index) < c.node.settings.Databases {
				toDB = int(index)
			} else if toDB, err = c.databaseArg(i); err != nil {
				return err
			}
		default:
			return errSyntax
		}
	}
	if c.node.settings.Cluster.Enabled && toDB != 0 {
		return resp.Error("ERR Copying to another database is not allowed in cluster mode")
	}
	if toDB == c.client.db && bytes.Equal(c.args[1], c.args[2]) {
		return errSameKey
	}
	c.reply.Flag(c.lookup(c.args[1], toRead) != nil && c.transfer(toDB, c.args[2], replace, true))
	return nil
}

func moveKey(c *call) error {
	if c.node.settings.Cluster.Enabled {
		return notInCluster("MOVE")
	}
	toDB, err := c.databaseArg(2)
	if err != nil {
		return err
	}
	if toDB == c.client.db {
		return errSameKey
	}
	c.reply.Flag(c.lookup(c.args[1], toWrite) != nil && c.transfer(toDB, c.args[1], false, false))
	return nil
}

// matches is glob.Match, except that as in Redis only a lone * matches an empty name.
func matches(pattern, name string) bool {
	if name == "" {
		return pattern == "*" || pattern == ""
	}
	return pattern == "*" || glob.Match(pattern, name)
}

func listKeys(c *call) error {
	db, pattern := c.db(), string(c.args[1])
	var keys []string
	for key, item := range db.All() {
		if matches(pattern, key) && !c.node.hasExpired(db, item) {
			keys = append(keys, key)
		}
	}
	c.reply.Strings(keys...)
	return nil
}

func randomKey(c *call) error {
	db := c.db()
	if db.Len() == 0 {
		return c.null()
	}
	start := c.node.host.Rand().IntN(db.Len())
	for step := range db.Len() {
		if position := (start + step) % db.Len(); !c.node.hasExpired(db, db.ItemAt(position)) {
			c.reply.BulkString(db.NameAt(position))
			return nil
		}
	}
	return c.null()
}

func inspectKey(show func(*call, *store.Item) error) func(*call) error {
	return func(c *call) error {
		if item := c.lookup(c.args[2], toInspect); item != nil {
			return show(c, item)
		}
		return c.null()
	}
}

func objectEncoding(c *call, item *store.Item) error {
	c.reply.BulkString(item.Value.Encoding())
	return nil
}

func objectFrequency(*call, *store.Item) error {
	return resp.Error("ERR An LFU maxmemory policy is not selected, access frequency not tracked. " +
		"Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust.")
}

func objectIdleTime(c *call, item *store.Item) error {
	idleSeconds := uint32(c.node.nowMs/1000) - item.UsedSeconds
	if idleSeconds > math.MaxInt32 {
		idleSeconds = 0 // The clock has been set back.
	}
	return c.integer(int64(idleSeconds))
}

func objectReferences(c *call, _ *store.Item) error { return c.count(1) }
