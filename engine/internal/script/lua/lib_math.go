package lua

import (
	"math"
	"math/bits"
)

func mathLibrary() Library {
	const (
		mathSteps        = 2
		radiansPerDegree = math.Pi / 180
	)
	unary := func(f func(float64) float64) Native {
		return func(l *State) []Value {
			l.Work(mathSteps)
			x := l.NumberArg(1)
			return Values(settleNaN(f(x), x, x))
		}
	}
	binary := func(f func(x, y float64) float64) Native {
		return func(l *State) []Value {
			l.Work(powerSteps)
			// C works out the second argument first, and so blames it first.
			y, x := l.NumberArg(2), l.NumberArg(1)
			return Values(settleNaN(f(x, y), x, y))
		}
	}
	// These give the same NaN on every processor, and it is the one that C gives.
	plain := func(f func(float64) float64) Native {
		return func(l *State) []Value { return Values(f(l.NumberArg(1))) }
	}
	fmod := func(l *State) []Value {
		// math.Mod takes a turn for each bit of the quotient.
		_, divisor := math.Frexp(l.NumberArg(2))
		_, dividend := math.Frexp(l.NumberArg(1))
		l.Work(max(dividend-divisor, 0) / 2)
		return binary(math.Mod)(l)
	}
	return Library{
		"pi": math.Pi, "huge": math.Inf(1), "random": mathRandom, "randomseed": mathRandomSeed,
		"abs": plain(math.Abs), "acos": plain(math.Acos), "asin": plain(math.Asin), "log10": plain(log10),
		"atan": unary(math.Atan), "ceil": unary(math.Ceil), "cos": unary(math.Cos), "cosh": unary(math.Cosh),
		"exp": unary(math.Exp), "floor": unary(math.Floor), "log": unary(math.Log), "sin": unary(math.Sin),
		"sinh": unary(math.Sinh), "sqrt": unary(math.Sqrt), "tan": unary(math.Tan), "tanh": unary(math.Tanh),
		"deg":   unary(func(x float64) float64 { return x / radiansPerDegree }),
		"rad":   unary(func(x float64) float64 { return x * radiansPerDegree }),
		"atan2": binary(math.Atan2), "pow": binary(power), "fmod": fmod, "mod": fmod, "modf": mathModf,
		"min": extreme(func(x, best float64) bool { return x < best }),
		"max": extreme(func(x, best float64) bool { return x > best }),
		"frexp": func(l *State) []Value {
			fraction, exponent := math.Frexp(l.NumberArg(1))
			return Values(fraction, float64(exponent))
		},
		"ldexp": func(l *State) []Value {
			exponent := l.IntArg(2)
			return Values(math.Ldexp(l.NumberArg(1), exponent))
		},
	}
}

const powerSteps = 10

// power rounds a whole power once, as C does, by keeping what each product loses.
// Go's rounds every product, so that its 10^-30 is not 1e-30.
func power(x, y float64) float64 {
	rough := math.Pow(x, y)
	if size := math.Abs(rough); y != math.Floor(y) || math.Abs(y) > 1<<20 || !(size > 1e-290 && size < 1e290) {
		return rough
	}
	result, lost, count := 1.0, 0.0, uint(math.Abs(y))
	multiply := func(by, byLost float64) {
		product := float64(result * by)
		rest := math.FMA(result, byLost, math.FMA(lost, by, math.FMA(result, by, -product)))
		result = product + rest
		lost = rest - (result - product)
	}
	for bit := bits.Len(count) - 1; bit >= 0; bit-- {
		if multiply(result, lost); count>>bit&1 == 1 {
			multiply(x, 0)
		}
	}
	if y >= 0 {
		return result
	}
	inverse := 1 / result
	return math.FMA(inverse, math.FMA(-inverse, lost, math.FMA(-inverse, result, 1)), inverse)
}

// log10 is exact for a power of ten, as C's is. Go's gives 2.9999999999999996 for 1000.
func log10(x float64) float64 {
	result := math.Log10(x)
	switch whole := math.Round(result); {
	case x < 0:
		return math.NaN()
	case math.Abs(whole) < 300 && math.Pow10(int(whole)) == x:
		return whole
	}
	return result
}

func mathModf(l *State) []Value {
	x := l.NumberArg(1)
	whole, fraction := math.Modf(x)
	if math.IsInf(x, 0) {
		fraction = 0
	}
	return Values(whole, math.Copysign(fraction, x))
}

func extreme(beats func(x, best float64) bool) Native {
	return func(l *State) []Value {
		best := l.NumberArg(1)
		for i := 2; i <= len(l.Args()); i++ {
			if x := l.NumberArg(i); beats(x, best) {
				best = x
			}
		}
		return Values(best)
	}
}

// math.random is POSIX's lrand48, so a seed gives the numbers that it gives on Redis.
const (
	firstSeed        = 0x1234ABCD330E
	randomMultiplier = 0x5DEECE66D
	randomIncrement  = 0xB
)

func mathRandomSeed(l *State) []Value {
	l.seed = uint64(uint32(l.IntArg(1)))<<16 | firstSeed&0xFFFF
	return nil
}

func mathRandom(l *State) []Value {
	l.seed = (l.seed*randomMultiplier + randomIncrement) % (1 << 48)
	fraction := float64(l.seed>>17%math.MaxInt32) / math.MaxInt32
	low, count := 1, len(l.Args())
	switch count {
	case 0:
		return Values(fraction)
	case 1:
	case 2:
		low = l.IntArg(1)
	default:
		l.Fail("wrong number of arguments")
	}
	high := l.IntArg(count)
	l.Check(low <= high, count, "interval is empty")
	return Values(math.Floor(fraction*float64(int32(high-low+1))) + float64(low))
}
