package script

import (
	"fmt"
	"math"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script/lua"
)

// Limits on one run of a script.
const (
	// StepsPerMs turns time into a count. A step is one Lua
	// instruction, or about as much work in a library function or a command.
	StepsPerMs = 10_000
	// MaxBytes bounds all that a run allocates, whether or not it keeps it.
	MaxBytes = 512 << 20
	// maxNesting bounds the tables in a reply, in JSON or in MessagePack.
	maxNesting = 1000
)

// Server is all that a script can reach.
type Server interface {
	// Call runs a command, and returns its reply in the given protocol.
	Call(args [][]byte, resp3 bool) []byte
	// Allows reports whether the script's user may run a command, and whether there is such a command.
	Allows(args [][]byte) (allowed, known bool)
}

// Run is one request to run a script.
type Run struct {
	Script     *Script
	Keys, Args [][]byte
	Server     Server
	// LimitMs is how long it runs before it is stopped, or else before More is first called.
	LimitMs int64
	// More gives it more steps, or none to kill it.
	More func() (steps int64)
}

// Machine is one node's interpreter. As in Redis, only the random seed and cjson's settings outlast a run.
type Machine struct {
	state   *lua.State
	server  Server
	resp3   bool
	dialect dialect.Dialect
	// Log, if set, hears redis.log.
	Log func(message string)
	// loading is the library whose code is running, if one is.
	loading *Library
}

// NewMachine returns an interpreter for EVAL.
func NewMachine(d dialect.Dialect) *Machine { return newMachine(d) }

// NewFunctionMachine returns an interpreter for libraries, which lacks what only old scripts need.
func NewFunctionMachine(d dialect.Dialect) *Machine {
	return newMachine(d, "replicate_commands", "breakpoint", "debug")
}

func newMachine(d dialect.Dialect, without ...string) *Machine {
	l := lua.New()
	m := &Machine{state: l, dialect: d}
	redis := m.redisLibrary()
	for _, name := range without {
		delete(redis, name)
	}
	l.Globals.Fill(m.named(l.NewLibrary(redis)))
	l.Globals.Fill(lua.Library{
		"pcall": pcall, "bit": l.NewLibrary(bitLibrary()), "cjson": newJSON(l),
		"cmsgpack": l.NewLibrary(msgpackLibrary()), "struct": l.NewLibrary(structLibrary()),
	})
	l.Globals.Meta = l.NewLibrary(lua.Library{"__index": missingGlobal})
	freeze(l.Globals)
	freeze(l.StringMeta)
	return m
}

func freeze(value lua.Value) {
	if t, _ := value.(*lua.Table); t != nil && !t.ReadOnly {
		t.ReadOnly = true
		freeze(t.Meta)
		for _, member := range t.All() {
			freeze(member)
		}
	}
}

func missingGlobal(l *lua.State) []lua.Value {
	name, ok := lua.Text(l.Arg(2))
	if !ok {
		l.Fail("Second argument to luaProtectedTableError must be a string or number")
	}
	l.Fail("Script attempted to access nonexistent global variable '%s'", lua.UntilZero(name))
	return nil
}

// pcall gives the text of an error from redis.call, not its table, as Redis 7.0 does.
// Any other table is followed by whatever its err is.
func pcall(l *lua.State) []lua.Value {
	l.Check(len(l.Args()) > 0, 1, "value expected")
	results := l.ProtectedCall(l.Arg(1), l.Args()[1:]...)
	if results[0] == true || lua.TypeName(results[1]) != "table" {
		return results
	}
	message := l.Index(results[1], "err")
	if _, isText := lua.Text(message); isText {
		return lua.Values(false, message)
	}
	return append(results, message)
}

// Run writes the script's reply, or returns an error having written nothing.
// What the script has done by then stays done, as in Redis.
func (m *Machine) Run(run Run, out *resp.Writer) (err error) {
	l, start := m.state, len(out.Buf)
	m.server, m.resp3, l.Refill = run.Server, false, run.More
	failure := l.Run(lua.Budget{Steps: min(run.LimitMs, math.MaxInt64/StepsPerMs) * StepsPerMs, Bytes: MaxBytes}, func() {
		var result lua.Value
		if run.Script.IsFunction() {
			result = l.Apply(run.Script.callback, m.list(run.Keys), m.list(run.Args))
		} else {
			m.setOperands(m.list(run.Keys), m.list(run.Args))
			result = l.Apply(l.Load(run.Script.code))
		}
		if message, ok := field[string](result, "err"); ok {
			err = resp.Error(lua.UntilZero(message))
		} else {
			m.writeReply(out, result, 0)
		}
	})
	if failure != nil {
		out.Buf, err = out.Buf[:start], m.explain(failure, run)
	}
	if !run.Script.IsFunction() {
		l.Run(lua.Budget{Steps: math.MaxInt64, Bytes: math.MaxInt64}, func() { m.setOperands(false, false) })
	}
	m.server, l.Refill = nil, nil
	return err
}

func (m *Machine) setOperands(keys, args lua.Value) {
	globals := m.state.Globals
	globals.ReadOnly = false
	defer func() { globals.ReadOnly = true }()
	globals.Set("KEYS", keys)
	globals.Set("ARGV", args)
}

// describe gives outOfSteps for a run that ended so.
func (m *Machine) describe(failure *lua.Failure, outOfSteps string) string {
	l := m.state
	left, message := l.Budget, "ERR "+lua.Describe(failure.Value)
	l.Budget.Steps = math.MaxInt64
	if reply, ok := field[string](failure.Value, "err"); ok {
		message = reply
	}
	switch {
	case left.Bytes < 0:
		message = fmt.Sprintf("ERR Script stopped because it allocated more than %d MiB.", MaxBytes>>20)
	case left.Steps < 0:
		message = outOfSteps
	}
	return lua.UntilZero(message)
}

func (m *Machine) explain(failure *lua.Failure, run Run) error {
	outOfSteps := "ERR Script killed by user with SCRIPT KILL..."
	if run.More == nil {
		outOfSteps = fmt.Sprintf("ERR Script stopped because it took more than the %d steps of %d ms.", run.LimitMs*StepsPerMs, run.LimitMs)
	}
	message := m.describe(failure, outOfSteps)
	if failure.Chunk == "" {
		return resp.Error(message)
	}
	return resp.Errorf("%s script: %s, on %s:%d.", message, run.Script.Name, failure.Chunk, failure.Line)
}

func (m *Machine) list(items [][]byte) *lua.Table {
	t := m.state.NewTable()
	for i, item := range items {
		t.SetItem(i+1, string(item))
	}
	return t
}

// field returns t[name] if t is a table and that is a T.
func field[T any](t lua.Value, name string) (value T, ok bool) {
	if table, isTable := t.(*lua.Table); isTable {
		value, ok = table.Get(name).(T)
	}
	return value, ok
}
