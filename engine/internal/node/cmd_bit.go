package node

import (
	"math"
	"math/bits"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

func bitCommands() []*command {
	return []*command{
		{Name: "getbit", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: getBit,
			Usage: "key offset", Summary: "Read one bit of a string."},
		{Name: "setbit", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: setBit,
			Usage: "key offset value", Summary: "Set one bit of a string, and return what it was."},
		{Name: "bitcount", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: countBits,
			Usage: "key [start end [BYTE|BIT]]", Summary: "Count the bits that are set."},
		{Name: "bitpos", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: findBit,
			Usage: "key bit [start [end [BYTE|BIT]]]", Summary: "Find the first bit that is set, or clear."},
		{Name: "bitop", Arity: -4, Flags: spec.Grows, Keys: spec.Keys{First: 2, Last: -1, Step: 1}, Run: combineBits,
			Usage: "AND|OR|XOR|NOT destination key [key ...]", Summary: "Combine strings bit by bit, and store the result."},
		{Name: "bitfield", Arity: -2, Flags: spec.Grows, Keys: spec.OneKey, Run: runBitFields,
			Usage:   "key [GET encoding offset|[OVERFLOW WRAP|SAT|FAIL] SET encoding offset value|INCRBY encoding offset increment ...]",
			Summary: "Read, set and add to integers of any width inside a string."},
		{Name: "bitfield_ro", Arity: -2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: runBitFields,
			Usage: "key [GET encoding offset ...]", Summary: "BITFIELD that only reads, which a replica can serve."},
	}
}

// bitOffset reads an offset that counts in fields of this many bits.
func (c *call) bitOffset(text []byte, width int64) (int64, error) {
	offset, ok := resp.ParseInt(text)
	if !ok || offset < 0 || offset > math.MaxInt64/width || c.checkStringSize(offset*width/8, 1) != nil {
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

func getBit(c *call) error {
	offset, err := c.bitOffset(c.args[2], 1)
	if err != nil {
		return err
	}
	text, _, err := c.text(c.args[1], toRead)
	if err != nil {
		return err
	}
	return c.integer(bitAt(text, offset))
}

func setBit(c *call) error {
	offset, err := c.bitOffset(c.args[2], 1)
	if err != nil {
		return err
	}
	bit, err := c.args.IntWithin(3, 0, 1)
	if err != nil {
		return resp.Error("ERR bit is not an integer or out of range")
	}
	text, _, err := c.text(c.args[1], toWrite)
	if err != nil {
		return err
	}
	old, edited := bitAt(text, offset), padded(text, int(offset/8)+1)
	putBit(edited, offset, bit)
	c.keepBits(edited, old != bit || len(edited) > len(text))
	return c.integer(old)
}

// keepBits stores the first key's string, which counts as edited even if no bit changed.
func (c *call) keepBits(text []byte, changed bool) {
	if changed {
		c.update(c.args[1], store.Edited(text))
	} else {
		c.db().Get(string(c.args[1])).Value = store.Edited(text)
	}
}

// bitSpan turns a range into bit offsets. Argument unitAt, if it is there, gives its unit.
func (c *call) bitSpan(text []byte, start, end int64, unitAt int) (from, to int64, err error) {
	unitBits := 8
	if unitAt < len(c.args) {
		inBits, err := c.args.Either(unitAt, "bit", "byte")
		if err != nil {
			return 0, 0, err
		}
		if inBits {
			unitBits = 1
		}
	}
	first, last := stringSpan(start, end, len(text)*8/unitBits)
	return int64(first * unitBits), int64(last * unitBits), nil
}

func countBits(c *call) error {
	text, found, err := c.text(c.args[1], toRead)
	switch {
	case err != nil:
		return err
	case !found:
		return c.count(0)
	case len(c.args) == 3 || len(c.args) > 5:
		return argv.ErrSyntax
	}
	start, end := int64(0), int64(-1)
	if len(c.args) > 2 {
		if start, end, err = c.args.IntPair(2); err != nil {
			return err
		}
	}
	if start < 0 && start > end {
		return c.count(0)
	}
	offset, to, err := c.bitSpan(text, start, end, 4)
	if err != nil {
		return err
	}
	var count int64
	for offset < to {
		if offset%8 == 0 && offset+8 <= to {
			count, offset = count+int64(bits.OnesCount8(text[offset/8])), offset+8
		} else {
			count, offset = count+bitAt(text, offset), offset+1
		}
	}
	return c.integer(count)
}

func findBit(c *call) error {
	bit, err := c.intArg(2)
	if err != nil {
		return err
	}
	if bit != 0 && bit != 1 {
		return resp.Error("ERR The bit argument must be 1 or 0.")
	}
	text, found, err := c.text(c.args[1], toRead)
	if err != nil {
		return err
	}
	if !found {
		return c.integer(-bit)
	}
	from, to, err := c.searchedBits(text)
	if err != nil {
		return err
	}
	for offset := from; offset < to; offset++ {
		if offset%8 == 0 && text[offset/8] == byte(bit-1) {
			offset += 7
		} else if bitAt(text, offset) == bit {
			return c.integer(offset)
		}
	}
	// With no end given, the string counts as going on in zeros.
	if bit == 0 && len(c.args) < 5 && from < to {
		return c.integer(to)
	}
	return c.count(-1)
}

// searchedBits reads the range of BITPOS, whose unit Redis checks before its end.
func (c *call) searchedBits(text []byte) (from, to int64, err error) {
	if len(c.args) > 6 {
		return 0, 0, argv.ErrSyntax
	}
	start, end := int64(0), int64(-1)
	if len(c.args) > 3 {
		if start, err = c.intArg(3); err != nil {
			return 0, 0, err
		}
	}
	var endErr error
	if len(c.args) > 4 {
		end, endErr = c.intArg(4)
	}
	if from, to, err = c.bitSpan(text, start, end, 5); err == nil {
		err = endErr
	}
	return from, to, err
}

var bitOperations = map[string]func(a, b byte) byte{
	"and": func(a, b byte) byte { return a & b },
	"or":  func(a, b byte) byte { return a | b },
	"xor": func(a, b byte) byte { return a ^ b },
	"not": func(a, _ byte) byte { return ^a },
}

func combineBits(c *call) (err error) {
	operation := bitOperations[c.word(1)]
	if operation == nil {
		return argv.ErrSyntax
	}
	if c.argIs(1, "not") && len(c.args) != 4 {
		return resp.Error("ERR BITOP NOT must be called with a single source key.")
	}
	sources, length := make([][]byte, len(c.args)-3), 0
	for i, key := range c.args[3:] {
		if sources[i], _, err = c.text(key, toRead); err != nil {
			return err
		}
		length = max(length, len(sources[i]))
	}
	result := padded(slices.Clone(sources[0]), length)
	if !c.argIs(1, "not") {
		sources = sources[1:]
	}
	for _, source := range sources {
		for i, b := range padded(slices.Clip(source), length) {
			result[i] = operation(result[i], b)
		}
	}
	return c.storeResult(c.args[2], store.Edited(result))
}
