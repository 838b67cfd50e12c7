package node

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Gate is a Tap that shares out memory, as a host with many nodes in one process must.
type Gate interface {
	// Admit comes before a command runs. An error is its reply instead.
	Admit(Command, Demand) error
	// Evicted follows a master's eviction of a key.
	Evicted(db int, key []byte)
}

// Demand is about the most memory that a command can take, in bytes.
type Demand struct {
	// Copied is taken on every replica too, and Own on this node alone.
	Copied, Own int64
	// Reply is that of the whole transaction so far, as far as it is known beforehand.
	Reply int64
}

// DataSize reckons the memory of the node's keys and backlog.
func (n *Node) DataSize() int64 { return n.keys.Size() + n.backlogBytes() }

func (n *Node) backlogBytes() int64 {
	return min(n.settings.Replication.BacklogSize, n.replicationOffset())
}

// admitAndRun runs a call unless the gate refuses it.
func (n *Node) admitAndRun(c *call) error {
	if gate, ok := n.options.Tap.(Gate); ok && n.tapped() {
		if err := gate.Admit(n.describe(c, nil), c.demand()); err != nil {
			return err
		}
	}
	return c.command.Run(c)
}

func (c *call) demand() (d Demand) {
	name := c.command.Name
	switch {
	case c.command.Is(spec.DenyOOM), name == "publish", name == "spublish":
		d.Copied = c.amplified()
		for _, arg := range c.args[1:] {
			d.Copied += store.ElementOverhead + int64(len(arg))
		}
	case name == "debug" && c.argIs(1, "populate") && len(c.args) > 2:
		each := store.KeyOverhead + int64(len("key:1000000value:1000000")) + min(c.number(4), 1<<31)
		if len(c.args) > 3 {
			each += int64(len(c.args[3]))
		}
		d.Own = min(c.number(2), 1<<31) * each
	case name == "mget":
		d.Reply = c.sizeOfKeys(true)
	}
	d.Reply += int64(len(c.reply.Buf))
	return d
}

// amplified is what a command stores beyond its own arguments.
func (c *call) amplified() int64 {
	// beyond is the growth of a string to an end, unless that is one that Redis refuses.
	beyond := func(end int64) int64 {
		if end >= c.node.settings.ProtoMaxBulkLen {
			return 0
		}
		return max(0, end-c.sizeOfKeys(true))
	}
	switch name := c.command.Name; name {
	case "setrange":
		if len(c.args[3]) > 0 {
			return beyond(c.number(2))
		}
	case "setbit":
		return beyond(c.number(2) / 8)
	case "bitfield":
		var most int64
		for i := 2; i+2 < len(c.args); i++ {
			if c.argIs(i, "set") || c.argIs(i, "incrby") {
				most = max(most, beyond(bitOffset(c.args[i+1], c.args[i+2])/8))
			}
		}
		return most
	case "restore", "restore-asking":
		// A payload is packed tighter than what it holds.
		return 4 * int64(len(c.args[3]))
	default:
		if name == "copy" || name == "bitop" || name == "sort" || strings.HasPrefix(name, "georadius") || strings.HasSuffix(name, "store") {
			return c.sizeOfKeys(false)
		}
	}
	return 0
}

// number is an argument that counts something, or zero. The command reports a bad one.
func (c *call) number(i int) int64 {
	if i >= len(c.args) {
		return 0
	}
	n, _ := c.intArg(i)
	return max(n, 0)
}

// bitOffset reads BITFIELD's "100", or "#100" in units of a type such as "u8".
func bitOffset(kind, offset []byte) int64 {
	text, inUnits := strings.CutPrefix(string(offset), "#")
	n, _ := strconv.ParseInt(text, 10, 56)
	if inUnits && len(kind) > 1 {
		width, _ := strconv.ParseInt(string(kind[1:]), 10, 8)
		n *= width
	}
	return n
}

func (c *call) sizeOfKeys(stringsOnly bool) (size int64) {
	for _, key := range c.keys {
		if item := c.node.keys.Database(c.client.db).Get(string(key)); item != nil && (!stringsOnly || item.Value.Type() == "string") {
			size += item.Value.Size()
		}
	}
	return size
}
