package script

import (
	"context"
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Server is all that a script can reach.
type Server interface {
	// Call runs a command, and returns its reply in the given protocol.
	Call(args [][]byte, resp3 bool) []byte
	Log(message string)
}

// Run is one request to run a script.
type Run struct {
	Script     *Script
	Keys, Args [][]byte
	Server     Server
	// LimitMs is busy-reply-threshold.
	LimitMs int64
}

// Machine is one node's interpreter. Only the random seed outlasts a run.
type Machine struct {
	state *lua.LState
	// globals is what scripts see through a read-only view.
	globals *lua.LTable
	// viewed maps each read-only view to its table.
	viewed map[*lua.LTable]*lua.LTable
	seed   uint64
	current
}

// current is the state of one run.
type current struct {
	server  Server
	budget  budget
	resp3   bool
	targets []*lua.LTable
	// ids stand in for the addresses that tostring would show.
	ids map[lua.LValue]int
}

const (
	maxCallDepth   = 4000
	maxStackValues = 1 << 18
	// maxNesting bounds the tables in a reply or in JSON.
	maxNesting = 1000
)

// NewMachine returns an interpreter.
func NewMachine() *Machine {
	m := &Machine{viewed: map[*lua.LTable]*lua.LTable{}, seed: firstSeed}
	m.state = lua.NewState(lua.Options{
		SkipOpenLibs: true, CallStackSize: maxCallDepth,
		RegistrySize: 1024, RegistryGrowStep: 8192, RegistryMaxSize: maxStackValues,
	})
	m.openLibraries()
	m.state.SetContext(&m.budget)
	return m
}

// Run writes the script's reply, or returns an error having written nothing.
// What the script has done by then stays done, as in Redis.
func (m *Machine) Run(run Run, out *resp.Writer) error {
	m.current = current{
		server: run.Server,
		budget: budget{Context: context.Background(), steps: run.LimitMs * StepsPerMs, bytes: MaxBytes, limitMs: run.LimitMs},
	}
	defer m.forget()
	var replied error
	where, start := "", len(out.Buf)
	failure := m.protect(0, func(l *lua.LState) int {
		m.globals.RawSetString("KEYS", m.list(run.Keys))
		m.globals.RawSetString("ARGV", m.list(run.Args))
		result := m.apply(l.NewFunctionFromProto(run.Script.code))
		if message, ok := field[lua.LString](result, "err"); ok {
			replied = resp.Error(untilZero(message))
		} else {
			m.writeReply(out, result, 0)
		}
		return 0
	}, func(l *lua.LState) int {
		where = m.position()
		return 1
	})
	if failure == nil {
		return replied
	}
	out.Buf = out.Buf[:start]
	message, isReply := field[lua.LString](failure, "err")
	if err := m.budget.Err(); err != nil {
		message = lua.LString("ERR Script stopped because " + err.Error() + ".")
	} else if !isReply {
		message = lua.LString("ERR " + m.describe(failure))
	}
	if where == "" {
		return resp.Error(message)
	}
	return resp.Errorf("%s script: %s, on @%s.", message, run.Script.SHA, where)
}

func (m *Machine) forget() {
	m.state.SetTop(0)
	m.globals.RawSetString("KEYS", lua.LFalse)
	m.globals.RawSetString("ARGV", lua.LFalse)
	m.current = current{}
}

// protect runs body with the top values of the stack as arguments, and returns
// what it raised, if anything, after that has been through handle.
func (m *Machine) protect(args int, body, handle lua.LGFunction) lua.LValue {
	l := m.state
	l.Insert(l.NewFunction(body), l.GetTop()-args+1)
	err := l.PCall(args, lua.MultRet, l.NewFunction(handle))
	if raised := new(*lua.ApiError); errors.As(err, raised) {
		return (*raised).Object
	}
	return nil
}

// position is the innermost line of Lua that is running.
func (m *Machine) position() string {
	for level := range maxCallDepth {
		frame, ok := m.state.GetStack(level)
		if !ok {
			break
		}
		if _, err := m.state.GetInfo("Sl", frame, lua.LNil); err == nil && frame.CurrentLine > 0 {
			return fmt.Sprintf("%s:%d", frame.Source, frame.CurrentLine)
		}
	}
	return ""
}

// fail raises an error that starts with the script's line.
func (m *Machine) fail(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if where := m.position(); where != "" {
		message = where + ": " + message
	}
	m.raise(lua.LString(message))
}

func (m *Machine) raise(value lua.LValue) {
	m.state.Push(value)
	m.state.Panic(m.state)
}

// apply calls a function for its first result.
func (m *Machine) apply(function lua.LValue, args ...lua.LValue) lua.LValue {
	m.give(function)
	m.state.Call(m.give(args...), 1)
	defer m.state.Pop(1)
	return m.state.Get(-1)
}

// give returns values from a library function.
func (m *Machine) give(values ...lua.LValue) int {
	for _, value := range values {
		m.state.Push(value)
	}
	return len(values)
}

func (m *Machine) list(items [][]byte) *lua.LTable {
	t := m.newTable(len(items))
	for i, item := range items {
		t.RawSetInt(i+1, lua.LString(item))
	}
	return t
}

// field returns t[name] if t is a table and that is a T.
func field[T lua.LValue](t lua.LValue, name string) (value T, ok bool) {
	if table, isTable := t.(*lua.LTable); isTable {
		value, ok = table.RawGetString(name).(T)
	}
	return value, ok
}
