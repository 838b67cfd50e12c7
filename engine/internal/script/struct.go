package script

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

func structLibrary() lua.Library {
	return lua.Library{"pack": structPack, "unpack": structUnpack, "size": structSize}
}

// member is one item of a struct format. The sizes and the default byte order are those of x86-64.
type member struct {
	kind            byte
	size, alignment int
	bigEndian       bool
}

var memberSizes = [256]int{'b': 1, 'B': 1, 'h': 2, 'H': 2, 'i': 4, 'I': 4, 'l': 8, 'L': 8, 'T': 8, 'f': 4, 'd': 8, 'x': 1, 'c': 1, '!': 8}

// members reads the format in argument 1. A lenient reader passes over letters and digits that it does not know.
func members(l *lua.State, lenient bool) iter.Seq[member] {
	const widestInteger = 32
	format := lua.UntilZero(l.StringArg(1))
	l.Work(2 * len(format))
	return func(yield func(member) bool) {
		for m := (member{alignment: 1}); format != ""; {
			m.kind, m.size, format = format[0], memberSizes[format[0]], format[1:]
			if rest := strings.TrimLeft(format, "0123456789"); len(rest) < len(format) && strings.IndexByte("iIc!", m.kind) >= 0 {
				size, err := strconv.ParseInt(format[:len(format)-len(rest)], 10, 32)
				if err != nil {
					l.Fail("integral size overflow")
				}
				m.size, format = int(size), rest
			}
			switch {
			case m.kind == '<' || m.kind == '>':
				m.bigEndian = m.kind == '>'
			case m.kind == '!':
				if m.alignment = m.size; m.size == 0 || m.size&(m.size-1) != 0 {
					l.Fail("alignment %d is not a power of 2", m.size)
				}
			case m.kind != 'c' && m.size > widestInteger:
				l.Fail("integral size %d is larger than limit of %d", m.size, widestInteger)
			case memberSizes[m.kind] == 0 && m.kind != 's':
				known := m.kind == ' ' || lenient && (m.kind|0x20-'a' < 26 || m.kind-'0' < 10)
				l.Check(known, 1, "invalid format option '"+string([]byte{m.kind})+"'")
			case !yield(m):
				return
			}
		}
	}
}

// padding is how many bytes go before the member when it would start at offset.
func (m member) padding(offset int) int {
	if m.size == 0 || m.kind == 'c' {
		return 0
	}
	unit := min(m.size, m.alignment)
	return (unit - offset&(unit-1)) & (unit - 1)
}

// reorder turns little-endian bytes into the member's, and back.
func (m member) reorder(data []byte) []byte {
	if m.bigEndian {
		slices.Reverse(data)
	}
	return data
}

func (m member) encode(f float64) string {
	number := lua.Unsigned(f)
	switch m.kind {
	case 'f':
		number = uint64(math.Float32bits(float32(f)))
	case 'd':
		number = math.Float64bits(f)
	}
	data := make([]byte, m.size+8)
	binary.LittleEndian.PutUint64(data, number)
	return string(m.reorder(data[:m.size]))
}

func (m member) decode(data string) float64 {
	number := binary.LittleEndian.Uint64(append(m.reorder([]byte(data)), make([]byte, 8)...))
	switch {
	case m.kind == 'f':
		return float64(math.Float32frombits(uint32(number)))
	case m.kind == 'd':
		return math.Float64frombits(number)
	case m.kind >= 'a':
		return float64(signExtend(number, m.size))
	}
	return float64(number)
}

// signExtend reads the low size bytes as a signed number.
func signExtend(number uint64, size int) int64 {
	if high := ^uint64(0) << ((8*size - 1) & 63); number&high != 0 {
		number |= high
	}
	return int64(number)
}

func structPack(l *lua.State) []lua.Value {
	format, out, arg := members(l, false), l.NewBuffer(), 2
	l.AddArg(nil) // So that a missing value is reported as nil, as in Redis.
	for m := range format {
		out.Add(strings.Repeat("\x00", m.padding(out.Len())))
		switch m.kind {
		case 'x':
			out.Add("\x00")
			continue
		case 's':
			out.Add(l.StringArg(arg))
			out.Add("\x00")
		case 'c':
			text := l.StringArg(arg)
			l.Check(len(text) >= m.size, arg+1, "string too short")
			out.Add(text[:cmp.Or(m.size, len(text))])
		default:
			out.Add(m.encode(l.NumberArg(arg)))
		}
		arg++
	}
	return lua.Values(out.String())
}

func structUnpack(l *lua.State) (values []lua.Value) {
	format, data, at := members(l, false), l.StringArg(2), l.OptionalInt(3, 1)-1
	l.Check(at != -1, 3, "offset must be 1 or greater")
	for m := range format {
		at += m.padding(at)
		l.Check(at >= 0 && at+m.size <= len(data), 2, "data string too short")
		if !l.HasRoom(len(values) + 2) {
			l.Fail("stack overflow (too many results)")
		}
		switch m.kind {
		case 'x':
		case 's':
			text := lua.UntilZero(data[at:])
			l.Work(len(text) / 64)
			if m.size = len(text) + 1; at+m.size > len(data) {
				l.Fail("unfinished string in data")
			}
			values = append(values, text)
		case 'c':
			if m.size == 0 {
				values, m.size = takeSize(l, values, len(data)-at)
			}
			values = append(values, data[at:at+m.size])
		default:
			values = append(values, m.decode(data[at:at+m.size]))
		}
		at += m.size
	}
	return append(values, float64(at+1))
}

// takeSize uses up the last value as the size of a c0.
func takeSize(l *lua.State, values []lua.Value, most int) (rest []lua.Value, size int) {
	if last := len(values) - 1; last >= 0 {
		if size, ok := l.Number(values[last]); ok {
			count := lua.Unsigned(size)
			l.Check(count <= uint64(most), 2, "data string too short")
			return values[:last], int(count)
		}
	}
	l.Fail("format 'c0' needs a previous size")
	return nil, 0
}

func structSize(l *lua.State) []lua.Value {
	size := 0
	for m := range members(l, true) {
		l.Check(m.kind != 's', 1, "option 's' has no fixed size")
		l.Check(m.kind != 'c' || m.size > 0, 1, "option 'c0' has no fixed size")
		size += m.padding(size) + m.size
	}
	return lua.Values(float64(size))
}
