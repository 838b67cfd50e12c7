package script

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// maxResults is the most values that Lua 5.1 returns from one library function.
const maxResults = 7999

func (m *Machine) baseLibrary() library {
	next := m.state.NewFunction(m.next)
	return library{
		"error": m.raiseError, "pcall": m.pcall, "xpcall": m.xpcall, "next": m.next, "unpack": m.unpack,
		"tostring": m.toString, "tonumber": m.toNumber, "loadstring": m.loadString, "setmetatable": m.setMetatable,
		"pairs":          func(l *lua.LState) int { return m.give(next, l.CheckTable(1), lua.LNil) },
		"rawget":         func(l *lua.LState) int { return m.give(m.readable(1).RawGet(l.CheckAny(2))) },
		"collectgarbage": func(*lua.LState) int { return m.give(lua.LNumber(0)) },
		"rawset": func(l *lua.LState) int {
			t := m.writable(1)
			m.store(t, l.CheckAny(2))
			l.RawSet(t, l.Get(2), l.CheckAny(3))
			return m.give(t)
		},
	}
}

func (m *Machine) raiseError(l *lua.LState) int {
	value := l.Get(1)
	if lua.LVCanConvToString(value) && m.optionalInt(2, 1) > 0 {
		m.allocate(len(text(value)))
		m.fail("%s", text(value))
	}
	m.raise(value)
	return 0
}

// callFirst calls its first argument with the others.
func callFirst(l *lua.LState) int {
	l.Call(l.GetTop()-1, lua.MultRet)
	return l.GetTop()
}

// pcall gives the text of an error from redis.call, not its table, as Redis 7.0 does.
func (m *Machine) pcall(l *lua.LState) int {
	l.CheckAny(1)
	results, failure := m.attempt(valuesOf(l)...)
	if failure == nil {
		return m.give(lua.LTrue) + m.give(results...)
	}
	if message, ok := field[lua.LString](failure, "err"); ok {
		failure = message
	}
	return m.give(lua.LFalse, failure)
}

func (m *Machine) xpcall(l *lua.LState) int {
	handler := l.CheckAny(2)
	results, failure := m.attempt(l.Get(1))
	if failure == nil {
		return m.give(lua.LTrue) + m.give(results...)
	}
	if results, _ = m.attempt(handler, failure); len(results) == 0 {
		return m.give(lua.LFalse, lua.LNil)
	}
	return m.give(lua.LFalse, results[0])
}

func (m *Machine) attempt(functionAndArgs ...lua.LValue) (results []lua.LValue, failure lua.LValue) {
	m.work(commandSteps + len(functionAndArgs))
	targets := len(m.targets)
	results, failure = m.protect(callFirst, functionAndArgs...)
	m.targets = m.targets[:min(targets, len(m.targets))]
	m.work(len(results))
	return results, failure
}

func (m *Machine) next(l *lua.LState) int {
	key, value := m.readable(1).Next(l.Get(2))
	if key == lua.LNil {
		return m.give(key)
	}
	return m.give(key, value)
}

func (m *Machine) unpack(*lua.LState) int {
	t := m.readable(1)
	first, last := m.optionalInt(2, 1), m.optionalInt(3, t.Len())
	count := max(last-first+1, 0)
	if count > maxResults {
		m.fail("too many results to unpack")
	}
	m.work(count)
	for i := first; i <= last; i++ {
		m.give(t.RawGet(lua.LNumber(i)))
	}
	return count
}

func (m *Machine) setMetatable(l *lua.LState) int {
	t := m.writable(1)
	l.CheckTypes(2, lua.LTNil, lua.LTTable)
	if l.GetMetaField(t, "__metatable") != lua.LNil {
		m.fail("cannot change a protected metatable")
	}
	t.Metatable = l.Get(2)
	return m.give(t)
}

func (m *Machine) loadString(l *lua.LState) int {
	const bytesPerSourceByte = 256
	source := m.stringArg(1)
	m.allocate(len(source) * bytesPerSourceByte)
	code, err := compile(source, "string")
	if err != nil {
		return m.give(lua.LNil, lua.LString(err.Error()))
	}
	return m.give(l.NewFunctionFromProto(code))
}

func (m *Machine) toString(l *lua.LState) int {
	value := l.CheckAny(1)
	if method := l.GetMetaField(value, "__tostring"); method != lua.LNil {
		return m.give(m.apply(method, value))
	}
	return m.give(lua.LString(m.describe(value)))
}

func (m *Machine) describe(value lua.LValue) string {
	switch value.Type() {
	case lua.LTNil, lua.LTBool, lua.LTNumber, lua.LTString:
		return text(value)
	}
	if m.ids == nil {
		m.ids = map[lua.LValue]int{}
	}
	if m.ids[value] == 0 {
		m.ids[value] = len(m.ids) + 1
	}
	return fmt.Sprintf("%s: 0x%08x", value.Type(), m.ids[value])
}

// text converts as Lua 5.1 does, which gives a number 14 digits.
func text(value lua.LValue) string {
	if number, ok := value.(lua.LNumber); ok {
		return formatNumber(float64(number), 14)
	}
	return value.String()
}

func formatNumber(f float64, digits int) string {
	if math.IsInf(f, 0) || math.IsNaN(f) {
		return strings.ToLower(strings.TrimPrefix(fmt.Sprint(f), "+"))
	}
	return strconv.FormatFloat(f, 'g', digits, 64)
}

func (m *Machine) toNumber(l *lua.LState) int {
	value, base := l.CheckAny(1), m.optionalInt(2, 10)
	if base == 10 {
		if number, ok := m.number(value); ok {
			return m.give(lua.LNumber(number))
		}
	} else if number, err := strconv.ParseInt(strings.TrimSpace(m.stringArg(1)), base, 64); err == nil {
		return m.give(lua.LNumber(number))
	}
	return m.give(lua.LNil)
}

func (m *Machine) number(value lua.LValue) (float64, bool) {
	switch value := value.(type) {
	case lua.LNumber:
		return float64(value), true
	case lua.LString:
		m.work(len(value) / 8)
		s := strings.ToLower(strings.TrimSpace(string(value)))
		if strings.Contains(s, "0x") && !strings.Contains(s, "p") {
			s += "p0"
		}
		f, err := strconv.ParseFloat(s, 64)
		return f, (err == nil || math.IsInf(f, 0)) && !strings.Contains(s, "_")
	}
	return 0, false
}

func (m *Machine) numberArg(i int) float64 {
	number, ok := m.number(m.state.Get(i))
	if !ok {
		m.state.TypeError(i, lua.LTNumber)
	}
	return number
}

func (m *Machine) intArg(i int) int {
	return int(max(min(truncate(m.numberArg(i)), math.MaxInt32), math.MinInt32))
}

func (m *Machine) optionalInt(i, otherwise int) int {
	if m.state.Get(i) == lua.LNil {
		return otherwise
	}
	return m.intArg(i)
}

func (m *Machine) stringArg(i int) string {
	value := m.state.Get(i)
	if !lua.LVCanConvToString(value) {
		m.state.TypeError(i, lua.LTString)
	}
	return text(value)
}

// truncate converts as C does on x86, on every processor.
func truncate(f float64) int64 {
	if math.Abs(f) < 1<<63 {
		return int64(f)
	}
	return math.MinInt64
}
