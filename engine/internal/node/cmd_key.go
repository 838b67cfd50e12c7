package node

import (
	"bytes"
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/glob"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const errSameKey = resp.Error("ERR source and destination objects are the same")

func keyCommands() []*command {
	secondKey := spec.Keys{First: 2, Last: 2, Step: 1}
	return []*command{
		{Name: "del", Arity: -2, Flags: spec.Writes, Keys: spec.AllKeys, Run: deleteKeys,
			Usage: "key [key ...]", Summary: "Delete keys, and count those that existed."},
		{Name: "unlink", Arity: -2, Flags: spec.WritesFast, Keys: spec.AllKeys, Run: deleteKeys,
			Usage: "key [key ...]", Summary: "Delete keys, as DEL does."},
		{Name: "exists", Arity: -2, Flags: spec.ReadsFast, Keys: spec.AllKeys, Run: countExisting(toInspect),
			Usage: "key [key ...]", Summary: "Count how many of these keys exist."},
		{Name: "touch", Arity: -2, Flags: spec.ReadsFast, Keys: spec.AllKeys, Run: countExisting(toRead),
			Usage: "key [key ...]", Summary: "Mark keys as just used, and count those that exist."},
		{Name: "type", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showType,
			Usage: "key", Summary: "Name the type of a key's value."},
		{Name: "rename", Arity: 3, Flags: spec.Writes, Keys: spec.TwoKeys, Run: renameKey,
			Usage: "key newkey", Summary: "Rename a key, replacing any key of the new name."},
		{Name: "renamenx", Arity: 3, Flags: spec.WritesFast, Keys: spec.TwoKeys, Run: renameIfFree,
			Usage: "key newkey", Summary: "Rename a key unless the new name is taken."},
		{Name: "copy", Arity: -3, Flags: spec.Grows, Keys: spec.TwoKeys, Run: copyKey,
			Usage: "source destination [DB destination-db] [REPLACE]", Summary: "Copy a key's value and expiry to another key."},
		{Name: "move", Arity: 3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: moveKey,
			Usage: "key db", Summary: "Move a key to another database. A cluster has only one."},
		{Name: "keys", Arity: 2, Flags: spec.Reads, Run: listKeys,
			Usage: "pattern", Summary: "List this node's keys that match a pattern."},
		{Name: "randomkey", Arity: 1, Flags: spec.Reads, Run: randomKey,
			Summary: "Pick one of this node's keys at random."},
		{Name: "scan", Arity: -2, Flags: spec.Reads, Run: scanKeys,
			Usage: "cursor [MATCH pattern] [COUNT count] [TYPE type]", Summary: "Walk through this node's keys, a few at a time."},
		{Name: "object", Arity: -2, Summary: "Look at how a key is held.", Subcommands: []*command{
			{Name: "encoding", Arity: 3, Flags: spec.Reads, Keys: secondKey, Run: inspectKey(objectEncoding),
				Usage: "key", Summary: "Name the form in which Redis, with default settings, would hold the value."},
			{Name: "freq", Arity: 3, Flags: spec.Reads, Keys: secondKey, Run: inspectKey(objectFrequency),
				Usage: "key", Summary: "Fails as in Redis without LFU eviction, which counts uses."},
			{Name: "idletime", Arity: 3, Flags: spec.Reads, Keys: secondKey, Run: inspectKey(objectIdleTime),
				Usage: "key", Summary: "Show the seconds since the key was last used."},
			{Name: "refcount", Arity: 3, Flags: spec.Reads, Keys: secondKey, Run: inspectKey(objectReferences),
				Usage: "key", Summary: "Count the references to the value: always one, since no value is shared."},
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
			if index, failure := c.args.Int32(i); failure == nil && c.node.settings.Cluster.Enabled && index > 0 && int(index) < c.node.settings.Databases {
				toDB = int(index)
			} else if toDB, err = c.databaseArg(i); err != nil {
				return err
			}
		default:
			return argv.ErrSyntax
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
