package lua

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// directive is what follows a % in a format.
type directive struct {
	flags string
	// precision is below zero if there is none.
	width, precision int
	verb             string
}

func stringFormat(l *State) []Value {
	const directiveSteps = 10
	format, out := l.StringArg(1), l.NewBuffer()
	for arg := 1; ; {
		plain, rest, found := strings.Cut(format, "%")
		if out.Add(plain); !found {
			return Values(out.String())
		}
		if format, found = strings.CutPrefix(rest, "%"); found {
			out.Add("%")
			continue
		}
		l.Work(directiveSteps)
		arg++
		l.Check(arg <= len(l.Args()), arg, "no value")
		var d directive
		d, format = l.readDirective(rest)
		out.Add(l.formatOne(d, arg))
	}
}

func (l *State) readDirective(s string) (d directive, rest string) {
	i := skip(s, 0, "-+ #0")
	if d.flags = s[:i]; i > 5 {
		l.Fail("invalid format (repeated flags)")
	}
	number := func() int {
		start := i
		if i = skip(s, i, digits); i-start > 2 {
			l.Fail("invalid format (width or precision too long)")
		}
		return digitsValue(s[start:i])
	}
	if d.width, d.precision = number(), -1; strings.HasPrefix(s[i:], ".") {
		i++
		d.precision = number()
	}
	end := min(i+1, len(s))
	d.verb = s[i:end]
	return d, s[end:]
}

var quoting = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

func (l *State) formatOne(d directive, arg int) string {
	switch d.verb {
	case "d", "i":
		number := Truncate(l.NumberArg(arg))
		return d.integer(d.sign(number < 0), strings.TrimPrefix(strconv.FormatInt(number, 10), "-"))
	case "u", "o", "x", "X":
		return d.unsigned(Unsigned(l.NumberArg(arg)))
	case "e", "E", "f", "g", "G":
		text := d.float(l.NumberArg(arg))
		_, exponent := math.Frexp(l.NumberArg(arg))
		l.Work(len(text) + max(exponent, -exponent)/2)
		return text
	case "c":
		code := l.NumberArg(arg)
		if math.Abs(code) > math.MaxInt32 {
			code = 0
		}
		return UntilZero(d.pad("", string([]byte{byte(Truncate(code))}), false))
	case "q":
		l.Allocate(len(l.StringArg(arg)))
		return `"` + quoting.Replace(l.StringArg(arg)) + `"`
	case "s":
		// Only a long string gets past C's sprintf, and so keeps its zero bytes.
		s := l.StringArg(arg)
		if d.precision >= 0 {
			s = UntilZero(s[:min(len(s), d.precision)])
		} else if len(s) < 100 {
			s = UntilZero(s)
		}
		return d.pad("", s, false)
	}
	l.Fail("invalid option '%%%s' to 'format'", UntilZero(d.verb))
	return ""
}

func (d directive) has(flag string) bool { return strings.Contains(d.flags, flag) }

func (d directive) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case d.has("+"):
		return "+"
	case d.has(" "):
		return " "
	}
	return ""
}

func (d directive) pad(prefix, body string, zerosAllowed bool) string {
	missing := max(d.width-len(prefix)-len(body), 0)
	if d.has("-") {
		return prefix + body + strings.Repeat(" ", missing)
	} else if zerosAllowed && d.has("0") {
		return prefix + strings.Repeat("0", missing) + body
	}
	return strings.Repeat(" ", missing) + prefix + body
}

func (d directive) integer(prefix, body string) string {
	if body == "0" && d.precision == 0 {
		body = ""
	}
	body = strings.Repeat("0", max(d.precision-len(body), 0)) + body
	if d.verb == "o" && d.has("#") && !strings.HasPrefix(body, "0") {
		body = "0" + body
	}
	return d.pad(prefix, body, d.precision < 0)
}

func (d directive) unsigned(number uint64) string {
	prefix := ""
	if d.has("#") && number != 0 && strings.EqualFold(d.verb, "x") {
		prefix = "0" + d.verb
	}
	return d.integer(prefix, fmt.Sprintf("%"+strings.ReplaceAll(d.verb, "u", "d"), number))
}

func (d directive) float(number float64) string {
	size, finite := math.Abs(number), !math.IsInf(number, 0) && !math.IsNaN(number)
	if d.precision < 0 {
		d.precision = 6
	}
	verb, body := strings.ToLower(d.verb)[0], FormatNumber(size, 1)
	if finite && verb == 'g' && d.has("#") {
		// This keeps trailing zeros, so it is %e or %f with the same significant digits.
		d.precision, verb = max(d.precision-1, 0), 'e'
		_, power, _ := strings.Cut(strconv.FormatFloat(size, verb, d.precision, 64), "e")
		if exponent, _ := strconv.Atoi(power); exponent >= -4 && exponent <= d.precision {
			d.precision, verb = d.precision-exponent, 'f'
		}
	}
	if finite {
		body = strconv.FormatFloat(size, verb, d.precision, 64)
		if end := skip(body, 0, digits); d.has("#") && !strings.Contains(body, ".") {
			body = body[:end] + "." + body[end:]
		}
	}
	if d.verb == "E" || d.verb == "G" {
		body = strings.ToUpper(body)
	}
	return d.pad(d.sign(math.Signbit(number)), body, finite)
}

func digitsValue(digits string) (value int) {
	for _, digit := range digits {
		value = value*10 + int(digit-'0')
	}
	return value
}
