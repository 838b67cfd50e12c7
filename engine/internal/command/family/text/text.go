// Package text is the commands on strings.
package text

import (
	"bytes"
	"math"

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
	return data.Family{Group: "string", Commands: stringCommands()}
}

func stringCommands() []*data.Command {
	pairs := spec.Keys{First: 1, Last: -1, Step: 2}
	return []*data.Command{
		{Name: "get", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: getString,
			Summary: say.New("Read a string.")},
		{Name: "set", Arity: -3, Flags: spec.Grows, Keys: spec.OneKey, Run: setString,
			Summary: say.New("Store a string, in place of whatever the key held.")},
		{Name: "setnx", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: setManyIfMissing,
			Summary: say.New("Store a string unless the key exists.")},
		{Name: "setex", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: setExpiring(data.InSeconds),
			Summary: say.New("Store a string for some seconds.")},
		{Name: "psetex", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: setExpiring(data.InMs),
			Summary: say.New("Store a string for some milliseconds.")},
		{Name: "getset", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: getAndSet,
			Summary: say.New("Store a string and return the one that it replaces.")},
		{Name: "getdel", Arity: 2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: getAndDelete,
			Summary: say.New("Read a string and delete its key.")},
		{Name: "getex", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: getAndExpire,
			Summary: say.New("Read a string and change its expiry.")},
		{Name: "mget", Arity: -2, Flags: spec.ReadsFast, Keys: spec.AllKeys, Run: getMany,
			Summary: say.New("Read several strings.")},
		{Name: "mset", Arity: -3, Flags: spec.Grows, Keys: pairs, Run: setMany,
			Summary: say.New("Store several strings at once.")},
		{Name: "msetnx", Arity: -3, Flags: spec.Grows, Keys: pairs, Run: setManyIfMissing,
			Summary: say.New("Store several strings, or none if any of the keys exists.")},
		{Name: "strlen", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.Size[store.String],
			Summary: say.New("Count a string's bytes.")},
		{Name: "append", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: appendToString,
			Summary: say.New("Add bytes to the end of a string.")},
		{Name: "getrange", Arity: 4, Flags: spec.Reads, Keys: spec.OneKey, Run: getRange,
			Summary: say.New("Read part of a string.")},
		{Name: "substr", Arity: 4, Flags: spec.Reads, Keys: spec.OneKey, Run: getRange,
			Summary: say.New("The old name of GETRANGE.")},
		{Name: "setrange", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: setRange,
			Summary: say.New("Overwrite part of a string, padding it with zero bytes if need be.")},
		{Name: "incr", Arity: 2, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: func(c *data.Call) error { return increment(c, 1) },
			Summary: say.New("Add one to an integer.")},
		{Name: "decr", Arity: 2, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: func(c *data.Call) error { return increment(c, -1) },
			Summary: say.New("Take one from an integer.")},
		{Name: "incrby", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: incrementBy(1),
			Summary: say.New("Add to an integer.")},
		{Name: "decrby", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: incrementBy(-1),
			Summary: say.New("Subtract from an integer.")},
		{Name: "incrbyfloat", Arity: 3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: incrementByFloat,
			Summary: say.New("Add to a number that may have a fraction.")},
		{Name: "lcs", Arity: -3, Flags: spec.Reads, Keys: spec.TwoKeys, Run: commonSubsequence,
			Summary: say.New("Find the longest subsequence that two strings share.")},
	}
}

func plain(text []byte) store.Plain { return bytes.Clone(text) }

// replyString replies with the string at the first key, or with null.
func replyString(c *data.Call) (found bool, err error) {
	text, found, err := c.Text(c.Args[1], keyspace.ToRead)
	if found {
		c.Reply.Bulk(text)
	} else if err == nil {
		c.Reply.Null()
	}
	return found, err
}

func getString(c *data.Call) error {
	_, err := replyString(c)
	return err
}

func getMany(c *data.Call) error {
	c.Reply.Array(len(c.Args) - 1)
	for _, key := range c.Args[1:] {
		if text, found, _ := c.Text(key, keyspace.ToRead); found {
			c.Reply.Bulk(text)
		} else {
			c.Reply.Null()
		}
	}
	return nil
}

func appendToString(c *data.Call) error {
	key, added := c.Args[1], c.Args[2]
	text, found, err := c.Text(key, keyspace.ToWrite)
	if err != nil {
		return err
	}
	if err := c.CheckStringSize(int64(len(text)), len(added)); err != nil {
		return err
	}
	if found {
		c.Update(key, store.Edited(append(text, added...)))
	} else {
		c.Put(key, plain(added))
	}
	c.Notify(notify.String, "append", key)
	return c.Count(len(text) + len(added))
}

func getRange(c *data.Call) error {
	start, end, err := c.Args.IntPair(2)
	if err != nil {
		return err
	}
	text, _, err := c.Text(c.Args[1], keyspace.ToRead)
	if err != nil {
		return err
	}
	if start < 0 && start > end {
		text = nil
	}
	from, to := data.StringSpan(start, end, len(text))
	c.Reply.Bulk(text[from:to])
	return nil
}

func setRange(c *data.Call) error {
	key, patch := c.Args[1], c.Args[3]
	offset, err := c.Args.Int(2)
	if err != nil {
		return err
	}
	if offset < 0 {
		return resp.Error("ERR offset is out of range")
	}
	text, _, err := c.Text(key, keyspace.ToWrite)
	if err != nil {
		return err
	}
	if len(patch) > 0 {
		if err := c.CheckStringSize(offset, len(patch)); err != nil {
			return err
		}
		text = data.Padded(text, int(offset)+len(patch))
		copy(text[offset:], patch)
		c.Update(key, store.Edited(text))
		c.Notify(notify.String, "setrange", key)
	}
	return c.Count(len(text))
}

func incrementBy(sign int64) func(*data.Call) error {
	return func(c *data.Call) error {
		amount, err := c.Args.Int(2)
		if err != nil {
			return err
		}
		if sign < 0 && amount == math.MinInt64 {
			return resp.Error("ERR decrement would overflow")
		}
		return increment(c, sign*amount)
	}
}

func increment(c *data.Call, amount int64) error {
	text, found, err := c.Text(c.Args[1], keyspace.ToWrite)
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
	c.Update(c.Args[1], store.Plain(numeric.Decimal(number)))
	c.Notify(notify.String, "incrby", c.Args[1])
	return c.Integer(number)
}

func incrementByFloat(c *data.Call) error {
	key := c.Args[1]
	text, found, err := c.Text(key, keyspace.ToWrite)
	if err != nil {
		return err
	}
	if !found {
		text = []byte("0")
	}
	number, amount := numeric.ParseLongDouble(string(text)), numeric.ParseLongDouble(string(c.Args[2]))
	if number == nil || amount == nil {
		return argv.ErrNotFloat
	}
	sum, err := numeric.AddLongDoubles(number, amount)
	if err != nil {
		return err
	}
	c.Update(key, store.Plain(sum))
	c.Notify(notify.String, "incrbyfloat", key)
	// A replica's arithmetic may round differently.
	c.PropagateAs([]byte("SET"), key, []byte(sum), []byte("KEEPTTL"))
	c.Reply.BulkString(sum)
	return nil
}
