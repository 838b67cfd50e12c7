package script

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

var mathConstants = map[string]lua.LValue{"huge": lua.LNumber(math.Inf(1))}

// math.random is POSIX's lrand48, so a seed gives the numbers that it gives on Redis.
const (
	firstSeed        = 0x1234ABCD330E
	randomMultiplier = 0x5DEECE66D
	randomIncrement  = 0xB
)

func (m *Machine) mathLibrary() library {
	return library{"random": m.random, "randomseed": func(*lua.LState) int {
		m.seed = uint64(uint32(truncate(m.numberArg(1))))<<16 | firstSeed&0xFFFF
		return 0
	}}
}

func (m *Machine) random(l *lua.LState) int {
	m.seed = (m.seed*randomMultiplier + randomIncrement) % (1 << 48)
	fraction := float64(m.seed>>17%math.MaxInt32) / math.MaxInt32
	low, count := 1, l.GetTop()
	switch count {
	case 0:
		return m.give(lua.LNumber(fraction))
	case 1:
	case 2:
		low = m.intArg(1)
	default:
		m.fail("wrong number of arguments")
	}
	high := m.intArg(count)
	if high < low {
		m.fail("bad argument #%d to 'random' (interval is empty)", count)
	}
	return m.give(lua.LNumber(math.Floor(fraction*float64(high-low+1))) + lua.LNumber(low))
}

// bitsArg takes a number modulo 2^32.
func (m *Machine) bitsArg(i int) uint32 {
	return uint32(truncate(math.Mod(math.RoundToEven(m.numberArg(i)), 1<<32)))
}

func (m *Machine) bitLibrary() library {
	fold := func(combine func(a, b uint32) uint32) lua.LGFunction {
		return func(l *lua.LState) int {
			result := m.bitsArg(1)
			for i := 2; i <= l.GetTop(); i++ {
				result = combine(result, m.bitsArg(i))
			}
			return m.give(lua.LNumber(int32(result)))
		}
	}
	unary := func(change func(uint32) uint32) lua.LGFunction {
		return func(*lua.LState) int { return m.give(lua.LNumber(int32(change(m.bitsArg(1))))) }
	}
	shift := func(move func(a uint32, by int) uint32) lua.LGFunction {
		return unary(func(a uint32) uint32 { return move(a, int(m.bitsArg(2)%32)) })
	}
	return library{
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
		"tohex":   m.toHex,
	}
}

func (m *Machine) toHex(*lua.LState) int {
	digits, count := fmt.Sprintf("%08x", m.bitsArg(1)), m.optionalInt(2, 8)
	if count < 0 {
		digits, count = strings.ToUpper(digits), -count
	}
	return m.give(lua.LString(digits[8-min(count, 8):]))
}
