package lua

import (
	"math"
	"strconv"
	"strings"
)

func (l *State) baseLibrary() Library {
	next, nextItem := l.NewFunction(baseNext), l.NewFunction(baseNextItem)
	return Library{
		"_VERSION": "Lua 5.1", "assert": baseAssert, "error": baseError, "xpcall": baseXpcall, "next": baseNext,
		"select": baseSelect, "unpack": baseUnpack, "tostring": baseToString, "tonumber": baseToNumber,
		"getmetatable": baseGetMetatable, "setmetatable": baseSetMetatable, "load": baseLoad, "collectgarbage": baseCollect,
		"gcinfo":   func(*State) []Value { return Values(0.0) },
		"pcall":    func(l *State) []Value { return l.ProtectedCall(l.anyArg(1), l.Args()[1:]...) },
		"type":     func(l *State) []Value { return Values(TypeName(l.anyArg(1))) },
		"pairs":    func(l *State) []Value { return Values(next, l.tableArg(1), nil) },
		"ipairs":   func(l *State) []Value { return Values(nextItem, l.tableArg(1), 0.0) },
		"rawequal": func(l *State) []Value { return Values(l.rawEqual(l.anyArg(1), l.anyArg(2))) },
		"rawget":   func(l *State) []Value { return Values(l.tableArg(1).Get(l.anyArg(2))) },
		"rawset": func(l *State) []Value {
			l.tableArg(1).Set(l.anyArg(2), l.anyArg(3))
			return l.Args()[:1]
		},
		"loadstring": func(l *State) []Value { return l.loadSource(l.StringArg(1), l.optionalString(2, l.StringArg(1))) },
	}
}

func baseAssert(l *State) []Value {
	if !truthy(l.anyArg(1)) {
		l.Fail("%s", UntilZero(l.optionalString(2, "assertion failed!")))
	}
	return l.Args()
}

func baseError(l *State) []Value {
	level := l.OptionalInt(2, 1)
	if message, ok := Text(l.Arg(1)); ok && level > 0 {
		l.raiseAt(level, message)
	}
	l.Raise(l.Arg(1))
	return nil
}

func baseXpcall(l *State) []Value {
	handler := l.anyArg(2)
	if handler == nil {
		handler = false
	}
	return l.protect(l.Arg(1), nil, handler)
}

func (t *Table) next(key Value) (nextKey, value Value) {
	place := t.locate(key)
	if place < 0 && key != nil {
		t.state.fault("invalid key to 'next'")
	}
	_, nextKey, value = t.after(place)
	return nextKey, value
}

func baseNext(l *State) []Value {
	if key, value := l.tableArg(1).next(l.Arg(2)); key != nil {
		return Values(key, value)
	}
	return Values(nil)
}

func baseNextItem(l *State) []Value {
	i := l.IntArg(2) + 1
	if item := l.tableArg(1).Item(i); item != nil {
		return Values(float64(i), item)
	}
	return nil
}

func baseSelect(l *State) []Value {
	args := l.Args()
	if s, _ := l.Arg(1).(string); strings.HasPrefix(s, "#") {
		return Values(float64(len(args) - 1))
	}
	first := l.IntArg(1)
	if first < 0 {
		first += len(args)
	}
	l.Check(first >= 1, 1, "index out of range")
	return args[min(first, len(args)):]
}

func baseUnpack(l *State) []Value {
	t := l.tableArg(1)
	first, last := l.OptionalInt(2, 1), l.OptionalInt(3, t.Len())
	if last < first {
		return nil
	} else if !l.HasRoom(last - first + 1) {
		l.Fail("too many results to unpack")
	}
	items := make([]Value, last-first+1)
	l.Work(len(items))
	for i := range items {
		items[i] = t.Item(first + i)
	}
	return items
}

func baseToString(l *State) []Value { return Values(l.ToString(l.anyArg(1))) }

// ToString is tostring.
func (l *State) ToString(v Value) Value {
	if handler := l.metamethod(v, "__tostring"); handler != nil {
		return l.Apply(handler, v)
	}
	l.Allocate(valueBytes)
	return Describe(v)
}

func baseToNumber(l *State) []Value {
	base := l.OptionalInt(2, 10)
	if base == 10 {
		if number, ok := l.Number(l.anyArg(1)); ok {
			return Values(number)
		}
		return Values(nil)
	}
	l.Work(len(l.StringArg(1)) / 4)
	s := strings.Trim(UntilZero(l.StringArg(1)), spaces)
	l.Check(base >= 2 && base <= 36, 2, "base out of range")
	// The rest is C's strtoul, which wraps a negative number round and stops at the largest.
	start := accept(s, 0, "+", "-")
	if base == 16 {
		start = accept(s, start, "0x")
	}
	valid := (digits + "abcdefghijklmnopqrstuvwxyz")[:base]
	if start == len(s) || skip(s, start, valid+strings.ToUpper(valid)) < len(s) {
		return Values(nil)
	}
	number, err := strconv.ParseUint(s[start:], base, 64)
	if err != nil {
		number = math.MaxUint64
	} else if s[0] == '-' {
		number = -number
	}
	return Values(float64(number))
}

func baseGetMetatable(l *State) []Value {
	if shown := l.metamethod(l.anyArg(1), "__metatable"); shown != nil {
		return Values(shown)
	} else if meta := l.metatable(l.Arg(1)); meta != nil {
		return Values(meta)
	}
	return Values(nil)
}

func baseSetMetatable(l *State) []Value {
	t := l.tableArg(1)
	meta, isTable := l.Arg(2).(*Table)
	l.Check(isTable || l.Arg(2) == nil && len(l.Args()) > 1, 2, "nil or table expected")
	if l.metamethod(t, "__metatable") != nil {
		l.Fail("cannot change a protected metatable")
	} else if t.ReadOnly {
		l.fault(ErrReadOnly)
	}
	t.Meta = meta
	return Values(t)
}

// baseCollect only checks its option: memory is Go's to free.
func baseCollect(l *State) []Value {
	option := l.optionalString(1, "collect")
	result, ok := map[string]Value{
		"collect": 0.0, "stop": 0.0, "restart": 0.0, "count": 0.0, "step": true, "setpause": 200.0, "setstepmul": 200.0,
	}[option]
	if !ok {
		l.Check(false, 1, "invalid option '"+option+"'")
	}
	return Values(result)
}

func baseLoad(l *State) []Value {
	chunk, reader, source := l.optionalString(2, "=(load)"), l.functionArg(1), l.NewBuffer()
	outcome := l.ProtectedCall(l.NewFunction(func(l *State) []Value {
		for piece := l.Apply(reader); piece != nil && piece != ""; piece = l.Apply(reader) {
			text, ok := Text(piece)
			if !ok {
				l.raiseAt(2, "reader function must return a string")
			}
			source.Add(text)
		}
		return nil
	}))
	if outcome[0] == false {
		return Values(nil, outcome[1])
	}
	return l.loadSource(source.String(), chunk)
}

func (l *State) loadSource(source, chunk string) []Value {
	const bytesPerSourceByte = 256
	l.Allocate((len(source)+4)*bytesPerSourceByte + len(chunk))
	code, err := compile(source, UntilZero(chunk), l.Work)
	if err != nil {
		return Values(nil, err.Error())
	}
	return Values(l.Load(code))
}
