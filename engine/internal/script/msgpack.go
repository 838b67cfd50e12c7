package script

import (
	"encoding/binary"
	"math"

	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// MessagePack's first bytes. Each of the sized kinds is followed by the same with twice the size.
const (
	packShortMap    = 0x80
	packShortArray  = 0x90
	packShortString = 0xa0
	packNil         = 0xc0
	packFalse       = 0xc2
	packTrue        = 0xc3
	packFloat32     = 0xca
	packFloat64     = 0xcb
	packUint8       = 0xcc
	packInt8        = 0xd0
	packString8     = 0xd9
	packArray16     = 0xdc
	packMap16       = 0xde
	packNegative    = 0xe0
)

func msgpackLibrary() lua.Library {
	return lua.Library{
		"_NAME": "cmsgpack", "_VERSION": "lua-cmsgpack 0.4.0", "pack": msgpackPack,
		"unpack":       func(l *lua.State) []lua.Value { return msgpackUnpack(l, 0, 0) },
		"unpack_one":   func(l *lua.State) []lua.Value { return msgpackUnpack(l, 1, l.OptionalInt(2, 0)) },
		"unpack_limit": func(l *lua.State) []lua.Value { return msgpackUnpack(l, l.IntArg(2), l.OptionalInt(3, 0)) },
	}
}

type packer struct{ *lua.Buffer }

func msgpackPack(l *lua.State) []lua.Value {
	l.Check(len(l.Args()) > 0, 0, "MessagePack pack needs input.")
	p := packer{l.NewBuffer()}
	for _, value := range l.Args() {
		p.value(value, 0)
	}
	return lua.Values(p.String())
}

// head writes a first byte, and the low size bytes of a number.
func (p packer) head(first int, number uint64, size int) {
	p.Add(string(append([]byte{byte(first)}, binary.BigEndian.AppendUint64(nil, number)[8-size:]...)))
}

// sized writes a number in the fewest bytes, from size on, that hold magnitude.
func (p packer) sized(first, size int, number, magnitude uint64) {
	for ; size < 8 && magnitude>>(8*size) != 0; size *= 2 {
		first++
	}
	p.head(first, number, size)
}

func (p packer) count(count, short, shortLimit, long, size int) {
	if count < shortLimit {
		p.head(short+count, 0, 0)
	} else {
		p.sized(long, size, uint64(count), uint64(count))
	}
}

func (p packer) value(value lua.Value, depth int) {
	// Tables below this depth become nil, which also ends a cycle.
	const deepest = 16
	switch value := value.(type) {
	case string:
		p.count(len(value), packShortString, 32, packString8, 1)
		p.Add(value)
		return
	case float64:
		p.number(value)
		return
	case *lua.Table:
		if depth < deepest {
			p.table(value, depth+1)
			return
		}
	}
	switch value {
	case true:
		p.head(packTrue, 0, 0)
	case false:
		p.head(packFalse, 0, 0)
	default:
		p.head(packNil, 0, 0)
	}
}

func (p packer) number(f float64) {
	switch whole := lua.Truncate(f); {
	case float64(whole) != f && float64(float32(f)) == f:
		p.head(packFloat32, uint64(math.Float32bits(float32(f))), 4)
	case float64(whole) != f:
		p.head(packFloat64, math.Float64bits(f), 8)
	case whole >= -32 && whole < 128:
		p.head(int(whole), 0, 0)
	case whole > 0:
		p.sized(packUint8, 1, uint64(whole), uint64(whole))
	default:
		p.sized(packInt8, 1, uint64(whole), uint64(^whole)<<1)
	}
}

func (p packer) table(t *lua.Table, depth int) {
	entries, isList := 0, true
	for range t.All() {
		entries++
		isList = isList && t.Item(entries) != nil
	}
	if isList {
		p.count(entries, packShortArray, 16, packArray16, 2)
		for i := range entries {
			p.value(t.Item(i+1), depth)
		}
		return
	}
	p.count(entries, packShortMap, 16, packMap16, 2)
	for key, value := range t.All() {
		p.value(key, depth)
		p.value(value, depth)
	}
}

type unpacker struct {
	state *lua.State
	rest  string
}

// msgpackUnpack reads every value if it has neither limit nor offset. Otherwise it first returns where it stopped.
func msgpackUnpack(l *lua.State, limit, offset int) (values []lua.Value) {
	data, everything := l.StringArg(1), limit == 0 && offset == 0
	if offset < 0 || limit < 0 {
		l.Fail("Invalid request to unpack with offset of %d and limit of %d.", offset, len(data))
	} else if offset > len(data) {
		l.Fail("Start offset %d greater than input length %d.", offset, len(data))
	}
	u := unpacker{l, data[offset:]}
	for u.rest != "" && (everything || len(values) < limit) {
		if !l.HasRoom(len(values) + 1) {
			l.Fail("stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)")
		}
		values = append(values, u.value(0))
	}
	switch {
	case everything:
		return values
	case u.rest == "":
		return append(lua.Values(-1.0), values...)
	}
	return append(lua.Values(float64(len(data)-len(u.rest))), values...)
}

func (u *unpacker) take(size uint64) (taken string) {
	if size > uint64(len(u.rest)) {
		u.state.Fail("Missing bytes in input.")
	}
	taken, u.rest = u.rest[:size], u.rest[size:]
	return taken
}

func (u *unpacker) number(size uint64) (number uint64) {
	for _, b := range []byte(u.take(size)) {
		number = number<<8 | uint64(b)
	}
	return number
}

func (u *unpacker) value(depth int) lua.Value {
	u.state.Work(2)
	switch first := u.number(1); {
	case first < packShortMap || first >= packNegative:
		return float64(int8(first))
	case first < packShortString:
		return u.table(first&15, first < packShortArray, depth)
	case first < packNil:
		return u.take(first - packShortString)
	case first == packNil:
		return nil
	case first == packFalse || first == packTrue:
		return first == packTrue
	case first == packFloat32:
		return float64(math.Float32frombits(uint32(u.number(4))))
	case first == packFloat64:
		return math.Float64frombits(u.number(8))
	case first >= packUint8 && first < packInt8:
		return float64(u.number(1 << (first - packUint8)))
	case first >= packInt8 && first < packInt8+4:
		size := uint64(1) << (first - packInt8)
		return float64(signExtend(u.number(size), int(size)))
	case first >= packArray16:
		return u.table(u.number(2<<(first&1)), first >= packMap16, depth)
	case first >= packString8:
		return u.take(u.number(1 << (first - packString8)))
	}
	u.state.Fail("Bad data format in input.")
	return nil
}

func (u *unpacker) table(count uint64, isMap bool, depth int) *lua.Table {
	if depth >= maxNesting {
		u.state.Fail("stack overflow (too many nested tables)")
	}
	t := u.state.NewTable()
	for i := range count {
		var key lua.Value = float64(i + 1)
		if isMap {
			key = u.value(depth + 1)
		}
		t.Set(key, u.value(depth+1))
	}
	return t
}
