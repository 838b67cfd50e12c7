package node

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const scanUsage = "key cursor [MATCH pattern] [COUNT count]"

func hashCommands() []*command {
	return []*command{
		{Name: "hset", Arity: -4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: hashSet,
			Usage: "key field value [field value ...]", Summary: "Set fields of a hash, and count the new ones."},
		{Name: "hmset", Arity: -4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: hashSet,
			Usage: "key field value [field value ...]", Summary: "The old form of HSET, which answers OK."},
		{Name: "hsetnx", Arity: 4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: on(toWrite, hashSetIfMissing),
			Usage: "key field value", Summary: "Set a field unless it exists."},
		{Name: "hget", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: on(toRead, hashGet),
			Usage: "key field", Summary: "Read a field."},
		{Name: "hmget", Arity: -3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: on(toRead, hashGetMany),
			Usage: "key field [field ...]", Summary: "Read several fields."},
		{Name: "hgetall", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: hashList(true, true),
			Usage: "key", Summary: "Read every field and its value."},
		{Name: "hkeys", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: hashList(true, false),
			Usage: "key", Summary: "List a hash's fields."},
		{Name: "hvals", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: hashList(false, true),
			Usage: "key", Summary: "List a hash's values."},
		{Name: "hdel", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: on(toWrite, deleteElements[*store.Hash]),
			Usage: "key field [field ...]", Summary: "Delete fields, and count those that existed."},
		{Name: "hlen", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: size[*store.Hash],
			Usage: "key", Summary: "Count a hash's fields."},
		{Name: "hexists", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: on(toRead, hashHas),
			Usage: "key field", Summary: "Say whether a field exists."},
		{Name: "hstrlen", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: on(toRead, hashValueSize),
			Usage: "key field", Summary: "Count the bytes of a field's value."},
		{Name: "hincrby", Arity: 4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: hashIncrement,
			Usage: "key field increment", Summary: "Add to the integer in a field."},
		{Name: "hincrbyfloat", Arity: 4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: hashIncrementByFloat,
			Usage: "key field increment", Summary: "Add to the number in a field, which may have a fraction."},
		{Name: "hrandfield", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: hashRandom,
			Usage: "key [count [WITHVALUES]]", Summary: "Pick fields at random. A negative count allows repeats."},
		{Name: "hscan", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: scanCollection[store.Hash],
			Usage: scanUsage, Summary: "Walk through a hash, a few fields at a time."},
	}
}

func hashSet(c *call) error {
	if len(c.args)%2 != 0 {
		return c.command.WrongArity()
	}
	hash, err := open[store.Hash](c, c.args[1], toWrite)
	if err != nil {
		return err
	}
	before := hash.Len()
	for i := 2; i < len(c.args); i += 2 {
		hash.Put(string(c.args[i]), string(c.args[i+1]))
	}
	if c.keep(c.args[1], hash); c.command.Name == "hmset" {
		return c.ok()
	}
	return c.count(hash.Len() - before)
}

func hashSetIfMissing(c *call, hash *store.Hash) error {
	if hash.Has(string(c.args[2])) {
		return c.count(0)
	}
	hash.Put(string(c.args[2]), string(c.args[3]))
	c.keep(c.args[1], hash)
	return c.count(1)
}

func hashGet(c *call, hash *store.Hash) error {
	for _, field := range c.args[2:] {
		if value, found := hash.Get(string(field)); found {
			c.reply.BulkString(value)
		} else {
			c.reply.Null()
		}
	}
	return nil
}

func hashGetMany(c *call, hash *store.Hash) error {
	c.reply.Array(len(c.args) - 2)
	return hashGet(c, hash)
}

func hashList(withFields, withValues bool) func(*call) error {
	return on(toRead, func(c *call, hash *store.Hash) error {
		if withFields && withValues {
			c.reply.Map(hash.Len())
		} else {
			c.reply.Array(hash.Len())
		}
		for field, value := range hash.All() {
			if withFields {
				c.reply.BulkString(field)
			}
			if withValues {
				c.reply.BulkString(value)
			}
		}
		return nil
	})
}

func hashHas(c *call, hash *store.Hash) error {
	c.reply.Flag(hash.Has(string(c.args[2])))
	return nil
}

func hashValueSize(c *call, hash *store.Hash) error {
	value, _ := hash.Get(string(c.args[2]))
	return c.count(len(value))
}

// numberField opens the hash and reads the field that is to be added to.
func (c *call) numberField() (hash *store.Hash, text string, err error) {
	hash, err = open[store.Hash](c, c.args[1], toWrite)
	text, found := hash.Get(string(c.args[2]))
	if !found {
		text = "0"
	}
	return hash, text, err
}

func hashIncrement(c *call) error {
	amount, err := c.intArg(3)
	if err != nil {
		return err
	}
	hash, text, err := c.numberField()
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
	hash.Put(string(c.args[2]), strconv.FormatInt(number, 10))
	c.keep(c.args[1], hash)
	return c.integer(number)
}

func hashIncrementByFloat(c *call) error {
	amount := numeric.ParseLongDouble(string(c.args[3]))
	if amount == nil {
		return argv.ErrNotFloat
	}
	if amount.IsInf() {
		return resp.Error("ERR value is NaN or Infinity")
	}
	hash, text, err := c.numberField()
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
	hash.Put(string(c.args[2]), sum)
	c.keep(c.args[1], hash)
	c.propagateAs([]byte("HSET"), c.args[1], c.args[2], []byte(sum))
	c.reply.BulkString(sum)
	return nil
}

func hashRandom(c *call) error {
	return replyRandom(c, "withvalues", func(hash *store.Hash, position int) { c.reply.BulkString(hash.ValueAt(position)) })
}
