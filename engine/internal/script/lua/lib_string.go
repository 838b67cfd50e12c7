package lua

import (
	"slices"
	"strings"
)

func stringLibrary() Library {
	return Library{
		"byte": stringByte, "char": stringChar, "sub": stringSub, "rep": stringRep, "format": stringFormat,
		"find": stringFind, "match": stringMatch, "gmatch": stringGmatch, "gfind": stringGmatch, "gsub": stringGsub,
		"reverse": rewriting(slices.Reverse[[]byte]), "lower": rewriting(flipCase('A', 'Z')), "upper": rewriting(flipCase('a', 'z')),
		"len": func(l *State) []Value { return Values(float64(len(l.StringArg(1)))) },
		"dump": func(l *State) []Value {
			l.functionArg(1)
			l.Fail("unable to dump given function")
			return nil
		},
	}
}

func rewriting(change func([]byte)) Native {
	return func(l *State) []Value {
		b := l.NewBuffer()
		b.Add(l.StringArg(1))
		l.Work(b.Len() / 16)
		change(b.bytes)
		return Values(b.String())
	}
}

func flipCase(from, to byte) func([]byte) {
	return func(s []byte) {
		for i, b := range s {
			if from <= b && b <= to {
				s[i] ^= 'a' - 'A'
			}
		}
	}
}

// positionArg takes a position in s, where a negative one counts from the end.
func (l *State) positionArg(i, otherwise int, s string) int {
	position := otherwise
	if l.Arg(i) != nil {
		position = int(Truncate(l.NumberArg(i)))
	}
	if position < 0 {
		return max(position+len(s)+1, 0)
	}
	return position
}

func substring(s string, first, last int) string {
	if first, last = max(first, 1), min(last, len(s)); first > last {
		return ""
	}
	return s[first-1 : last]
}

func stringSub(l *State) []Value {
	s := l.StringArg(1)
	l.NumberArg(2)
	return Values(substring(s, l.positionArg(2, 1, s), l.positionArg(3, -1, s)))
}

func stringByte(l *State) []Value {
	s := l.StringArg(1)
	first := l.positionArg(2, 1, s)
	if s = substring(s, first, l.positionArg(3, first, s)); !l.HasRoom(len(s)) {
		l.Fail("stack overflow (string slice too long)")
	}
	l.Work(len(s))
	codes := make([]Value, len(s))
	for i := range codes {
		codes[i] = float64(s[i])
	}
	return codes
}

func stringChar(l *State) []Value {
	l.Allocate(len(l.Args()))
	text := make([]byte, len(l.Args()))
	for i := range text {
		code := l.IntArg(i + 1)
		l.Check(code >= 0 && code <= 255, i+1, "invalid value")
		text[i] = byte(code)
	}
	return Values(string(text))
}

func stringRep(l *State) []Value {
	s, count := l.StringArg(1), max(l.IntArg(2), 0)
	l.Allocate(len(s) * count)
	return Values(strings.Repeat(s, count))
}
