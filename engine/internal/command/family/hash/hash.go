// Package hash is the commands on hashes.
package hash

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// Family lists the commands.
func Family() data.Family {
	return data.Family{Group: "hash", Commands: hashCommands()}
}

func hashCommands() []*data.Command {
	return []*data.Command{
		{Name: "hset", Arity: -4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: hashSet,
			Summary: say.New("Set fields of a hash, and count the new ones.")},
		{Name: "hmset", Arity: -4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: hashSet,
			Summary: say.New("The old form of HSET, which answers OK.")},
		{Name: "hsetnx", Arity: 4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToWrite, hashSetIfMissing),
			Summary: say.New("Set a field unless it exists.")},
		{Name: "hget", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, hashGet),
			Summary: say.New("Read a field.")},
		{Name: "hmget", Arity: -3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, hashGetMany),
			Summary: say.New("Read several fields.")},
		{Name: "hgetall", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: hashList(true, true),
			Summary: say.New("Read every field and its value.")},
		{Name: "hkeys", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: hashList(true, false),
			Summary: say.New("List a hash's fields.")},
		{Name: "hvals", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: hashList(false, true),
			Summary: say.New("List a hash's values.")},
		{Name: "hdel", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: data.On(keyspace.ToWrite, data.DeleteElements[*store.Hash](notify.Hash)),
			Summary: say.New("Delete fields, and count those that existed.")},
		{Name: "hlen", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.Size[*store.Hash],
			Summary: say.New("Count a hash's fields.")},
		{Name: "hexists", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, hashHas),
			Summary: say.New("Say whether a field exists.")},
		{Name: "hstrlen", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, hashValueSize),
			Summary: say.New("Count the bytes of a field's value.")},
		{Name: "hincrby", Arity: 4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: hashIncrement,
			Summary: say.New("Add to the integer in a field.")},
		{Name: "hincrbyfloat", Arity: 4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: hashIncrementByFloat,
			Summary: say.New("Add to the number in a field, which may have a fraction.")},
		{Name: "hrandfield", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: hashRandom,
			Summary: say.New("Pick fields at random. A negative count allows repeats.")},
		{Name: "hscan", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: data.ScanCollection[store.Hash],
			Summary: say.New("Walk through a hash, a few fields at a time.")},
	}
}

func hashSet(c *data.Call) error {
	if len(c.Args)%2 != 0 {
		return c.Command.WrongArity()
	}
	hash, err := data.Open[store.Hash](c, c.Args[1], keyspace.ToWrite)
	if err != nil {
		return err
	}
	before := hash.Len()
	for i := 2; i < len(c.Args); i += 2 {
		hash.Put(string(c.Args[i]), string(c.Args[i+1]))
	}
	if c.KeepAs(notify.Hash, "hset", c.Args[1], hash); c.Command.Name == "hmset" {
		return c.OK()
	}
	return c.Count(hash.Len() - before)
}

func hashSetIfMissing(c *data.Call, hash *store.Hash) error {
	if hash.Has(string(c.Args[2])) {
		return c.Count(0)
	}
	hash.Put(string(c.Args[2]), string(c.Args[3]))
	c.KeepAs(notify.Hash, "hset", c.Args[1], hash)
	return c.Count(1)
}

func hashGet(c *data.Call, hash *store.Hash) error {
	for _, field := range c.Args[2:] {
		if value, found := hash.Get(string(field)); found {
			c.Reply.BulkString(value)
		} else {
			c.Reply.Null()
		}
	}
	return nil
}

func hashGetMany(c *data.Call, hash *store.Hash) error {
	c.Reply.Array(len(c.Args) - 2)
	return hashGet(c, hash)
}

func hashList(withFields, withValues bool) func(*data.Call) error {
	return data.On(keyspace.ToRead, func(c *data.Call, hash *store.Hash) error {
		if withFields && withValues {
			c.Reply.Map(hash.Len())
		} else {
			c.Reply.Array(hash.Len())
		}
		for field, value := range hash.All() {
			if withFields {
				c.Reply.BulkString(field)
			}
			if withValues {
				c.Reply.BulkString(value)
			}
		}
		return nil
	})
}

func hashHas(c *data.Call, hash *store.Hash) error {
	c.Reply.Flag(hash.Has(string(c.Args[2])))
	return nil
}

func hashValueSize(c *data.Call, hash *store.Hash) error {
	value, _ := hash.Get(string(c.Args[2]))
	return c.Count(len(value))
}

// numberField opens the hash and reads the field that is to be added to.
func numberField(c *data.Call) (hash *store.Hash, text string, err error) {
	hash, err = data.Open[store.Hash](c, c.Args[1], keyspace.ToWrite)
	text, found := hash.Get(string(c.Args[2]))
	if !found {
		text = "0"
	}
	return hash, text, err
}

func hashIncrement(c *data.Call) error {
	amount, err := c.Args.Int(3)
	if err != nil {
		return err
	}
	hash, text, err := numberField(c)
	if err != nil {
		return err
	}
	number, ok := resp.ParseInt(text)
	if !ok {
		return resp.Error("ERR hash value is not an integer")
	}
	if number, err = numeric.AddChecked(number, amount); err != nil {
		return err
	}
	hash.Put(string(c.Args[2]), strconv.FormatInt(number, 10))
	c.KeepAs(notify.Hash, "hincrby", c.Args[1], hash)
	return c.Integer(number)
}

func hashIncrementByFloat(c *data.Call) error {
	amount := numeric.ParseLongDouble(string(c.Args[3]))
	if amount == nil {
		return argv.ErrNotFloat
	}
	if amount.IsInf() {
		return resp.Error("ERR value is NaN or Infinity")
	}
	hash, text, err := numberField(c)
	if err != nil {
		return err
	}
	number := numeric.ParseLongDouble(text)
	if number == nil {
		return resp.Error("ERR hash value is not a float")
	}
	sum, err := numeric.AddLongDoubles(number, amount)
	if err != nil {
		return err
	}
	hash.Put(string(c.Args[2]), sum)
	c.KeepAs(notify.Hash, "hincrbyfloat", c.Args[1], hash)
	c.PropagateAs([]byte("HSET"), c.Args[1], c.Args[2], []byte(sum))
	c.Reply.BulkString(sum)
	return nil
}

func hashRandom(c *data.Call) error {
	return data.ReplyRandom(c, "withvalues", func(hash *store.Hash, position int) { c.Reply.BulkString(hash.ValueAt(position)) })
}
