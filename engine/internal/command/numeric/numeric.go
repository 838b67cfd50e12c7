// Package numeric reads, adds and writes numbers as Redis's C library does.
package numeric

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

const errOverflow = resp.Error("ERR increment or decrement would overflow")

// Decimal writes an integer.
func Decimal(n int64) []byte { return strconv.AppendInt(nil, n, 10) }

// AddChecked adds, unless the sum would overflow.
func AddChecked(a, b int64) (int64, error) {
	if b > 0 && a > math.MaxInt64-b || b < 0 && a < math.MinInt64-b {
		return 0, errOverflow
	}
	return a + b, nil
}

// ParseDouble reads all of text as C's strtod does. NaN is not ok. A number too
// large or too small to hold is ok, but not inRange.
func ParseDouble(text string) (f float64, ok, inRange bool) {
	if text == "" {
		return 0, true, true
	}
	text = strings.ToLower(strings.TrimLeft(text, Whitespace))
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

// Whitespace is what C skips before a number.
const Whitespace = " \t\n\v\f\r"

// Redis adds fractions in x86's long double, which is why 0.1 and 0.2 make 0.3.
const (
	longMantissaBits  = 64
	longMostExponent  = 16384
	longLeastExponent = -16444
	longMostBytes     = 5<<10 - 1
)

// ParseLongDouble reads all of text as C's strtold does. It gives nil for NaN
// and for a number out of range.
func ParseLongDouble(text string) *big.Float {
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

// AddLongDoubles returns the sum with 17 decimal places, less trailing zeros.
func AddLongDoubles(a, b *big.Float) (string, error) {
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
