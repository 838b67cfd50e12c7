// Package bitmap is the commands on a string's bits.
package bitmap

import (
	"math"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// Family lists the commands.
func Family() data.Family {
	return data.Family{Group: "bitmap", Commands: bitCommands()}
}

func bitCommands() []*data.Command {
	return []*data.Command{
		{Name: "getbit", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: getBit,
			Summary: say.New("Read one bit of a string.")},
		{Name: "setbit", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: setBit,
			Summary: say.New("Set one bit of a string, and return what it was.")},
		{Name: "bitcount", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: countBits,
			Summary: say.New("Count the bits that are set.")},
		{Name: "bitpos", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: findBit,
			Summary: say.New("Find the first bit that is set, or clear.")},
		{Name: "bitop", Arity: -4, Flags: spec.Grows, Keys: spec.Keys{First: 2, Last: -1, Step: 1}, Run: combineBits,
			Summary: say.New("Combine strings bit by bit, and store the result.")},
		{Name: "bitfield", Arity: -2, Flags: spec.Grows, Keys: spec.OneKey, Run: runBitFields,
			Summary: say.New("Read, set and add to integers of any width inside a string.")},
		{Name: "bitfield_ro", Arity: -2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: runBitFields,
			Summary: say.New("BITFIELD that only reads, which a replica can serve.")},
	}
}

// bitOffset reads an offset that counts in fields of this many bits.
func bitOffset(c *data.Call, text []byte, width int64) (int64, error) {
	offset, ok := resp.ParseInt(text)
	if !ok || offset < 0 || offset > math.MaxInt64/width || c.CheckStringSize(offset*width/8, 1) != nil {
		return 0, resp.Error("ERR bit offset is not an integer or out of range")
	}
	return offset * width, nil
}

// bitAt counts from the highest bit of the first byte. Beyond the end all are zero.
func bitAt(text []byte, offset int64) int64 {
	if offset/8 >= int64(len(text)) {
		return 0
	}
	return int64(text[offset/8]>>(7-offset%8)) & 1
}

func putBit(text []byte, offset, bit int64) {
	shift := 7 - offset%8
	text[offset/8] = text[offset/8]&^(1<<shift) | byte(bit)<<shift
}

func getBit(c *data.Call) error {
	offset, err := bitOffset(c, c.Args[2], 1)
	if err != nil {
		return err
	}
	text, _, err := c.Text(c.Args[1], keyspace.ToRead)
	if err != nil {
		return err
	}
	return c.Integer(bitAt(text, offset))
}

func setBit(c *data.Call) error {
	offset, err := bitOffset(c, c.Args[2], 1)
	if err != nil {
		return err
	}
	bit, err := c.Args.IntWithin(3, 0, 1)
	if err != nil {
		return resp.Error("ERR bit is not an integer or out of range")
	}
	text, _, err := c.Text(c.Args[1], keyspace.ToWrite)
	if err != nil {
		return err
	}
	old, edited := bitAt(text, offset), data.Padded(text, int(offset/8)+1)
	putBit(edited, offset, bit)
	keepBits(c, edited, len(edited) > len(text), true, old != bit)
	return c.Integer(old)
}

// keepBits stores the first key's string, which counts as edited even if no bit changed.
// Growth is announced only if a write went with it, and none does if all of them overflow.
func keepBits(c *data.Call, text []byte, grew, wrote, flipped bool) {
	if grew || flipped {
		c.Update(c.Args[1], store.Edited(text))
	} else {
		c.DB().GetBytes(c.Args[1]).Value = store.Edited(text)
	}
	if grew && wrote || flipped {
		c.Notify(notify.String, "setbit", c.Args[1])
	}
}

var bitOperations = map[string]func(a, b byte) byte{
	"and": func(a, b byte) byte { return a & b },
	"or":  func(a, b byte) byte { return a | b },
	"xor": func(a, b byte) byte { return a ^ b },
	"not": func(a, _ byte) byte { return ^a },
}

func combineBits(c *data.Call) (err error) {
	operation := bitOperations[c.Args.Word(1)]
	if operation == nil {
		return argv.ErrSyntax
	}
	if c.Args.Is(1, "not") && len(c.Args) != 4 {
		return resp.Error("ERR BITOP NOT must be called with a single source key.")
	}
	sources, length := make([][]byte, len(c.Args)-3), 0
	for i, key := range c.Args[3:] {
		if sources[i], _, err = c.Text(key, keyspace.ToRead); err != nil {
			return err
		}
		length = max(length, len(sources[i]))
	}
	result := data.Padded(slices.Clone(sources[0]), length)
	if !c.Args.Is(1, "not") {
		sources = sources[1:]
	}
	for _, source := range sources {
		for i, b := range data.Padded(slices.Clip(source), length) {
			result[i] = operation(result[i], b)
		}
	}
	return c.StoreAs(notify.String, "set", c.Args[2], store.Edited(result))
}
