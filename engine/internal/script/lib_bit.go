package script

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// bitsArg takes a number modulo 2^32. The sum leaves it, rounded, in the low bits.
func bitsArg(l *lua.State, i int) uint32 {
	return uint32(math.Float64bits(l.NumberArg(i) + (1<<52 + 1<<51)))
}

func bitLibrary() lua.Library {
	signed := func(result uint32) []lua.Value { return lua.Values(float64(int32(result))) }
	fold := func(combine func(a, b uint32) uint32) lua.Native {
		return func(l *lua.State) []lua.Value {
			result := bitsArg(l, 1)
			for i := len(l.Args()); i > 1; i-- {
				result = combine(result, bitsArg(l, i))
			}
			return signed(result)
		}
	}
	unary := func(change func(uint32) uint32) lua.Native {
		return func(l *lua.State) []lua.Value { return signed(change(bitsArg(l, 1))) }
	}
	shift := func(move func(a uint32, by int) uint32) lua.Native {
		return func(l *lua.State) []lua.Value { return signed(move(bitsArg(l, 1), int(bitsArg(l, 2)%32))) }
	}
	return lua.Library{
		"band":    fold(func(a, b uint32) uint32 { return a & b }),
		"bor":     fold(func(a, b uint32) uint32 { return a | b }),
		"bxor":    fold(func(a, b uint32) uint32 { return a ^ b }),
		"tobit":   unary(func(a uint32) uint32 { return a }),
		"bnot":    unary(func(a uint32) uint32 { return ^a }),
		"bswap":   unary(bits.ReverseBytes32),
		"lshift":  shift(func(a uint32, by int) uint32 { return a << by }),
		"rshift":  shift(func(a uint32, by int) uint32 { return a >> by }),
		"arshift": shift(func(a uint32, by int) uint32 { return uint32(int32(a) >> by) }),
		"rol":     shift(bits.RotateLeft32),
		"ror":     shift(func(a uint32, by int) uint32 { return bits.RotateLeft32(a, -by) }),
		"tohex":   toHex,
	}
}

func toHex(l *lua.State) []lua.Value {
	digits, count := fmt.Sprintf("%08x", bitsArg(l, 1)), 8
	if len(l.Args()) > 1 {
		count = int(int32(bitsArg(l, 2)))
	}
	if count < 0 {
		digits, count = strings.ToUpper(digits), -count
	}
	return lua.Values(digits[8-min(count, 8):])
}
