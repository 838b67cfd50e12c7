package script

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// decoder reads JSON as cjson does: strings are bytes, not always UTF-8.
type decoder struct {
	*jsonSettings
	state  *lua.State
	source string
	// The current token spans from start to end. Its kind is cjson's name for
	// it, and it has a value if it is a string, number, boolean or null.
	start, end int
	kind       string
	value      lua.Value
}

var punctuation = map[byte]string{
	'{': "T_OBJ_BEGIN", '}': "T_OBJ_END", '[': "T_ARR_BEGIN", ']': "T_ARR_END", ':': "T_COLON", ',': "T_COMMA",
}

func (s *jsonSettings) decode(l *lua.State) []lua.Value {
	l.Check(len(l.Args()) == 1, 1, "expected 1 argument")
	source := l.StringArg(1)
	if len(source) > 1 && (source[0] == 0 || source[1] == 0) {
		l.Fail("JSON parser does not support UTF-16 or UTF-32")
	}
	l.Allocate(len(source))
	l.Work(len(source) / 16)
	d := decoder{jsonSettings: s, state: l, source: lua.UntilZero(source)}
	d.advance()
	value := d.read(1)
	d.expect("T_END", "the end")
	return lua.Values(value)
}

func (d *decoder) expect(kind, what string) {
	if d.kind != kind {
		d.state.Fail("Expected %s but found %s at character %d", what, d.kind, d.start+1)
	}
	d.advance()
}

// read takes a value and moves to the token after it.
func (d *decoder) read(depth int) lua.Value {
	if value := d.value; value != nil {
		d.advance()
		return value
	}
	if depth > min(d.decodeDepth, maxNesting) && (d.kind == "T_OBJ_BEGIN" || d.kind == "T_ARR_BEGIN") {
		d.state.Fail("Found too many nested data structures (%d) at character %d", depth, d.end)
	}
	t, closer, what := d.state.NewTable(), "T_ARR_END", "comma or array end"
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
		var key lua.Value = float64(i)
		if closer == "T_OBJ_END" {
			key = d.value
			d.expect("T_STRING", "object key string")
			d.expect("T_COLON", "colon")
		}
		t.Set(key, d.read(depth+1))
	}
	d.advance()
	return t
}

func (d *decoder) advance() {
	d.state.Work(2)
	rest := strings.TrimLeft(d.source[d.end:], " \t\r\n")
	d.start = len(d.source) - len(rest)
	d.end, d.kind, d.value = d.start, "invalid token", nil
	switch {
	case rest == "":
		d.kind = "T_END"
	case punctuation[rest[0]] != "":
		d.end, d.kind = d.start+1, punctuation[rest[0]]
	case rest[0] == '"':
		d.readString()
	case strings.HasPrefix(rest, "true"):
		d.end, d.kind, d.value = d.start+len("true"), "T_BOOLEAN", true
	case strings.HasPrefix(rest, "false"):
		d.end, d.kind, d.value = d.start+len("false"), "T_BOOLEAN", false
	case strings.HasPrefix(rest, "null"):
		d.end, d.kind, d.value = d.start+len("null"), "T_NULL", lua.Null{}
	case rest[0] != '.':
		d.readNumber(rest)
	}
}

// readNumber takes all that C does, such as 0x10, +1 and inf, unless the settings ask for JSON's own.
func (d *decoder) readNumber(rest string) {
	number, size := d.state.ScanNumber(rest)
	body := strings.ToLower(strings.TrimPrefix(rest[:size], "-"))
	lax := strings.ContainsAny(body, "xn") || rest[0] == '+' || len(body) > 1 && body[0] == '0' && body[1]-'0' < 10
	if size > 0 && (!lax || d.decodeInvalid == 1) {
		d.end, d.kind, d.value = d.start+size, "T_NUMBER", number
	} else if rest[0] == '-' || rest[0]-'0' < 10 || rest[0] == '+' && d.decodeInvalid == 1 {
		d.kind = "invalid number"
	}
}

func (d *decoder) readString() {
	var s []byte
	for i := d.start + 1; i < len(d.source); {
		rest := d.source[i:]
		switch {
		case rest[0] == '"':
			d.end, d.kind, d.value = i+1, "T_STRING", string(s)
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
