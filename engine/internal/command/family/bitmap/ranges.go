package bitmap

import (
	"cmp"
	"math/bits"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// bitSpan turns a range into bit offsets. Argument unitAt, if it is there, gives its unit.
func bitSpan(c *data.Call, text []byte, start, end int64, unitAt int) (from, to int64, err error) {
	unitBits := 8
	if unitAt < len(c.Args) {
		inBits, err := c.Args.Either(unitAt, "bit", "byte")
		if err != nil {
			return 0, 0, err
		}
		if inBits {
			unitBits = 1
		}
	}
	first, last := data.StringSpan(start, end, len(text)*8/unitBits)
	return int64(first * unitBits), int64(last * unitBits), nil
}

// countedBits reads the range of BITCOUNT.
func countedBits(c *data.Call, text []byte) (from, to int64, err error) {
	if len(c.Args) == 3 && !c.Has(dialect.LaterArguments) || len(c.Args) > 5 {
		return 0, 0, argv.ErrSyntax
	}
	start, end := int64(0), int64(-1)
	if len(c.Args) > 2 {
		if start, err = c.Args.Int(2); err != nil {
			return 0, 0, err
		}
	}
	var endErr error
	if len(c.Args) > 3 {
		end, endErr = c.Args.Int(3)
	}
	backwards := start < 0 && start > end
	if (endErr != nil || backwards) && !c.Has(dialect.CheckedArguments) {
		return 0, 0, endErr
	}
	if from, to, err = bitSpan(c, text, start, end, 4); backwards {
		to = from
	}
	return from, to, cmp.Or(err, endErr)
}

// checkRange finds a mistake in a range before the key is looked at, in a dialect that does.
func checkRange(c *data.Call, read func(*data.Call, []byte) (from, to int64, err error)) (err error) {
	if c.Has(dialect.CheckedArguments) {
		_, _, err = read(c, nil)
	}
	return err
}

func countBits(c *data.Call) error {
	if err := checkRange(c, countedBits); err != nil {
		return err
	}
	text, found, err := c.Text(c.Args[1], keyspace.ToRead)
	switch {
	case err != nil:
		return err
	case !found:
		return c.Count(0)
	}
	offset, to, err := countedBits(c, text)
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
	return c.Integer(count)
}

func findBit(c *data.Call) error {
	bit, err := c.Args.Int(2)
	if err != nil {
		return err
	}
	if bit != 0 && bit != 1 {
		return resp.Error("ERR The bit argument must be 1 or 0.")
	}
	if err := checkRange(c, searchedBits); err != nil {
		return err
	}
	text, found, err := c.Text(c.Args[1], keyspace.ToRead)
	if err != nil {
		return err
	}
	if !found {
		return c.Integer(-bit)
	}
	from, to, err := searchedBits(c, text)
	if err != nil {
		return err
	}
	for offset := from; offset < to; offset++ {
		if offset%8 == 0 && text[offset/8] == byte(bit-1) {
			offset += 7
		} else if bitAt(text, offset) == bit {
			return c.Integer(offset)
		}
	}
	// With no end given, the string counts as going on in zeros.
	if bit == 0 && len(c.Args) < 5 && from < to {
		return c.Integer(to)
	}
	return c.Count(-1)
}

// searchedBits reads the range of BITPOS, whose unit Redis checks before its end.
func searchedBits(c *data.Call, text []byte) (from, to int64, err error) {
	if len(c.Args) > 6 {
		return 0, 0, argv.ErrSyntax
	}
	start, end := int64(0), int64(-1)
	if len(c.Args) > 3 {
		if start, err = c.Args.Int(3); err != nil {
			return 0, 0, err
		}
	}
	var endErr error
	if len(c.Args) > 4 {
		end, endErr = c.Args.Int(4)
	}
	if from, to, err = bitSpan(c, text, start, end, 5); err == nil {
		err = endErr
	}
	return from, to, err
}
