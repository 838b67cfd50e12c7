package say

import (
	"fmt"
	"strconv"
	"strings"
)

// Span is a length of time in milliseconds.
type Span int64

// String gives "750 ms" or "2.1 s".
func (s Span) String() string { return s.In(English) }

// In returns s in lang.
func (s Span) In(lang Language) string {
	if s < 1000 {
		return New("%d ms", int64(s)).In(lang)
	}
	return New("%s s", strconv.FormatFloat(float64((s+5)/10)/100, 'f', -1, 64)).In(lang)
}

// Count gives "1 slot" or "2 slots". The noun must be a literal. One that does
// not just add an s has both forms: "entry/entries".
func Count[N ~int | ~int64 | ~uint64](n N, noun string) Message {
	return Message{"%s", []any{counted{int64(n), noun}}}
}

type counted struct {
	n    int64
	noun string
}

func (c counted) In(lang Language) string {
	words := lang.catalogue()
	if forms := words.entries[countMark+c.noun]; forms != nil {
		return fmt.Sprintf(forms[min(words.plural.form(c.n), len(forms)-1)], c.n)
	}
	noun, _, _ := strings.Cut(c.noun, senseMark)
	one, many, irregular := strings.Cut(noun, "/")
	switch {
	case c.n == 1:
		return "1 " + one
	case !irregular:
		many = one + "s"
	}
	return fmt.Sprintf("%d %s", c.n, many)
}

// countMark comes before a counted noun in its id.
const countMark = "# "

// List joins names or messages as a sentence does, and sums up a long list.
func List[T any](items []T) Message {
	const most = 6
	switch n := len(items); {
	case n == 0:
		return New("nobody")
	case n == 1:
		return New("%v", items[0])
	case n > most:
		return New("%v and %d more", Join("%v, %v##list", items[:most-1]), n-most+1)
	default:
		return New("%v and %v##list", Join("%v, %v##list", items[:n-1]), items[n-1])
	}
}

// Join puts parts together two at a time, with a literal format such as
// "%v; %v" or "%v, or %v". It leaves out zero Messages.
func Join[T any](pair string, parts []T) Message {
	var args []any
	for _, part := range parts {
		if m, ok := any(part).(Message); !ok || !m.IsZero() {
			args = append(args, part)
		}
	}
	return join(pair, keep(args))
}

// join halves the list, so that a long one does not nest deeply.
func join(pair string, parts []any) Message {
	switch len(parts) {
	case 0:
		return Message{}
	case 1:
		return Message{"%v", parts}
	}
	half := len(parts) / 2
	return Message{pair, []any{join(pair, parts[:half]), join(pair, parts[half:])}}
}
