package resp

import (
	"math"
	"strconv"
	"strings"
)

// FormatShortDouble writes f as Redis 7.2 does: with the fewest digits that read back as f.
func FormatShortDouble(f float64) string {
	switch {
	case math.IsInf(f, 0) || math.IsNaN(f) || f == 0:
		return FormatDouble(f)
	case f == math.Trunc(f) && math.Abs(f) <= 1<<62:
		return strconv.FormatInt(int64(f), 10)
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	digits := len(strings.NewReplacer("-", "", ".", "").Replace(mantissa))
	// last is the power of ten of the last digit.
	if last := exponent - digits + 1; last >= 0 && exponent < digits+7 || last < 0 && (last > -7 || -4 < exponent && exponent < 4) {
		return strconv.FormatFloat(f, 'f', -1, 64)
	}
	return mantissa + "e" + power[:1] + strings.TrimLeft(power[1:], "0")
}
