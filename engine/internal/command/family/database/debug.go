package database

import (
	"encoding/hex"
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Populate is DEBUG POPULATE count [prefix [size]]. As in Redis, the keys
// are neither routed nor propagated.
func Populate(c *data.Call) error {
	if len(c.Args) < 3 || len(c.Args) > 5 {
		return c.Args.SubcommandSyntax()
	}
	count, err := c.Args.IntFrom(2, 0, argv.ErrNotPositive)
	if err != nil {
		return err
	}
	prefix, valueBytes := []byte("key"), int64(0)
	if len(c.Args) > 3 {
		prefix = c.Args[3]
	}
	if len(c.Args) > 4 {
		if valueBytes, err = c.Args.IntFrom(4, 0, argv.ErrNotPositive); err != nil {
			return err
		}
	}
	if err := c.CheckStringSize(valueBytes, 0); err != nil {
		return err
	}
	const mostBytes, bytesPerKey = 4 << 30, 128
	if count > mostBytes/(bytesPerKey+valueBytes+int64(len(prefix))) {
		return resp.Error("ERR DEBUG POPULATE makes at most 4 GiB of keys at a time")
	}
	for i := range count {
		key := fmt.Appendf(nil, "%s:%d", prefix, i)
		if c.Lookup(key, keyspace.ToWrite) != nil {
			continue
		}
		value := fmt.Appendf(nil, "value:%d", i)
		if valueBytes > 0 {
			value = data.Padded(value, int(valueBytes))[:valueBytes]
		}
		c.Put(key, store.Plain(value))
	}
	c.Dirty = false
	return c.OK()
}

// DigestValue is DEBUG DIGEST-VALUE [key ...]. It sees expired keys too.
func DigestValue(c *data.Call) error {
	c.Reply.Array(len(c.Args) - 2)
	for _, key := range c.Args[2:] {
		var sum store.Digest
		if item := c.DB().GetBytes(key); item != nil {
			_, expires := c.DB().ExpiresMs(item)
			sum.AddValue(item.Value, expires, c.Reply.FormatDouble)
		}
		c.Reply.Status(hex.EncodeToString(sum[:]))
	}
	return nil
}
