// Package argv reads a command's arguments as Redis does, and refuses bad ones in its words.
package argv

import (
	"bytes"
	"math"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Errors that many commands share.
const (
	ErrSyntax      = resp.Error("ERR syntax error")
	ErrNotInteger  = resp.Error("ERR value is not an integer or out of range")
	ErrNotFloat    = resp.Error("ERR value is not a valid float")
	ErrNotPositive = resp.Error("ERR value is out of range, must be positive")
)

// MaxWord is more than any option or "command|subcommand" needs.
const MaxWord = 64

// List is a command's name, and then its arguments.
type List [][]byte

// Is reports whether argument i is word, in any letter case.
func (a List) Is(i int, word string) bool {
	return len(a[i]) == len(word) && strings.EqualFold(string(a[i]), word)
}

// Word returns argument i in lower case, to switch on an option.
func (a List) Word(i int) string { return string(AppendLower(nil, a[i])) }

// Int reads an integer.
func (a List) Int(i int) (int64, error) {
	n, ok := resp.ParseInt(a[i])
	if !ok {
		return 0, ErrNotInteger
	}
	return n, nil
}

// SubcommandSyntax is the error for a known subcommand with wrong arguments.
func (a List) SubcommandSyntax() error {
	return resp.Errorf("ERR unknown subcommand or wrong number of arguments for '%s'. Try %s HELP.",
		Clip(a[1], QuotedBytes), strings.ToUpper(string(a[0])))
}

// IntFrom reads an integer that is least or more, and answers anything else with problem.
func (a List) IntFrom(i int, least int64, problem resp.Error) (int64, error) {
	n, ok := resp.ParseInt(a[i])
	if !ok || n < least {
		return 0, problem
	}
	return n, nil
}

// IntWithin reads an integer, and names the limits if it is outside them.
func (a List) IntWithin(i int, least, most int64) (int64, error) {
	n, err := a.Int(i)
	if err == nil && (n < least || n > most) {
		return 0, resp.Errorf("ERR value is out of range, value must between %d and %d", least, most)
	}
	return n, err
}

// IntPair reads arguments i and i+1.
func (a List) IntPair(i int) (first, second int64, err error) {
	if first, err = a.Int(i); err == nil {
		second, err = a.Int(i + 1)
	}
	return first, second, err
}

// Double reads a number, and answers anything else with problem.
func (a List) Double(i int, problem resp.Error) (float64, error) {
	text := string(a[i])
	f, _, inRange := numeric.ParseDouble(text)
	if !inRange || text == "" || strings.ContainsAny(text[:1], numeric.Whitespace) {
		return 0, problem
	}
	return f, nil
}

// Either reports whether argument i is the first of the two words that it may be.
func (a List) Either(i int, first, second string) (bool, error) {
	if !a.Is(i, first) && !a.Is(i, second) {
		return false, ErrSyntax
	}
	return a.Is(i, first), nil
}

// Int32 reads an integer that fits 32 bits.
func (a List) Int32(i int) (int64, error) { return a.IntWithin(i, math.MinInt32, math.MaxInt32) }

// Clone copies arguments that have to outlast their call.
func Clone(args [][]byte) [][]byte {
	kept := make([][]byte, len(args))
	for i, arg := range args {
		kept[i] = bytes.Clone(arg)
	}
	return kept
}

// AppendLower appends a name or an option in lower case, cut to MaxWord bytes.
func AppendLower(name, word []byte) []byte {
	for _, b := range word[:min(len(word), MaxWord)] {
		if 'A' <= b && b <= 'Z' {
			b += 'a' - 'A'
		}
		name = append(name, b)
	}
	return name
}

// QuotedBytes is how much of a client's text an error repeats.
const QuotedBytes = 128

// Clip shortens text for an error as Redis does: to a length, or to a zero byte.
func Clip(text []byte, most int) string {
	clipped, _, _ := strings.Cut(string(text[:min(len(text), most)]), "\x00")
	return clipped
}

// Span turns an inclusive range, whose negative ends count from the back, into
// the indexes from from up to but not including to.
func Span(start, stop int64, length int) (from, to int) {
	if start < 0 {
		start = max(0, start+int64(length))
	}
	if stop < 0 {
		stop += int64(length)
	}
	if start > stop || start >= int64(length) {
		return 0, 0
	}
	return int(start), int(min(stop, int64(length)-1)) + 1
}

// AtMost narrows a count that is not negative.
func AtMost(count int64, most int) int { return int(min(count, int64(most))) }
