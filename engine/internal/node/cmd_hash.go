package node

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const scanUsage = "key cursor [MATCH pattern] [COUNT count]"

func hashCommands() []*command {
	return []*command{
		{name: "hset", arity: -4, flags: growsFast, keys: oneKey, run: hashSet,
			usage: "key field value [field value ...]", summary: "Set fields of a hash, and count the new ones."},
		{name: "hmset", arity: -4, flags: growsFast, keys: oneKey, run: hashSet,
			usage: "key field value [field value ...]", summary: "The old form of HSET, which answers OK."},
		{name: "hsetnx", arity: 4, flags: growsFast, keys: oneKey, run: on(toWrite, hashSetIfMissing),
			usage: "key field value", summary: "Set a field unless it exists."},
		{name: "hget", arity: 3, flags: readsFast, keys: oneKey, run: on(toRead, hashGet),
			usage: "key field", summary: "Read a field."},
		{name: "hmget", arity: -3, flags: readsFast, keys: oneKey, run: on(toRead, hashGetMany),
			usage: "key field [field ...]", summary: "Read several fields."},
		{name: "hgetall", arity: 2, flags: reads, keys: oneKey, run: hashList(true, true),
			usage: "key", summary: "Read every field and its value."},
		{name: "hkeys", arity: 2, flags: reads, keys: oneKey, run: hashList(true, false),
			usage: "key", summary: "List a hash's fields."},
		{name: "hvals", arity: 2, flags: reads, keys: oneKey, run: hashList(false, true),
			usage: "key", summary: "List a hash's values."},
		{name: "hdel", arity: -3, flags: writesFast, keys: oneKey, run: on(toWrite, deleteElements[*store.Hash]),
			usage: "key field [field ...]", summary: "Delete fields, and count those that existed."},
		{name: "hlen", arity: 2, flags: readsFast, keys: oneKey, run: size[*store.Hash],
			usage: "key", summary: "Count a hash's fields."},
		{name: "hexists", arity: 3, flags: readsFast, keys: oneKey, run: on(toRead, hashHas),
			usage: "key field", summary: "Say whether a field exists."},
		{name: "hstrlen", arity: 3, flags: readsFast, keys: oneKey, run: on(toRead, hashValueSize),
			usage: "key field", summary: "Count the bytes of a field's value."},
		{name: "hincrby", arity: 4, flags: growsFast, keys: oneKey, run: hashIncrement,
			usage: "key field increment", summary: "Add to the integer in a field."},
		{name: "hincrbyfloat", arity: 4, flags: growsFast, keys: oneKey, run: hashIncrementByFloat,
			usage: "key field increment", summary: "Add to the number in a field, which may have a fraction."},
		{name: "hrandfield", arity: -2, flags: reads, keys: oneKey, run: hashRandom,
			usage: "key [count [WITHVALUES]]", summary: "Pick fields at random. A negative count allows repeats."},
		{name: "hscan", arity: -3, flags: reads, keys: oneKey, run: scanCollection[store.Hash],
			usage: scanUsage, summary: "Walk through a hash, a few fields at a time."},
	}
}

func hashSet(c *call) error {
	if len(c.args)%2 != 0 {
		return c.command.wrongArity()
	}
	hash, err := open[store.Hash](c, c.args[1], toWrite)
	if err != nil {
		return err
	}
	before := hash.Len()
	for i := 2; i < len(c.args); i += 2 {
		hash.Put(string(c.args[i]), string(c.args[i+1]))
	}
	if c.keep(c.args[1], hash); c.command.name == "hmset" {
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
	if number, err = addChecked(number, amount); err != nil {
		return err
	}
	hash.Put(string(c.args[2]), strconv.FormatInt(number, 10))
	c.keep(c.args[1], hash)
	return c.integer(number)
}

func hashIncrementByFloat(c *call) error {
	amount := parseLongDouble(string(c.args[3]))
	if amount == nil {
		return errNotFloat
	}
	if amount.IsInf() {
		return resp.Error("ERR value is NaN or Infinity")
	}
	hash, text, err := c.numberField()
	if err != nil {
		return err
	}
	number := parseLongDouble(text)
	if number == nil {
		return resp.Error("ERR hash value is not a float")
	}
	sum, err := addLongDoubles(number, amount)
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
