package bitmap

import (
	"bytes"
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// bitField is one GET, SET or INCRBY of BITFIELD.
type bitField struct {
	action, overflow       string
	signed                 bool
	width, offset, operand int64
}

func bitFields(c *data.Call) (fields []bitField, err error) {
	overflow := "wrap"
	for i := 2; i < len(c.Args); {
		switch word, left := c.Args.Word(i), len(c.Args)-i-1; {
		case word == "overflow" && left >= 1:
			if overflow = c.Args.Word(i + 1); overflow != "wrap" && overflow != "sat" && overflow != "fail" {
				return nil, resp.Error("ERR Invalid OVERFLOW type specified")
			}
			i += 2
		case word == "get" && left >= 2, (word == "set" || word == "incrby") && left >= 3:
			field := bitField{action: word, overflow: overflow}
			if i, err = field.parse(c, i+1); err != nil {
				return nil, err
			}
			fields = append(fields, field)
		default:
			return nil, argv.ErrSyntax
		}
	}
	return fields, nil
}

func (f *bitField) parse(c *data.Call, i int) (next int, err error) {
	encoding := c.Args[i]
	f.signed = bytes.HasPrefix(encoding, []byte("i"))
	if f.signed || bytes.HasPrefix(encoding, []byte("u")) {
		f.width, _ = resp.ParseInt(encoding[1:])
	}
	if f.width < 1 || f.width > 64 || f.width == 64 && !f.signed {
		return 0, resp.Error("ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.")
	}
	if offset, inFields := bytes.CutPrefix(c.Args[i+1], []byte("#")); inFields {
		f.offset, err = bitOffset(c, offset, f.width)
	} else {
		f.offset, err = bitOffset(c, offset, 1)
	}
	if err != nil || f.action == "get" {
		return i + 2, err
	}
	f.operand, err = c.Args.Int(i + 2)
	return i + 3, err
}

// wrap keeps the bits of n that fit the field.
func (f *bitField) wrap(n int64) int64 {
	spare := 64 - f.width
	if f.signed {
		return n << spare >> spare
	}
	return int64(uint64(n) << spare >> spare)
}

func (f *bitField) read(text []byte) (n int64) {
	for i := range f.width {
		n = n<<1 | bitAt(text, f.offset+i)
	}
	return f.wrap(n)
}

func (f *bitField) write(text []byte, n int64) {
	for i := range f.width {
		putBit(text, f.offset+i, n>>(f.width-1-i)&1)
	}
}

// result returns the field's new value, unless it overflows and is to fail.
func (f *bitField) result(old int64) (n int64, ok bool) {
	if f.action == "set" {
		old = 0
	}
	n = old + f.operand
	if _, err := numeric.AddChecked(old, f.operand); err == nil && f.wrap(n) == n || f.overflow == "wrap" {
		return f.wrap(n), true
	}
	least, most := int64(0), f.wrap(-1)
	if f.signed {
		least = math.MinInt64 >> (64 - f.width)
		most = ^least
	}
	// Setting an unsigned field reads a negative operand as a huge one.
	if f.operand > 0 || !f.signed && f.action == "set" {
		return most, f.overflow == "sat"
	}
	return least, f.overflow == "sat"
}

func runBitFields(c *data.Call) error {
	fields, err := bitFields(c)
	if err != nil {
		return err
	}
	why, length := keyspace.ToRead, 0
	for _, f := range fields {
		if f.action != "get" {
			why, length = keyspace.ToWrite, max(length, int((f.offset+f.width-1)/8)+1)
		}
	}
	if why == keyspace.ToWrite && !c.Command.Is(spec.Write) {
		return resp.Error("ERR BITFIELD_RO only supports the GET subcommand")
	}
	text, _, err := c.Text(c.Args[1], why)
	if err != nil {
		return err
	}
	grew, wrote, flipped := length > len(text), false, false
	text = data.Padded(text, length)
	c.Reply.Array(len(fields))
	for _, f := range fields {
		written, changed := f.run(c.Reply, text)
		wrote, flipped = wrote || written, flipped || changed
	}
	if why == keyspace.ToWrite {
		keepBits(c, text, grew, wrote, flipped)
	}
	return nil
}

func (f *bitField) run(out *resp.Writer, text []byte) (written, changed bool) {
	old := f.read(text)
	if f.action == "get" {
		out.Int64(old)
		return false, false
	}
	n, ok := f.result(old)
	if !ok {
		out.Null()
		return false, false
	}
	if f.write(text, n); f.action == "set" {
		out.Int64(old)
	} else {
		out.Int64(n)
	}
	return true, n != old
}
