package node

import (
	"encoding/hex"
	"fmt"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// debugPopulate is DEBUG POPULATE count [prefix [size]]. As in Redis, the keys
// are neither routed nor propagated.
func debugPopulate(c *call) error {
	if len(c.args) < 3 || len(c.args) > 5 {
		return c.args.SubcommandSyntax()
	}
	count, err := c.args.IntFrom(2, 0, argv.ErrNotPositive)
	if err != nil {
		return err
	}
	prefix, valueBytes := []byte("key"), int64(0)
	if len(c.args) > 3 {
		prefix = c.args[3]
	}
	if len(c.args) > 4 {
		if valueBytes, err = c.args.IntFrom(4, 0, argv.ErrNotPositive); err != nil {
			return err
		}
	}
	if err := c.checkStringSize(valueBytes, 0); err != nil {
		return err
	}
	const mostBytes, bytesPerKey = 4 << 30, 128
	if count > mostBytes/(bytesPerKey+valueBytes+int64(len(prefix))) {
		return resp.Error("ERR DEBUG POPULATE makes at most 4 GiB of keys at a time")
	}
	for i := range count {
		key := fmt.Appendf(nil, "%s:%d", prefix, i)
		if c.lookup(key, toWrite) != nil {
			continue
		}
		value := fmt.Appendf(nil, "value:%d", i)
		if valueBytes > 0 {
			value = padded(value, int(valueBytes))[:valueBytes]
		}
		c.put(key, store.Plain(value))
	}
	c.dirty = false
	return c.ok()
}

// debugDigest is DEBUG DIGEST.
func debugDigest(c *call) error {
	if len(c.args) != 2 {
		return c.args.SubcommandSyntax()
	}
	sum := c.node.DataDigest()
	c.reply.Status(hex.EncodeToString(sum[:]))
	return nil
}

// debugDigestValue is DEBUG DIGEST-VALUE [key ...]. It sees expired keys too.
func debugDigestValue(c *call) error {
	c.reply.Array(len(c.args) - 2)
	for _, key := range c.args[2:] {
		var sum store.Digest
		if item := c.db().Get(string(key)); item != nil {
			_, expires := c.db().ExpiresMs(item)
			sum.AddValue(item.Value, expires)
		}
		c.reply.Status(hex.EncodeToString(sum[:]))
	}
	return nil
}

// debugSetActiveExpire is DEBUG SET-ACTIVE-EXPIRE 0|1.
func debugSetActiveExpire(c *call) error {
	if len(c.args) != 3 {
		return c.args.SubcommandSyntax()
	}
	active, _ := resp.ParseInt(c.args[2])
	c.node.keys.lazyExpiry = active == 0
	return c.ok()
}
