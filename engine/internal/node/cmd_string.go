package node

import (
	"bytes"
	"math"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

func stringCommands() []*command {
	pairs := keySpec{first: 1, last: -1, step: 2}
	return []*command{
		{name: "get", arity: 2, flags: readsFast, keys: oneKey, run: getString,
			usage: "key", summary: "Read a string."},
		{name: "set", arity: -3, flags: grows, keys: oneKey, run: setString,
			usage:   "key value [NX|XX] [GET] [EX seconds|PX milliseconds|EXAT unix-time-seconds|PXAT unix-time-milliseconds|KEEPTTL]",
			summary: "Store a string, in place of whatever the key held."},
		{name: "setnx", arity: 3, flags: growsFast, keys: oneKey, run: setManyIfMissing,
			usage: "key value", summary: "Store a string unless the key exists."},
		{name: "setex", arity: 4, flags: grows, keys: oneKey, run: setExpiring(inSeconds),
			usage: "key seconds value", summary: "Store a string for some seconds."},
		{name: "psetex", arity: 4, flags: grows, keys: oneKey, run: setExpiring(inMs),
			usage: "key milliseconds value", summary: "Store a string for some milliseconds."},
		{name: "getset", arity: 3, flags: growsFast, keys: oneKey, run: getAndSet,
			usage: "key value", summary: "Store a string and return the one that it replaces."},
		{name: "getdel", arity: 2, flags: writesFast, keys: oneKey, run: getAndDelete,
			usage: "key", summary: "Read a string and delete its key."},
		{name: "getex", arity: -2, flags: writesFast, keys: oneKey, run: getAndExpire,
			usage:   "key [EX seconds|PX milliseconds|EXAT unix-time-seconds|PXAT unix-time-milliseconds|PERSIST]",
			summary: "Read a string and change its expiry."},
		{name: "mget", arity: -2, flags: readsFast, keys: allKeys, run: getMany,
			usage: "key [key ...]", summary: "Read several strings."},
		{name: "mset", arity: -3, flags: grows, keys: pairs, run: setMany,
			usage: "key value [key value ...]", summary: "Store several strings at once."},
		{name: "msetnx", arity: -3, flags: grows, keys: pairs, run: setManyIfMissing,
			usage: "key value [key value ...]", summary: "Store several strings, or none if any of the keys exists."},
		{name: "strlen", arity: 2, flags: readsFast, keys: oneKey, run: size[store.String],
			usage: "key", summary: "Count a string's bytes."},
		{name: "append", arity: 3, flags: growsFast, keys: oneKey, run: appendToString,
			usage: "key value", summary: "Add bytes to the end of a string."},
		{name: "getrange", arity: 4, flags: reads, keys: oneKey, run: getRange,
			usage: "key start end", summary: "Read part of a string."},
		{name: "substr", arity: 4, flags: reads, keys: oneKey, run: getRange,
			usage: "key start end", summary: "The old name of GETRANGE."},
		{name: "setrange", arity: 4, flags: grows, keys: oneKey, run: setRange,
			usage: "key offset value", summary: "Overwrite part of a string, padding it with zero bytes if need be."},
		{name: "incr", arity: 2, flags: growsFast, keys: oneKey, run: func(c *call) error { return c.increment(1) },
			usage: "key", summary: "Add one to an integer."},
		{name: "decr", arity: 2, flags: growsFast, keys: oneKey, run: func(c *call) error { return c.increment(-1) },
			usage: "key", summary: "Take one from an integer."},
		{name: "incrby", arity: 3, flags: growsFast, keys: oneKey, run: incrementBy(1),
			usage: "key increment", summary: "Add to an integer."},
		{name: "decrby", arity: 3, flags: growsFast, keys: oneKey, run: incrementBy(-1),
			usage: "key decrement", summary: "Subtract from an integer."},
		{name: "incrbyfloat", arity: 3, flags: growsFast, keys: oneKey, run: incrementByFloat,
			usage: "key increment", summary: "Add to a number that may have a fraction."},
		{name: "lcs", arity: -3, flags: reads, keys: twoKeys, run: commonSubsequence,
			usage: "key1 key2 [LEN] [IDX] [MINMATCHLEN length] [WITHMATCHLEN]", summary: "Find the longest subsequence that two strings share."},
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
	return span(start, max(end, -int64(length)), length)
}

func getRange(c *call) error {
	start, end, err := c.intPair(2)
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
		return errNotInteger
	}
	if number, err = addChecked(number, amount); err != nil {
		return err
	}
	c.update(c.args[1], store.Plain(decimal(number)))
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
	number, amount := parseLongDouble(string(text)), parseLongDouble(string(c.args[2]))
	if number == nil || amount == nil {
		return errNotFloat
	}
	sum, err := addLongDoubles(number, amount)
	if err != nil {
		return err
	}
	c.update(key, store.Plain(sum))
	// A replica's arithmetic may round differently.
	c.propagateAs([]byte("SET"), key, []byte(sum), []byte("KEEPTTL"))
	c.reply.BulkString(sum)
	return nil
}
