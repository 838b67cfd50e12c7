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
	// threads has one for each level of protect, and state is the one that is running.
	threads []*lua.LState
	level   int
	state   *lua.LState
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
	// raisedAt is the position of the last error.
	raisedAt string
	// ids stand in for the addresses that tostring would show.
	ids map[lua.LValue]int
}

const (
	maxCallDepth      = 4000
	maxStackValues    = 1 << 16
	maxProtectedCalls = 200
	// maxNesting bounds the tables in a reply or in JSON.
	maxNesting = 1000
)

// NewMachine returns an interpreter.
func NewMachine() *Machine {
	m := &Machine{viewed: map[*lua.LTable]*lua.LTable{}, seed: firstSeed}
	m.state = lua.NewState(lua.Options{
		SkipOpenLibs: true, MinimizeStackMemory: true, CallStackSize: maxCallDepth,
		RegistrySize: 1024, RegistryGrowStep: 8192, RegistryMaxSize: maxStackValues,
	})
	m.openLibraries()
	m.threads = []*lua.LState{m.state}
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
	start := len(out.Buf)
	_, failure := m.protect(func(l *lua.LState) int {
		m.globals.RawSetString("KEYS", m.list(run.Keys))
		m.globals.RawSetString("ARGV", m.list(run.Args))
		result := m.apply(l.NewFunctionFromProto(run.Script.code))
		if message, ok := field[lua.LString](result, "err"); ok {
			replied = resp.Error(untilZero(message))
		} else {
			m.writeReply(out, result, 0)
		}
		return 0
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
	if m.raisedAt == "" {
		return resp.Error(message)
	}
	return resp.Errorf("%s script: %s, on @%s.", message, run.Script.SHA, m.raisedAt)
}

func (m *Machine) forget() {
	m.globals.RawSetString("KEYS", lua.LFalse)
	m.globals.RawSetString("ARGV", lua.LFalse)
	m.current = current{}
}

// protect calls body, and returns its results or what it raised.
//
// On an error gopher-lua detaches every closure of the thread from its local
// variables, those outside the protected call too. So each level gets a thread.
func (m *Machine) protect(body lua.LGFunction, args ...lua.LValue) (results []lua.LValue, failure lua.LValue) {
	if m.level == maxProtectedCalls {
		m.fail("C stack overflow")
	}
	if m.level++; m.level == len(m.threads) {
		thread, _ := m.threads[0].NewThread()
		thread.SetContext(&m.budget)
		m.threads = append(m.threads, thread)
	}
	l := m.threads[m.level]
	m.state = l
	defer func() {
		l.SetTop(0)
		m.level--
		m.state = m.threads[m.level]
	}()
	m.give(l.NewFunction(func(*lua.LState) int {
		l.Panic = m.unwind
		return body(l)
	}))
	err := l.PCall(m.give(args...), lua.MultRet, nil)
	if raised := new(*lua.ApiError); errors.As(err, raised) {
		return nil, (*raised).Object
	}
	return valuesOf(l), nil
}

// unwind carries an error to protect. An empty trace would be filled in, at a
// cost that grows with the square of the depth.
func (m *Machine) unwind(l *lua.LState) {
	m.raisedAt = m.position()
	panic(&lua.ApiError{Type: lua.ApiErrorRun, Object: l.Get(-1), StackTrace: "omitted"})
}

func valuesOf(l *lua.LState) []lua.LValue {
	values := make([]lua.LValue, l.GetTop())
	for i := range values {
		values[i] = l.Get(i + 1)
	}
	return values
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
	m.state.Error(value, 0)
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
