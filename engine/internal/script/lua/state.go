package lua

import (
	"maps"
	"math"
	"runtime"
	"slices"
)

// State is an interpreter.
type State struct {
	Globals *Table
	// StringMeta is the metatable of every string.
	StringMeta *Table
	Budget     Budget
	// Refill, if set, gives a run that is out of steps more of them. With none it ends.
	Refill func() (steps int64)
	// thread is the one that is running.
	*thread
	// nested counts the calls that Go has made into Lua, which are what use Go's stack.
	nested  int
	objects identity
	seed    uint64
	scratch []Value
}

// Library names the members of a table. A func(*State) []Value among them becomes a function.
type Library map[string]Value

// New returns an interpreter with the standard libraries that Redis offers.
func New() *State {
	l := &State{Budget: Budget{math.MaxInt64, math.MaxInt64}, thread: &thread{}, seed: firstSeed}
	l.Globals = l.NewLibrary(l.baseLibrary())
	text := l.NewLibrary(stringLibrary())
	l.Globals.Fill(Library{
		"_G": l.Globals, "string": text, "table": l.NewLibrary(tableLibrary()),
		"math": l.NewLibrary(mathLibrary()), "coroutine": l.NewLibrary(coroutineLibrary()),
	})
	l.StringMeta = l.NewLibrary(Library{"__index": text})
	return l
}

// NewLibrary returns a table with the given members.
func (l *State) NewLibrary(members Library) *Table { return l.NewTable().Fill(members) }

// Fill sets members in order of name, so that every State orders them alike.
func (t *Table) Fill(members Library) *Table {
	for _, name := range slices.Sorted(maps.Keys(members)) {
		switch member := members[name].(type) {
		case func(*State) []Value:
			t.Set(name, t.state.NewFunction(member))
		case Native:
			t.Set(name, t.state.NewFunction(member))
		default:
			t.Set(name, member)
		}
	}
	return t
}

// NewFunction makes a value of a Go function.
func (l *State) NewFunction(native Native) *Function {
	return &Function{identity: l.newIdentity(), native: native}
}

// Load makes a value of what Compile returned.
func (l *State) Load(code *Code) *Function { return &Function{identity: l.newIdentity(), code: code} }

// Failure is an error that Lua code can catch.
type Failure struct {
	Value Value
	// Chunk and Line say where it was raised, or what called the Native that raised it. Chunk may be empty.
	Chunk string
	Line  int
}

// Run calls body within a budget, and returns the error that ended it, if any.
// If the budget ran out, a field of l.Budget is left below zero.
func (l *State) Run(budget Budget, body func()) (failure *Failure) {
	l.Budget, l.thread, l.nested = budget, &thread{}, 0
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case *Failure:
			failure = fault
		case spent:
			failure = l.failure(nil)
		case runtime.Error:
			// A fault of the interpreter costs the script, and not the node.
			failure = &Failure{Value: fault.Error()}
		default:
			panic(fault)
		}
		l.thread, l.scratch = &thread{}, nil
	}()
	body()
	return nil
}
