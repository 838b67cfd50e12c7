package script

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (m *Machine) stringLibrary() library {
	return library{
		"byte": m.stringByte, "sub": m.stringSub, "rep": m.stringRep, "format": m.stringFormat,
		"find": m.stringFind, "match": m.stringMatch, "gmatch": m.stringGmatch, "gfind": m.stringGmatch, "gsub": m.stringGsub,
		"reverse": m.rewriting(slices.Reverse[[]byte]), "lower": m.rewriting(flipCase('A', 'Z')), "upper": m.rewriting(flipCase('a', 'z')),
	}
}

func (m *Machine) rewriting(change func([]byte)) lua.LGFunction {
	return func(*lua.LState) int {
		b := buffer{machine: m}
		b.add(m.stringArg(1))
		change(b.bytes)
		return m.give(b.value())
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

// fromEnd turns a negative position into one that counts from the start.
func fromEnd(position int, s string) int {
	if position < 0 {
		return max(position+len(s)+1, 0)
	}
	return position
}

func substring(s string, first, last int) string {
	first, last = max(fromEnd(first, s), 1), min(fromEnd(last, s), len(s))
	if first > last {
		return ""
	}
	return s[first-1 : last]
}

func (m *Machine) stringSub(*lua.LState) int {
	return m.give(lua.LString(substring(m.stringArg(1), m.intArg(2), m.optionalInt(3, -1))))
}

func (m *Machine) stringByte(*lua.LState) int {
	first := m.optionalInt(2, 1)
	s := substring(m.stringArg(1), first, m.optionalInt(3, first))
	if len(s) > maxResults {
		m.fail("stack overflow (string slice too long)")
	}
	m.work(len(s))
	for i := range len(s) {
		m.give(lua.LNumber(s[i]))
	}
	return len(s)
}

func (m *Machine) stringRep(*lua.LState) int {
	s, count := m.stringArg(1), max(m.intArg(2), 0)
	m.allocate(len(s) * count)
	return m.give(lua.LString(strings.Repeat(s, count)))
}

// directive is what follows a % in a format: flags, width, precision and verb.
var directive = regexp.MustCompile(`(?s)^([-+ #0]{0,5})(\d{0,2})(\.\d{0,2})?(.?)`)

func (m *Machine) stringFormat(*lua.LState) int {
	format, out := m.stringArg(1), buffer{machine: m}
	for arg := 1; ; {
		plain, rest, found := strings.Cut(format, "%")
		if out.add(plain); !found {
			return m.give(out.value())
		}
		m.work(commandSteps / 5)
		parts := directive.FindStringSubmatch(rest)
		if format = rest[len(parts[0]):]; parts[0] == "%" {
			out.add("%")
		} else {
			arg++
			out.add(m.formatOne(arg, parts[1], parts[2], parts[3], parts[4]))
		}
	}
}

var quoting = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

func (m *Machine) formatOne(arg int, flags, width, precision, verb string) string {
	spec := "%" + flags + width
	switch verb {
	case "d", "i":
		return fmt.Sprintf(spec+precision+"d", truncate(m.numberArg(arg)))
	case "u":
		return fmt.Sprintf(spec+precision+"d", uint64(truncate(m.numberArg(arg))))
	case "o", "x", "X":
		return fmt.Sprintf(spec+precision+verb, uint64(truncate(m.numberArg(arg))))
	case "e", "E", "f", "g", "G":
		number := m.numberArg(arg)
		if math.IsInf(number, 0) || math.IsNaN(number) {
			return pad(formatNumber(number, 0), flags, width)
		}
		if precision == "" {
			precision = ".6"
		}
		return fmt.Sprintf(spec+precision+verb, number)
	case "c":
		return pad(string([]byte{byte(m.intArg(arg))}), flags, width)
	case "q":
		return `"` + quoting.Replace(m.stringArg(arg)) + `"`
	case "s":
		s := m.stringArg(arg)
		if precision != "" {
			s = s[:min(len(s), digitsValue(precision[1:]))]
		}
		return pad(s, flags, width)
	}
	m.fail("invalid option '%%%s' to 'format'", verb)
	return ""
}

// pad counts bytes, where package fmt would count characters.
func pad(s, flags, width string) string {
	padding := strings.Repeat(" ", max(digitsValue(width)-len(s), 0))
	if strings.Contains(flags, "-") {
		return s + padding
	}
	return padding + s
}

func digitsValue(digits string) (value int) {
	for _, digit := range digits {
		value = value*10 + int(digit-'0')
	}
	return value
}
