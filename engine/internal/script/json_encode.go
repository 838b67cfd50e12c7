package script

import (
	"fmt"
	"math"

	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

type encoder struct {
	*jsonSettings
	state *lua.State
	out   *lua.Buffer
}

func (s *jsonSettings) encode(l *lua.State) []lua.Value {
	l.Check(len(l.Args()) == 1, 1, "expected 1 argument")
	e := encoder{s, l, l.NewBuffer()}
	e.value(l.Arg(1), 1)
	return lua.Values(e.out.String())
}

func (e encoder) value(value lua.Value, depth int) {
	e.state.Work(2)
	switch value := value.(type) {
	case string:
		e.text(value)
	case float64:
		e.out.Add(e.number(value))
	case bool:
		e.out.Add(lua.Describe(value))
	case nil, lua.Null:
		e.out.Add("null")
	case *lua.Table:
		if depth > min(e.encodeDepth, maxNesting) {
			e.state.Fail("Cannot serialise, excessive nesting (%d)", depth)
		}
		entries, length := shape(value)
		sparse := e.sparseRatio > 0 && length > max(entries*e.sparseRatio, e.sparseSafe)
		switch {
		case sparse && e.sparseToObject == 0:
			e.state.Fail("Cannot serialise table: excessively sparse array")
		case length > 0 && !sparse:
			e.array(value, length, depth)
		default:
			e.object(value, depth)
		}
	default:
		e.state.Fail("Cannot serialise %s: type not supported", lua.TypeName(value))
	}
}

func (e encoder) number(f float64) string {
	switch {
	case !math.IsInf(f, 0) && !math.IsNaN(f):
	case e.encodeInvalid == 0:
		e.state.Fail("Cannot serialise number: must not be NaN or Inf")
	case e.encodeInvalid == 2:
		return "null"
	case math.IsNaN(f):
		return "nan"
	}
	return lua.FormatNumber(f, e.precision)
}

// shape counts a list's entries and finds its largest key. The length is not above zero for any other table.
func shape(t *lua.Table) (entries, length int) {
	for key := range t.All() {
		switch index, _ := key.(float64); {
		case index < 1 || index != math.Floor(index):
			return 0, 0
		case index > math.MaxInt32:
			// It overflows in cjson, which is why a table keyed by timestamps is an object and not too sparse.
			length = -1
		default:
			length = max(length, int(index))
		}
		entries++
	}
	return entries, length
}

func (e encoder) array(t *lua.Table, length, depth int) {
	e.out.Add("[")
	for i := 1; i <= length; i++ {
		if i > 1 {
			e.out.Add(",")
		}
		e.value(t.Item(i), depth+1)
	}
	e.out.Add("]")
}

func (e encoder) object(t *lua.Table, depth int) {
	e.out.Add("{")
	separator := ""
	for key, value := range t.All() {
		e.out.Add(separator)
		switch key := key.(type) {
		case string:
			e.text(key)
		case float64:
			e.text(e.number(key))
		default:
			e.state.Fail("Cannot serialise %s: table key must be a number or string", lua.TypeName(key))
		}
		e.out.Add(":")
		e.value(value, depth+1)
		separator = ","
	}
	e.out.Add("}")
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

func (e encoder) text(s string) {
	e.state.Work(len(s) / 32)
	e.out.Add(`"`)
	copied := 0
	for i := range len(s) {
		if escape := escapes[s[i]]; escape != "" {
			e.out.Add(s[copied:i])
			e.out.Add(escape)
			copied = i + 1
		}
	}
	e.out.Add(s[copied:])
	e.out.Add(`"`)
}
