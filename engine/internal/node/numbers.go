package node

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

const (
	errNotFloat    = resp.Error("ERR value is not a valid float")
	errOverflow    = resp.Error("ERR increment or decrement would overflow")
	errNotPositive = resp.Error("ERR value is out of range, must be positive")
)

func decimal(n int64) []byte { return strconv.AppendInt(nil, n, 10) }

// intArgFrom reads an integer that is least or more, and answers anything else with problem.
func (c *call) intArgFrom(i int, least int64, problem resp.Error) (int64, error) {
	n, ok := resp.ParseInt(c.args[i])
	if !ok || n < least {
		return 0, problem
	}
	return n, nil
}

// intArgWithin reads an integer, and names the limits if it is outside them.
func (c *call) intArgWithin(i int, least, most int64) (int64, error) {
	n, err := c.intArg(i)
	if err == nil && (n < least || n > most) {
		return 0, resp.Errorf("ERR value is out of range, value must between %d and %d", least, most)
	}
	return n, err
}

// intPair reads arguments i and i+1.
func (c *call) intPair(i int) (first, second int64, err error) {
	if first, err = c.intArg(i); err == nil {
		second, err = c.intArg(i + 1)
	}
	return first, second, err
}

func addChecked(a, b int64) (int64, error) {
	if b > 0 && a > math.MaxInt64-b || b < 0 && a < math.MinInt64-b {
		return 0, errOverflow
	}
	return a + b, nil
}

// span turns an inclusive range, whose negative ends count from the back, into
// the indexes from from up to but not including to.
func span(start, stop int64, length int) (from, to int) {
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

// parseDouble reads all of text as C's strtod does. NaN is not ok. A number too
// large or too small to hold is ok, but not inRange.
func parseDouble(text string) (f float64, ok, inRange bool) {
	if text == "" {
		return 0, true, true
	}
	text = strings.ToLower(strings.TrimLeft(text, whitespace))
	exponent := "e"
	if strings.Contains(text, "0x") {
		if exponent = "p"; !strings.Contains(text, exponent) {
			text += "p0"
		}
	}
	f, err := strconv.ParseFloat(text, 64)
	if errors.Is(err, strconv.ErrSyntax) || math.IsNaN(f) || strings.Contains(text, "_") {
		return 0, false, false
	}
	if f == 0 {
		mantissa, _, _ := strings.Cut(text, exponent)
		return f, true, strings.Trim(mantissa, "+-0x.") == ""
	}
	return f, true, err == nil
}

const whitespace = " \t\n\v\f\r"

// doubleArg reads a number, and answers anything else with problem.
func (c *call) doubleArg(i int, problem resp.Error) (float64, error) {
	text := string(c.args[i])
	f, _, inRange := parseDouble(text)
	if !inRange || text == "" || strings.Contains(whitespace, text[:1]) {
		return 0, problem
	}
	return f, nil
}

// atMost narrows a count that is not negative.
func atMost(count int64, most int) int { return int(min(count, int64(most))) }

// Redis adds fractions in x86's long double, which is why 0.1 and 0.2 make 0.3.
const (
	longMantissaBits  = 64
	longMostExponent  = 16384
	longLeastExponent = -16444
	longMostBytes     = 5<<10 - 1
)

// parseLongDouble reads all of text as C's strtold does. It gives nil for NaN
// and for a number out of range.
func parseLongDouble(text string) *big.Float {
	if len(text) > longMostBytes || strings.Contains(text, "_") {
		return nil
	}
	text = strings.Replace(strings.ToLower(text), "infinity", "inf", 1)
	base := 10
	if strings.HasPrefix(strings.TrimLeft(text, "+-"), "0x") {
		base = 0
	} else if strings.Contains(text, "p") {
		return nil
	}
	f, _, err := big.ParseFloat(text, base, longMantissaBits, big.ToNearestEven)
	if err != nil || f.IsInf() != strings.HasSuffix(text, "inf") {
		return nil
	}
	if exponent := f.MantExp(nil); exponent > longMostExponent || exponent < longLeastExponent {
		return nil
	}
	return f
}

// addLongDoubles returns the sum with 17 decimal places, less trailing zeros.
func addLongDoubles(a, b *big.Float) (string, error) {
	const errInfinite = resp.Error("ERR increment would produce NaN or Infinity")
	if a.IsInf() || b.IsInf() {
		return "", errInfinite
	}
	sum := new(big.Float).Add(a, b)
	if sum.MantExp(nil) > longMostExponent {
		return "", errInfinite
	}
	text := strings.TrimSuffix(strings.TrimRight(sum.Text('f', 17), "0"), ".")
	if text == "-0" {
		return "0", nil
	}
	return text, nil
}
