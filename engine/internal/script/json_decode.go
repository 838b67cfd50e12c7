package script

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	lua "github.com/yuin/gopher-lua"
)

// decoder reads JSON as cjson does: strings are bytes, not always UTF-8.
type decoder struct {
	machine *Machine
	source  string
	null    lua.LValue
	// The current token spans from start to end. Its kind is cjson's name for
	// it, and it has a value if it is a string, number, boolean or null.
	start, end int
	kind       string
	value      lua.LValue
}

var punctuation = map[byte]string{
	'{': "T_OBJ_BEGIN", '}': "T_OBJ_END", '[': "T_ARR_BEGIN", ']': "T_ARR_END", ':': "T_COLON", ',': "T_COMMA",
}

func (m *Machine) decodeJSON(l *lua.LState) int {
	d := decoder{machine: m, source: m.stringArg(1), null: l.GetField(m.globals.RawGetString("cjson"), "null")}
	m.allocate(len(d.source))
	d.advance()
	value := d.read(1)
	d.expect("T_END", "the end")
	return m.give(value)
}

func (d *decoder) expect(kind, what string) {
	if d.kind != kind {
		d.machine.fail("Expected %s but found %s at character %d", what, d.kind, d.start+1)
	}
	d.advance()
}

// read takes a value and moves to the token after it.
func (d *decoder) read(depth int) lua.LValue {
	if value := d.value; value != nil {
		d.advance()
		return value
	}
	if depth > maxNesting {
		d.machine.fail("Found too many nested data structures (%d) at character %d", depth, d.end)
	}
	t, closer, what := d.machine.newTable(0), "T_ARR_END", "comma or array end"
	if d.kind == "T_OBJ_BEGIN" {
		closer, what = "T_OBJ_END", "comma or object end"
		d.advance()
	} else {
		d.expect("T_ARR_BEGIN", "value")
	}
	for i := 1; d.kind != closer; i++ {
		if i > 1 {
			d.expect("T_COMMA", what)
		}
		var key lua.LValue = lua.LNumber(i)
		if closer == "T_OBJ_END" {
			key = d.value
			d.expect("T_STRING", "object key string")
			d.expect("T_COLON", "colon")
		}
		d.machine.store(t, key)
		t.RawSet(key, d.read(depth+1))
	}
	d.advance()
	return t
}

func (d *decoder) advance() {
	d.machine.work(2)
	rest := strings.TrimLeft(d.source[d.end:], " \t\r\n")
	d.start = len(d.source) - len(rest)
	word := rest[:len(rest)-len(strings.TrimLeft(rest, "+-.0123456789abcdefilnrstuEIN"))]
	d.end, d.kind, d.value = d.start+len(word), "invalid token", nil
	switch {
	case rest == "":
		d.kind = "T_END"
	case punctuation[rest[0]] != "":
		d.end, d.kind = d.start+1, punctuation[rest[0]]
	case rest[0] == '"':
		d.readString()
	case word == "true" || word == "false":
		d.kind, d.value = "T_BOOLEAN", lua.LBool(word == "true")
	case word == "null":
		d.kind, d.value = "T_NULL", d.null
	default:
		if number, ok := d.machine.number(lua.LString(word)); ok {
			d.kind, d.value = "T_NUMBER", lua.LNumber(number)
		}
	}
}

func (d *decoder) readString() {
	var s []byte
	for i := d.start + 1; i < len(d.source); {
		rest := d.source[i:]
		switch {
		case rest[0] == '"':
			d.end, d.kind, d.value = i+1, "T_STRING", lua.LString(s)
			return
		case rest[0] != '\\':
			s, i = append(s, rest[0]), i+1
		case strings.HasPrefix(rest, `\u`):
			character, size := readCodePoint(rest)
			if size == 0 {
				d.start, d.kind = i, "invalid unicode escape code"
				return
			}
			s, i = append(s, string(character)...), i+size
		case len(rest) > 1 && strings.IndexByte(escapeLetters, rest[1]) >= 0:
			s, i = append(s, escapedBytes[strings.IndexByte(escapeLetters, rest[1])]), i+2
		default:
			d.start, d.kind = i, "invalid escape code"
			return
		}
	}
	d.start, d.kind = len(d.source), "unexpected end of string"
}

// readCodePoint reads one \uXXXX, or a surrogate pair. The size is zero if it is malformed.
func readCodePoint(s string) (character rune, size int) {
	const escapeSize = len(`\uXXXX`)
	unit := func(s string) rune {
		if len(s) >= escapeSize && s[:2] == `\u` {
			if value, err := strconv.ParseUint(s[2:escapeSize], 16, 16); err == nil {
				return rune(value)
			}
		}
		return -1
	}
	first := unit(s)
	if first < 0 {
		return 0, 0
	}
	if !utf16.IsSurrogate(first) {
		return first, escapeSize
	}
	if character = utf16.DecodeRune(first, unit(s[escapeSize:])); character == unicode.ReplacementChar {
		return 0, 0
	}
	return character, 2 * escapeSize
}
