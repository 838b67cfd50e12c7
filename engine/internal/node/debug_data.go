package node

import (
	"encoding/hex"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// debugDigest is DEBUG DIGEST.
func debugDigest(c *call) error {
	if len(c.args) != 2 {
		return c.args.SubcommandSyntax()
	}
	sum := c.node.DataDigest()
	c.reply.Status(hex.EncodeToString(sum[:]))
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
