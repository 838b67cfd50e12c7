package script

import (
	"github.com/slotscope/slotscope/engine/internal/order"

	lua "github.com/yuin/gopher-lua"
)

func (m *Machine) tableLibrary() library {
	return library{"concat": m.tableConcat, "insert": m.tableInsert, "remove": m.tableRemove, "sort": m.tableSort}
}

func (m *Machine) tableConcat(l *lua.LState) int {
	t, separator := m.readable(1), ""
	if l.Get(2) != lua.LNil {
		separator = m.stringArg(2)
	}
	var parts []string
	for i, last := m.optionalInt(3, 1), m.optionalInt(4, t.Len()); i <= last; i++ {
		item := t.RawGet(lua.LNumber(i))
		if !lua.LVCanConvToString(item) {
			m.fail("invalid value (%s) at index %d in table for 'concat'", item.Type(), i)
		}
		m.work(1)
		parts = append(parts, text(item))
	}
	return m.give(m.join(parts, separator))
}

func (m *Machine) tableInsert(l *lua.LState) int {
	t := m.writable(1)
	end := t.Len() + 1
	at := end
	if l.GetTop() == 3 {
		at = m.intArg(2)
	} else if l.GetTop() != 2 {
		m.fail("wrong number of arguments to 'insert'")
	}
	m.store(t, lua.LNumber(max(at, end)))
	m.work(max(end-at, 0) / 4)
	for i := end; i > at; i-- {
		t.RawSetInt(i, t.RawGet(lua.LNumber(i-1)))
	}
	t.RawSetInt(at, l.Get(-1))
	return 0
}

func (m *Machine) tableRemove(*lua.LState) int {
	t := m.writable(1)
	length := t.Len()
	at := m.optionalInt(2, length)
	if at < 1 || at > length {
		return 0
	}
	m.work((length - at) / 4)
	return m.give(t.Remove(at))
}

func (m *Machine) tableSort(l *lua.LState) int {
	t, less := m.writable(1), l.LessThan
	if l.Get(2) != lua.LNil {
		function := l.CheckFunction(2)
		less = func(a, b lua.LValue) bool { return lua.LVAsBool(m.apply(function, a, b)) }
	}
	m.allocate(t.Len() * itemBytes)
	items := make([]lua.LValue, t.Len())
	for i := range items {
		items[i] = t.RawGetInt(i + 1)
	}
	order.Unstable(items, func(a, b lua.LValue) int {
		if m.work(1); less(a, b) {
			return -1
		}
		return 1
	})
	for i, item := range items {
		t.RawSetInt(i+1, item)
	}
	return 0
}
