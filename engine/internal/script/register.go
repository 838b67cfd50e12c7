package script

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// loadMs is how long a library's own code may run.
const loadMs = 500

// register runs a library's code, which sees nothing but the part of redis that declares functions.
func (m *Machine) register(library *Library) error {
	// The first line is left empty, so that the others keep their numbers.
	code, err := lua.Compile(library.Code[strings.IndexByte(library.Code, '\n'):], "@user_function")
	if err != nil {
		return resp.Errorf("ERR Error compiling function: %v", err)
	}
	l, globals := m.state, m.state.Globals
	m.loading, l.Refill = library, nil
	failure := l.Run(lua.Budget{Steps: loadMs * StepsPerMs, Bytes: MaxBytes}, func() {
		l.Globals = m.loadingGlobals()
		l.Apply(l.Load(code))
	})
	m.loading, l.Globals = nil, globals
	switch {
	case failure != nil:
		return resp.Error("ERR Error registering functions: " + m.describe(failure, "ERR FUNCTION LOAD timeout"))
	case len(library.Functions) == 0:
		return resp.Error("ERR No functions registered")
	}
	return nil
}

func (m *Machine) loadingGlobals() *lua.Table {
	l, members := m.state, lua.Library{"register_function": m.registerFunction}
	for name, member := range m.redisLibrary() {
		if name == "log" || strings.HasPrefix(name, "LOG_") || strings.Contains(name, "_VERSION") || name == "SERVER_NAME" {
			members[name] = member
		}
	}
	redis := l.NewLibrary(members)
	globals := l.NewLibrary(m.named(redis))
	globals.Meta, redis.Meta = l.Globals.Meta, l.Globals.Meta
	freeze(globals)
	return globals
}

func (m *Machine) registerFunction(l *lua.State) []lua.Value {
	f := &Script{Flags: Flags{Declared: true}}
	switch count := len(l.Args()); {
	case m.loading == nil:
		m.refuse("redis.register_function can only be called on FUNCTION LOAD command")
	case count == 1:
		m.readNamedArguments(f)
	case count == 2:
		f.Name = m.textArgument(l.Arg(1), "first")
		f.callback = m.functionArgument(l.Arg(2), "second")
	default:
		m.refuse("wrong number of arguments to redis.register_function")
	}
	l.Work(len(m.loading.Functions))
	switch {
	case !isName(f.Name):
		m.refuse(badName)
	case slices.ContainsFunc(m.loading.Functions, func(other *Script) bool { return other.Name == f.Name }):
		m.refuse("Function already exists in the library")
	}
	m.loading.Functions = append(m.loading.Functions, f)
	return nil
}

func (m *Machine) textArgument(value lua.Value, which string) string {
	text, ok := lua.Text(value)
	if !ok {
		m.refuse(which + " argument" + givenTo(which) + " must be a string")
	}
	return text
}

func (m *Machine) functionArgument(value lua.Value, which string) *lua.Function {
	function, ok := value.(*lua.Function)
	if !ok {
		m.refuse(which + " argument" + givenTo(which) + " must be a function")
	}
	return function
}

func givenTo(which string) string {
	if which == "first" || which == "second" {
		return " to redis.register_function"
	}
	return " given to redis.register_function"
}

func (m *Machine) readNamedArguments(f *Script) {
	arguments, ok := m.state.Arg(1).(*lua.Table)
	if !ok {
		m.refuse("calling redis.register_function with a single argument is only applicable to Lua table (representing named arguments).")
	}
	named := false
	for key, value := range arguments.All() {
		name, isText := lua.Text(key)
		switch name = strings.ToLower(name); {
		case !isText:
			m.refuse("named argument key given to redis.register_function is not a string")
		case name == "function_name":
			f.Name, named = m.textArgument(value, name), true
		case name == "description":
			f.description = m.textArgument(value, name)
		case name == "callback":
			f.callback = m.functionArgument(value, name)
		case name == "flags":
			m.readFlags(&f.Flags, value)
		default:
			m.refuse("unknown argument given to redis.register_function")
		}
	}
	if !named {
		m.refuse("redis.register_function must get a function name argument")
	} else if f.callback == nil {
		m.refuse("redis.register_function must get a callback argument")
	}
}

func (m *Machine) readFlags(flags *Flags, value lua.Value) {
	list, ok := value.(*lua.Table)
	if !ok {
		m.refuse("flags argument to redis.register_function must be a table representing function flags")
	}
	for i := 1; list.Item(i) != nil; i++ {
		name, _ := lua.Text(list.Item(i))
		flag := flags.named(strings.ToLower(name))
		if m.state.Work(1); flag == nil {
			m.refuse("unknown flag given")
		}
		*flag = true
	}
}
