package script

import (
	"maps"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

type library map[string]lua.LGFunction

const errReadOnly = "Attempt to modify a readonly table"

// borrowed lists all that scripts get of gopher-lua's own libraries. The rest
// reaches outside, escapes the budget, or differs from Lua 5.1.
var borrowed = map[string]string{
	"_G":     "assert getmetatable ipairs rawequal select type",
	"string": "char len",
	"table":  "getn maxn",
	"math":   "abs acos asin atan atan2 ceil cos cosh deg exp floor fmod frexp ldexp log log10 max min modf pi pow rad sin sinh sqrt tan tanh",
}

func (m *Machine) openLibraries() {
	l := m.state
	for _, open := range []lua.LGFunction{lua.OpenBase, lua.OpenString, lua.OpenTable, lua.OpenMath} {
		m.apply(l.NewFunction(open))
	}
	m.globals = m.newLibrary("_G", m.baseLibrary(), map[string]lua.LValue{"_VERSION": lua.LString("Lua 5.1")})
	for _, lib := range []struct {
		name      string
		functions library
		constants map[string]lua.LValue
	}{
		{"string", m.stringLibrary(), nil}, {"table", m.tableLibrary(), nil}, {"math", m.mathLibrary(), mathConstants},
		{"bit", m.bitLibrary(), nil}, {"cjson", m.jsonLibrary(), map[string]lua.LValue{"null": l.NewUserData()}},
		{"redis", m.redisLibrary(), redisConstants},
	} {
		m.globals.RawSetString(lib.name, m.view(m.newLibrary(lib.name, lib.functions, lib.constants)))
	}
	m.fill(m.globals, m.meters(), nil)
	m.globals.Metatable = m.metatable(library{"__index": func(l *lua.LState) int {
		m.fail("Script attempted to access nonexistent global variable '%s'", m.describe(l.Get(2)))
		return 0
	}}, nil)
	l.SetMetatable(lua.LString(""), m.metatable(nil, map[string]lua.LValue{"__index": m.globals.RawGetString("string")}))

	environment := m.view(m.globals)
	m.globals.RawSetString("_G", environment)
	l.G.Global, l.Env = environment, environment
	// A function that Go makes takes its environment from the function that is running.
	m.globals.ForEach(func(_, value lua.LValue) {
		if function, ok := value.(*lua.LFunction); ok {
			function.Env = environment
		}
	})
}

func (m *Machine) newLibrary(name string, functions library, constants map[string]lua.LValue) *lua.LTable {
	t := m.state.NewTable()
	for member := range strings.FieldsSeq(borrowed[name]) {
		t.RawSetString(member, m.state.GetField(m.state.GetGlobal(name), member))
	}
	return m.fill(t, functions, constants)
}

// fill adds members in order of name, which is then the order of pairs.
func (m *Machine) fill(t *lua.LTable, functions library, constants map[string]lua.LValue) *lua.LTable {
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		t.RawSetString(name, m.state.NewFunction(functions[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		t.RawSetString(name, constants[name])
	}
	return t
}

// metatable makes one that getmetatable shows only as an empty, read-only table.
func (m *Machine) metatable(functions library, constants map[string]lua.LValue) *lua.LTable {
	t := m.fill(m.state.NewTable(), functions, constants)
	t.RawSetString("__metatable", m.view(m.state.NewTable()))
	return t
}

// view returns an empty table that reads from t and cannot be written to.
func (m *Machine) view(t *lua.LTable) *lua.LTable {
	view := m.state.NewTable()
	view.Metatable = m.fill(m.state.NewTable(), library{"__newindex": func(*lua.LState) int {
		m.fail(errReadOnly)
		return 0
	}}, map[string]lua.LValue{"__index": t, "__metatable": view})
	m.viewed[view] = t
	return view
}

// readable returns argument i for raw reads, which see through a view.
func (m *Machine) readable(i int) *lua.LTable {
	t := m.state.CheckTable(i)
	if behind := m.viewed[t]; behind != nil {
		return behind
	}
	return t
}

// writable returns argument i for raw writes, which would get past a view's guard.
func (m *Machine) writable(i int) *lua.LTable {
	t := m.state.CheckTable(i)
	if m.viewed[t] != nil {
		m.raise(lua.LString(errReadOnly))
	}
	return t
}
