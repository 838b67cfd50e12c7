// Package lua is Lua 5.1 as Redis 7.0 embeds it, down to the order of pairs and
// the words of its errors.
//
// lexer.go, chunk.go, statement.go, expression.go and emit.go compile source in
// one pass, and execute.go runs the result. Calls from Lua to Lua do not use Go's
// stack, so neither deep recursion nor a coroutine needs any. Everything that
// takes time or memory pays for it first (budget.go).
package lua

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Value is nil, a bool, a float64, a string, a *Table, a *Function, a coroutine or Null.
type Value = any

// Null is the only userdata. cjson uses it for JSON's null.
type Null struct{}

// identity is a serial number, which stands in for an address.
type identity uint32

func (i identity) serial() uint32 { return uint32(i) }

type object interface{ serial() uint32 }

// Native is a function written in Go. It reads its arguments from the state.
type Native func(*State) []Value

// Function is a closure, or a Native.
type Function struct {
	identity
	native   Native
	code     *Code
	upvalues []*upvalue
}

// upvalue points at a register while its variable is in scope, and then at kept.
type upvalue struct {
	at       *Value
	register int
	kept     Value
}

// Values lists the results of a Native.
func Values(values ...Value) []Value { return values }

func truthy(v Value) bool {
	b, isBool := v.(bool)
	return b || !isBool && v != nil
}

// TypeName is what type(v) returns.
func TypeName(v Value) string {
	switch v.(type) {
	case nil:
		return "nil"
	case bool:
		return "boolean"
	case float64:
		return "number"
	case string:
		return "string"
	case *Table:
		return "table"
	case *Function:
		return "function"
	case *thread:
		return "thread"
	}
	return "userdata"
}

// Text converts a string or a number, and nothing else.
func Text(v Value) (string, bool) {
	if number, ok := v.(float64); ok {
		return FormatNumber(number, 14), true
	}
	s, ok := v.(string)
	return s, ok
}

// Describe is tostring without metamethods.
func Describe(v Value) string {
	switch v := v.(type) {
	case nil:
		return "nil"
	case bool:
		return strconv.FormatBool(v)
	case Null:
		return "userdata: (nil)"
	case object:
		return fmt.Sprintf("%s: 0x%012x", TypeName(v), v.serial())
	}
	s, _ := Text(v)
	return s
}

// FormatNumber is C's %.*g.
func FormatNumber(f float64, digits int) string {
	name := "inf"
	if math.IsNaN(f) {
		name = "nan"
	} else if !math.IsInf(f, 0) {
		return strconv.FormatFloat(f, 'g', digits, 64)
	}
	if math.Signbit(f) {
		return "-" + name
	}
	return name
}

const (
	spaces    = " \t\n\v\f\r"
	digits    = "0123456789"
	hexDigits = digits + "abcdefABCDEF"
)

// skip returns the first index from i on whose byte is not in set.
func skip(s string, i int, set string) int { return len(s) - len(strings.TrimLeft(s[i:], set)) }

// accept returns the index after prefix, in either case, if s[i:] starts with it, and otherwise i.
func accept(s string, i int, prefixes ...string) int {
	for _, prefix := range prefixes {
		if end := i + len(prefix); end <= len(s) && strings.EqualFold(s[i:end], prefix) {
			return end
		}
	}
	return i
}

// ScanNumber reads the number that s starts with, as C's strtod does. The size is zero if there is none.
func (l *State) ScanNumber(s string) (f float64, size int) {
	f, size = scanNumber(s)
	l.Work(scanSteps(s[:size], f))
	return f, size
}

// scanSteps pays for strconv's slow way, which very long, small or large numbers take, and which grows with the exponent.
func scanSteps(text string, f float64) int {
	_, exponent := math.Frexp(f)
	switch {
	case strings.ContainsAny(text, "eE") && (math.Abs(f) < 1e-307 || math.IsInf(f, 0)):
		return 2000
	case len(text) > 17:
		return 2 * max(exponent, -exponent)
	}
	return 0
}

func scanNumber(s string) (f float64, size int) {
	start, sign := accept(s, 0, "+", "-"), 1.0
	if s[:start] == "-" {
		sign = -1
	}
	if end := accept(s, start, "infinity", "inf"); end > start {
		return math.Inf(int(sign)), end
	}
	if end := accept(s, start, "nan"); end > start {
		return math.Copysign(math.NaN(), sign), end
	}
	if first := accept(s, start, "0x"); first > start {
		if f, size = scanDigits(s, first, hexDigits, "p"); size > 0 {
			return f, size
		}
	}
	return scanDigits(s, start, digits, "e")
}

func scanDigits(s string, first int, set, exponentMark string) (f float64, size int) {
	end := skip(s, accept(s, skip(s, first, set), "."), set)
	if end == first || s[first:end] == "." {
		return 0, 0
	}
	exponent := exponentMark + "0"
	if mark := accept(s, end, exponentMark); mark > end {
		from := accept(s, mark, "+", "-")
		if to := skip(s, from, digits); to > from {
			end, exponent = to, ""
		}
	}
	f, _ = strconv.ParseFloat(s[:end]+exponent, 64) // Out of range gives infinity, as in C.
	return f, end
}

// Number converts a number, or a string that spells one.
func (l *State) Number(v Value) (float64, bool) {
	if s, ok := v.(string); ok {
		l.Work(2 + len(s)/4)
		s = strings.Trim(UntilZero(s), spaces)
		f, size := l.ScanNumber(s)
		return f, size > 0 && size == len(s)
	}
	f, ok := v.(float64)
	return f, ok
}

// UntilZero cuts text where C would.
func UntilZero(s string) string {
	before, _, _ := strings.Cut(s, "\x00")
	return before
}

// Truncate converts as C does on x86, on every processor.
func Truncate(f float64) int64 {
	if math.Abs(f) < 1<<63 {
		return int64(f)
	}
	return math.MinInt64
}

// Unsigned is Truncate for an unsigned long.
func Unsigned(f float64) uint64 {
	if f >= 1<<63 {
		return uint64(Truncate(f-1<<63)) ^ 1<<63
	}
	return uint64(Truncate(f))
}

// settleNaN gives a NaN the sign that it has on x86, where tostring(0/0) is "-nan".
func settleNaN(result, a, b float64) float64 {
	switch {
	case !math.IsNaN(result):
		return result
	case math.IsNaN(a):
		return a
	case math.IsNaN(b):
		return b
	}
	return math.Copysign(result, -1)
}
