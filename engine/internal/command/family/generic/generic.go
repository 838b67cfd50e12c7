// Package generic is the commands on keys of any type.
package generic

import (
	"bytes"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

const errSameKey = resp.Error("ERR source and destination objects are the same")

// Family lists the commands.
func Family() data.Family {
	return data.Family{Group: "generic", Commands: slices.Concat(keyCommands(), expireCommands(), dumpCommands(), sortCommands())}
}

func keyCommands() []*data.Command {
	secondKey := spec.Keys{First: 2, Last: 2, Step: 1}
	return []*data.Command{
		{Name: "del", Arity: -2, Flags: spec.Writes, Keys: spec.AllKeys, Run: deleteKeys,
			Summary: say.New("Delete keys, and count those that existed.")},
		{Name: "unlink", Arity: -2, Flags: spec.WritesFast, Keys: spec.AllKeys, Run: deleteKeys,
			Summary: say.New("Delete keys, as DEL does.")},
		{Name: "exists", Arity: -2, Flags: spec.ReadsFast, Keys: spec.AllKeys, Run: countExisting(keyspace.ToInspect),
			Summary: say.New("Count how many of these keys exist.")},
		{Name: "touch", Arity: -2, Flags: spec.ReadsFast, Keys: spec.AllKeys, Run: countExisting(keyspace.ToRead),
			Summary: say.New("Mark keys as just used, and count those that exist.")},
		{Name: "type", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: showType,
			Summary: say.New("Name the type of a key's value.")},
		{Name: "rename", Arity: 3, Flags: spec.Writes, Keys: spec.TwoKeys, Run: renameKey,
			Summary: say.New("Rename a key, replacing any key of the new name.")},
		{Name: "renamenx", Arity: 3, Flags: spec.WritesFast, Keys: spec.TwoKeys, Run: renameIfFree,
			Summary: say.New("Rename a key unless the new name is taken.")},
		{Name: "copy", Arity: -3, Flags: spec.Grows, Keys: spec.TwoKeys, Run: copyKey,
			Summary: say.New("Copy a key's value and expiry to another key.")},
		{Name: "move", Arity: 3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: moveKey,
			Summary: say.New("Move a key to another database. A cluster has only one.")},
		{Name: "keys", Arity: 2, Flags: spec.Reads, Run: listKeys,
			Summary: say.New("List this node's keys that match a pattern.")},
		{Name: "randomkey", Arity: 1, Flags: spec.Reads, Run: randomKey,
			Summary: say.New("Pick one of this node's keys at random.")},
		{Name: "scan", Arity: -2, Flags: spec.Reads, Run: data.ScanKeys,
			Summary: say.New("Walk through this node's keys, a few at a time.")},
		{Name: "object", Arity: -2, Summary: say.New("Look at how a key is held."), Subcommands: []*data.Command{
			{Name: "encoding", Arity: 3, Flags: spec.Reads, Keys: secondKey, Run: inspectKey(objectEncoding),
				Summary: say.New("Name the form in which Redis, with default settings, would hold the value.")},
			{Name: "freq", Arity: 3, Flags: spec.Reads, Keys: secondKey, Run: inspectKey(objectFrequency),
				Summary: say.New("Show how often the key is used, under an LFU policy.")},
			{Name: "idletime", Arity: 3, Flags: spec.Reads, Keys: secondKey, Run: inspectKey(objectIdleTime),
				Summary: say.New("Show the seconds since the key was last used.")},
			{Name: "refcount", Arity: 3, Flags: spec.Reads, Keys: secondKey, Run: inspectKey(objectReferences),
				Summary: say.New("Count the references to the value: always one, since no value is shared.")},
		}},
	}
}

func deleteKeys(c *data.Call) error {
	deleted := 0
	for _, key := range c.Args[1:] {
		if c.Lookup(key, keyspace.ToWrite) != nil {
			c.Delete(key)
			deleted++
		}
	}
	return c.Count(deleted)
}

func countExisting(why keyspace.Purpose) func(*data.Call) error {
	return func(c *data.Call) error {
		found := 0
		for _, key := range c.Args[1:] {
			if c.Lookup(key, why) != nil {
				found++
			}
		}
		return c.Count(found)
	}
}

func showType(c *data.Call) error {
	if item := c.Lookup(c.Args[1], keyspace.ToInspect); item != nil {
		c.Reply.Status(item.Value.Type())
	} else {
		c.Reply.Status("none")
	}
	return nil
}

// transfer gives the first key's value and expiry to another key, and reports
// whether it did. The first key must exist. Events are named for the verb.
func transfer(c *data.Call, verb string, toDB int, to []byte, replace bool) bool {
	keys, from := c.Keyspace, c.Args[1]
	if keys.Lookup(toDB, to, keyspace.ToWrite) != nil && !replace {
		return false
	}
	source := c.DB().GetBytes(from)
	value, use := source.Value, source.Use
	expiresMs, expires := c.DB().ExpiresMs(source)
	if verb == "copy" {
		value, use = value.Clone(), store.UseAt(c.Server.NowMs(), store.NewFrequency)
	} else {
		c.Remove(from)
	}
	keys.Database(toDB).Put(string(to), value).Use = use
	if expires {
		keys.Database(toDB).Expire(string(to), expiresMs)
	}
	c.Dirty = true
	keys.Changed(toDB, to)
	// Even in place of another, the key counts as new.
	keys.Notify(notify.New, "new", toDB, to)
	if verb != "copy" {
		c.Notify(notify.Generic, verb+"_from", from)
	}
	keys.Notify(notify.Generic, verb+"_to", toDB, to)
	return true
}

func rename(c *data.Call, replace bool) (renamed bool, err error) {
	if c.Lookup(c.Args[1], keyspace.ToWrite) == nil {
		return false, data.ErrNoSuchKey
	}
	return !bytes.Equal(c.Args[1], c.Args[2]) && transfer(c, "rename", c.Selected, c.Args[2], replace), nil
}

func renameKey(c *data.Call) error {
	if _, err := rename(c, true); err != nil {
		return err
	}
	return c.OK()
}

func renameIfFree(c *data.Call) error {
	renamed, err := rename(c, false)
	if err == nil {
		c.Reply.Flag(renamed)
	}
	return err
}

func copyKey(c *data.Call) (err error) {
	toDB, replace := c.Selected, false
	for i := 3; i < len(c.Args); i++ {
		switch {
		case c.Args.Is(i, "replace"):
			replace = true
		case c.Args.Is(i, "db") && i+1 < len(c.Args):
			i++
			if index, failure := c.Args.Int32(i); failure == nil && c.Server.Limits().Clustered && index > 0 && int(index) < c.Server.Limits().Databases {
				toDB = int(index)
			} else if toDB, err = c.DatabaseArg(i); err != nil {
				return err
			}
		default:
			return argv.ErrSyntax
		}
	}
	if c.Server.Limits().Clustered && toDB != 0 {
		return resp.Error("ERR Copying to another database is not allowed in cluster mode")
	}
	if toDB == c.Selected && bytes.Equal(c.Args[1], c.Args[2]) {
		return errSameKey
	}
	c.Reply.Flag(c.Lookup(c.Args[1], keyspace.ToRead) != nil && transfer(c, "copy", toDB, c.Args[2], replace))
	return nil
}

func moveKey(c *data.Call) error {
	if c.Server.Limits().Clustered {
		return data.NotInCluster("MOVE")
	}
	toDB, err := c.DatabaseArg(2)
	if err != nil {
		return err
	}
	if toDB == c.Selected {
		return errSameKey
	}
	c.Reply.Flag(c.Lookup(c.Args[1], keyspace.ToWrite) != nil && transfer(c, "move", toDB, c.Args[1], false))
	return nil
}

func listKeys(c *data.Call) error {
	db, pattern := c.DB(), string(c.Args[1])
	var keys []string
	for key, item := range db.All() {
		if data.Matches(pattern, key) && !c.Keyspace.HasExpired(db, item) && !c.Keyspace.Hidden(key) {
			keys = append(keys, key)
		}
	}
	c.Reply.Strings(keys...)
	return nil
}

func randomKey(c *data.Call) error {
	db := c.DB()
	if db.Len() == 0 {
		return c.Null()
	}
	start := c.Server.Rand().IntN(db.Len())
	for step := range db.Len() {
		if position := (start + step) % db.Len(); !c.Keyspace.HasExpired(db, db.ItemAt(position)) && !c.Keyspace.Hidden(db.NameAt(position)) {
			c.Reply.BulkString(db.NameAt(position))
			return nil
		}
	}
	return c.Null()
}

func inspectKey(show func(*data.Call, *store.Item) error) func(*data.Call) error {
	return func(c *data.Call) error {
		if item := c.Lookup(c.Args[2], keyspace.ToInspect); item != nil {
			return show(c, item)
		}
		return c.Null()
	}
}

func objectEncoding(c *data.Call, item *store.Item) error {
	c.Reply.BulkString(item.Value.Encoding())
	return nil
}

const switchingPolicies = " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust."

func objectFrequency(c *data.Call, item *store.Item) error {
	if !c.Keyspace.CountsUses() {
		return resp.Error("ERR An LFU maxmemory policy is not selected, access frequency not tracked." + switchingPolicies)
	}
	return c.Count(int(c.Keyspace.Frequency(item)))
}

func objectIdleTime(c *data.Call, item *store.Item) error {
	if c.Keyspace.CountsUses() {
		return resp.Error("ERR An LFU maxmemory policy is selected, idle time not tracked." + switchingPolicies)
	}
	return c.Integer(item.Use.IdleSeconds(c.Server.NowMs()))
}

func objectReferences(c *data.Call, _ *store.Item) error { return c.Count(1) }
