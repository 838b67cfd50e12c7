package node

import (
	"bytes"
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

func stringCommands() []*command {
	pairs := spec.Keys{First: 1, Last: -1, Step: 2}
	return []*command{
		{Name: "get", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: getString,
			Usage: "key", Summary: "Read a string."},
		{Name: "set", Arity: -3, Flags: spec.Grows, Keys: spec.OneKey, Run: setString,
			Usage:   "key value [NX|XX] [GET] [EX seconds|PX milliseconds|EXAT unix-time-seconds|PXAT unix-time-milliseconds|KEEPTTL]",
			Summary: "Store a string, in place of whatever the key held."},
		{Name: "setnx", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: setManyIfMissing,
			Usage: "key value", Summary: "Store a string unless the key exists."},
		{Name: "setex", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: setExpiring(inSeconds),
			Usage: "key seconds value", Summary: "Store a string for some seconds."},
		{Name: "psetex", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: setExpiring(inMs),
			Usage: "key milliseconds value", Summary: "Store a string for some milliseconds."},
		{Name: "getset", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: getAndSet,
			Usage: "key value", Summary: "Store a string and return the one that it replaces."},
		{Name: "getdel", Arity: 2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: getAndDelete,
			Usage: "key", Summary: "Read a string and delete its key."},
		{Name: "getex", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: getAndExpire,
			Usage:   "key [EX seconds|PX milliseconds|EXAT unix-time-seconds|PXAT unix-time-milliseconds|PERSIST]",
			Summary: "Read a string and change its expiry."},
		{Name: "mget", Arity: -2, Flags: spec.ReadsFast, Keys: spec.AllKeys, Run: getMany,
			Usage: "key [key ...]", Summary: "Read several strings."},
		{Name: "mset", Arity: -3, Flags: spec.Grows, Keys: pairs, Run: setMany,
			Usage: "key value [key value ...]", Summary: "Store several strings at once."},
		{Name: "msetnx", Arity: -3, Flags: spec.Grows, Keys: pairs, Run: setManyIfMissing,
			Usage: "key value [key value ...]", Summary: "Store several strings, or none if any of the keys exists."},
		{Name: "strlen", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: size[store.String],
			Usage: "key", Summary: "Count a string's bytes."},
		{Name: "append", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: appendToString,
			Usage: "key value", Summary: "Add bytes to the end of a string."},
		{Name: "getrange", Arity: 4, Flags: spec.Reads, Keys: spec.OneKey, Run: getRange,
			Usage: "key start end", Summary: "Read part of a string."},
		{Name: "substr", Arity: 4, Flags: spec.Reads, Keys: spec.OneKey, Run: getRange,
			Usage: "key start end", Summary: "The old name of GETRANGE."},
		{Name: "setrange", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: setRange,
			Usage: "key offset value", Summary: "Overwrite part of a string, padding it with zero bytes if need be."},
		{Name: "incr", Arity: 2, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: func(c *call) error { return c.increment(1) },
			Usage: "key", Summary: "Add one to an integer."},
		{Name: "decr", Arity: 2, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: func(c *call) error { return c.increment(-1) },
			Usage: "key", Summary: "Take one from an integer."},
		{Name: "incrby", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: incrementBy(1),
			Usage: "key increment", Summary: "Add to an integer."},
		{Name: "decrby", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: incrementBy(-1),
			Usage: "key decrement", Summary: "Subtract from an integer."},
		{Name: "incrbyfloat", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: incrementByFloat,
			Usage: "key increment", Summary: "Add to a number that may have a fraction."},
		{Name: "lcs", Arity: -3, Flags: spec.Reads, Keys: spec.TwoKeys, Run: commonSubsequence,
			Usage: "key1 key2 [LEN] [IDX] [MINMATCHLEN length] [WITHMATCHLEN]", Summary: "Find the longest subsequence that two strings share."},
	}
}

func plain(text []byte) store.Plain { return bytes.Clone(text) }

// text returns a string's bytes, which are none for a missing key.
func (c *call) text(key []byte, why purpose) (text []byte, found bool, err error) {
	value, err := find[store.String](c, key, why)
	if value == nil {
		return nil, false, err
	}
	return value.Bytes(), true, nil
}

// replyString replies with the string at the first key, or with null.
func (c *call) replyString() (found bool, err error) {
	text, found, err := c.text(c.args[1], toRead)
	if found {
		c.reply.Bulk(text)
	} else if err == nil {
		c.reply.Null()
	}
	return found, err
}

func getString(c *call) error {
	_, err := c.replyString()
	return err
}

func getMany(c *call) error {
	c.reply.Array(len(c.args) - 1)
	for _, key := range c.args[1:] {
		if text, found, _ := c.text(key, toRead); found {
			c.reply.Bulk(text)
		} else {
			c.reply.Null()
		}
	}
	return nil
}

func (c *call) checkStringSize(offset int64, added int) error {
	if !c.client.replaying() && offset > c.node.settings.ProtoMaxBulkLen-int64(added) {
		return resp.Error("ERR string exceeds maximum allowed size (proto-max-bulk-len)")
	}
	return nil
}

func padded(text []byte, length int) []byte {
	return append(text, make([]byte, max(0, length-len(text)))...)
}

func appendToString(c *call) error {
	key, added := c.args[1], c.args[2]
	text, found, err := c.text(key, toWrite)
	if err != nil {
		return err
	}
	if err := c.checkStringSize(int64(len(text)), len(added)); err != nil {
		return err
	}
	if found {
		c.update(key, store.Edited(append(text, added...)))
	} else {
		c.put(key, plain(added))
	}
	return c.count(len(text) + len(added))
}

// stringSpan is span for strings, where an end before the first byte means the first byte.
func stringSpan(start, end int64, length int) (from, to int) {
	return argv.Span(start, max(end, -int64(length)), length)
}

func getRange(c *call) error {
	start, end, err := c.args.IntPair(2)
	if err != nil {
		return err
	}
	text, _, err := c.text(c.args[1], toRead)
	if err != nil {
		return err
	}
	if start < 0 && start > end {
		text = nil
	}
	from, to := stringSpan(start, end, len(text))
	c.reply.Bulk(text[from:to])
	return nil
}

func setRange(c *call) error {
	key, patch := c.args[1], c.args[3]
	offset, err := c.intArg(2)
	if err != nil {
		return err
	}
	if offset < 0 {
		return resp.Error("ERR offset is out of range")
	}
	text, _, err := c.text(key, toWrite)
	if err != nil {
		return err
	}
	if len(patch) > 0 {
		if err := c.checkStringSize(offset, len(patch)); err != nil {
			return err
		}
		text = padded(text, int(offset)+len(patch))
		copy(text[offset:], patch)
		c.update(key, store.Edited(text))
	}
	return c.count(len(text))
}

func incrementBy(sign int64) func(*call) error {
	return func(c *call) error {
		amount, err := c.intArg(2)
		if err != nil {
			return err
		}
		if sign < 0 && amount == math.MinInt64 {
			return resp.Error("ERR decrement would overflow")
		}
		return c.increment(sign * amount)
	}
}

func (c *call) increment(amount int64) error {
	text, found, err := c.text(c.args[1], toWrite)
	if err != nil {
		return err
	}
	number, ok := resp.ParseInt(text)
	if found && !ok {
		return argv.ErrNotInteger
	}
	if number, err = numeric.AddChecked(number, amount); err != nil {
		return err
	}
	c.update(c.args[1], store.Plain(numeric.Decimal(number)))
	return c.integer(number)
}

func incrementByFloat(c *call) error {
	key := c.args[1]
	text, found, err := c.text(key, toWrite)
	if err != nil {
		return err
	}
	if !found {
		text = []byte("0")
	}
	number, amount := numeric.ParseLongDouble(string(text)), numeric.ParseLongDouble(string(c.args[2]))
	if number == nil || amount == nil {
		return argv.ErrNotFloat
	}
	sum, err := numeric.AddLongDoubles(number, amount)
	if err != nil {
		return err
	}
	c.update(key, store.Plain(sum))
	// A replica's arithmetic may round differently.
	c.propagateAs([]byte("SET"), key, []byte(sum), []byte("KEEPTTL"))
	c.reply.BulkString(sum)
	return nil
}
