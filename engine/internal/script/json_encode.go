package script

import (
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"
)

func (m *Machine) jsonLibrary() library {
	return library{"decode": m.decodeJSON, "encode": func(l *lua.LState) int {
		out := buffer{machine: m}
		m.encode(&out, l.CheckAny(1), 1)
		return m.give(out.value())
	}}
}

func (m *Machine) encode(out *buffer, value lua.LValue, depth int) {
	m.work(4)
	switch value := value.(type) {
	case lua.LString:
		encodeString(out, string(value))
	case lua.LNumber:
		if math.IsInf(float64(value), 0) || math.IsNaN(float64(value)) {
			m.fail("Cannot serialise number: must not be NaN or Inf")
		}
		out.add(text(value))
	case lua.LBool:
		out.add(value.String())
	case *lua.LNilType, *lua.LUserData:
		out.add("null")
	case *lua.LTable:
		if depth > maxNesting {
			m.fail("Cannot serialise, excessive nesting (%d)", depth)
		}
		if length := m.arrayLength(value); length > 0 {
			m.encodeArray(out, value, length, depth)
		} else {
			m.encodeObject(out, value, depth)
		}
	default:
		m.fail("Cannot serialise %s: type not supported", value.Type())
	}
}

// arrayLength is zero unless every key is a positive integer.
func (m *Machine) arrayLength(t *lua.LTable) int {
	var length, items lua.LNumber
	for key, _ := t.Next(lua.LNil); key != lua.LNil; key, _ = t.Next(key) {
		index, _ := key.(lua.LNumber)
		if m.work(1); index < 1 || float64(index) != math.Floor(float64(index)) {
			return 0
		}
		length, items = max(length, index), items+1
	}
	if length > 10 && length > 2*items {
		m.fail("Cannot serialise table: excessively sparse array")
	}
	return int(length)
}

func (m *Machine) encodeArray(out *buffer, t *lua.LTable, length, depth int) {
	out.add("[")
	for i := 1; i <= length; i++ {
		if i > 1 {
			out.add(",")
		}
		m.encode(out, t.RawGetInt(i), depth+1)
	}
	out.add("]")
}

// encodeObject keeps the order in which the keys were first set.
func (m *Machine) encodeObject(out *buffer, t *lua.LTable, depth int) {
	out.add("{")
	separator := ""
	for key, value := t.Next(lua.LNil); key != lua.LNil; key, value = t.Next(key) {
		if !lua.LVCanConvToString(key) {
			m.fail("Cannot serialise %s: table key must be a number or string", key.Type())
		}
		out.add(separator)
		encodeString(out, text(key))
		out.add(":")
		m.encode(out, value, depth+1)
		separator = ","
	}
	out.add("}")
}

// A backslash and a letter of escapeLetters stand for that byte of escapedBytes.
const (
	escapedBytes  = "\"\\/\b\f\n\r\t"
	escapeLetters = `"\/bfnrt`
)

var escapes = func() (table [256]string) {
	for b := range table {
		if b < ' ' || b == 0x7f {
			table[b] = fmt.Sprintf(`\u%04x`, b)
		}
	}
	for i := range len(escapedBytes) {
		table[escapedBytes[i]] = `\` + escapeLetters[i:i+1]
	}
	return table
}()

func encodeString(out *buffer, s string) {
	out.add(`"`)
	copied := 0
	for i := range len(s) {
		if escape := escapes[s[i]]; escape != "" {
			out.add(s[copied:i])
			out.add(escape)
			copied = i + 1
		}
	}
	out.add(s[copied:])
	out.add(`"`)
}
