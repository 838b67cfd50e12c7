package script

import (
	"context"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Limits on one run of a script.
const (
	// StepsPerMs turns busy-reply-threshold into a count. A step is one Lua
	// instruction, or about as much work in a library function or a command.
	StepsPerMs = 10_000
	// MaxBytes bounds all that a run allocates, whether or not it keeps it.
	MaxBytes = 512 << 20
	// MaxListLength bounds a table that is used as a list.
	MaxListLength = 1 << 21
)

// What things cost, roughly as gopher-lua stores them.
const (
	tableBytes   = 1024
	itemBytes    = 32
	entryBytes   = 160
	bytesPerStep = 64
	commandSteps = 50
)

// gopher-lua fills an array up to any index below this, so t[50000000] = 1
// would take a gigabyte.
func init() { lua.MaxArrayIndex = MaxListLength + 1 }

// budget is what a run has left. gopher-lua asks its context before every
// instruction whether to stop, so a context can count them.
type budget struct {
	context.Context
	steps, bytes int64
	limitMs      int64
}

var closed = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

func (b *budget) spent() bool { return b.steps < 0 || b.bytes < 0 }

// Done stays closed once the budget is spent, so pcall cannot carry on.
func (b *budget) Done() <-chan struct{} {
	if b.steps--; b.spent() {
		return closed
	}
	return nil
}

func (b *budget) Err() error {
	switch {
	case b.bytes < 0:
		return fmt.Errorf("it allocated more than %d MiB", MaxBytes>>20)
	case b.steps < 0:
		return fmt.Errorf("it took more than the %d steps that a busy-reply-threshold of %d ms allows", b.limitMs*StepsPerMs, b.limitMs)
	}
	return nil
}

func (m *Machine) work(steps int) {
	if m.budget.steps -= int64(steps); m.budget.spent() {
		m.fail("%v", m.budget.Err())
	}
}

// allocate is called before memory is taken.
func (m *Machine) allocate(bytes int) {
	m.budget.bytes -= int64(bytes)
	m.work(bytes / bytesPerStep)
}

func (m *Machine) newTable(items int) *lua.LTable {
	m.allocate(tableBytes + items*itemBytes)
	if items > MaxListLength {
		m.failTooLong()
	}
	return m.state.CreateTable(items, 0)
}

func (m *Machine) failTooLong() { m.fail("a list cannot have more than %d items", MaxListLength) }

// store accounts for a write to t, which is nil for a table under construction.
func (m *Machine) store(t *lua.LTable, key lua.LValue) {
	if t != nil && t.RawGet(key) != lua.LNil {
		return
	}
	index, _ := key.(lua.LNumber)
	follows := t != nil && index > 1 && t.RawGet(index-1) != lua.LNil
	switch {
	case follows && index == MaxListLength+1:
		m.failTooLong()
	case !(index >= 1 && index <= MaxListLength) || index != lua.LNumber(int(index)):
		m.allocate(entryBytes)
	case follows:
		m.allocate(itemBytes)
	case t == nil:
		m.allocate(int(index) * itemBytes)
	default:
		m.allocate(max(int(index)-t.Len(), 1) * itemBytes)
	}
}

func (m *Machine) meters() library {
	return library{
		meterConcat: m.concat,
		meterTable: func(l *lua.LState) int {
			m.allocate(tableBytes + l.CheckTable(1).Len()*itemBytes)
			return 1
		},
		meterField: func(l *lua.LState) int {
			m.store(nil, l.Get(1))
			return 1
		},
		meterTarget: func(l *lua.LState) int {
			m.targets = append(m.targets, l.ToTable(1))
			return 1
		},
		meterKey: func(l *lua.LState) int {
			if last := len(m.targets) - 1; last >= 0 {
				m.store(m.targets[last], l.Get(1))
				m.targets = m.targets[:last]
			}
			return 1
		},
	}
}

// concat is "..", which groups from the right.
func (m *Machine) concat(l *lua.LState) int {
	right := l.Get(-1)
	for i := l.GetTop() - 1; i >= 1; {
		if left := l.Get(i); !lua.LVCanConvToString(left) || !lua.LVCanConvToString(right) {
			right = m.concatByMetamethod(left, right)
			i--
			continue
		}
		first := i
		for first > 1 && lua.LVCanConvToString(l.Get(first-1)) {
			first--
		}
		parts := make([]string, 0, maxJoined)
		for j := first; j <= i; j++ {
			parts = append(parts, text(l.Get(j)))
		}
		right, i = m.join(append(parts, text(right)), ""), first-1
	}
	return m.give(right)
}

func (m *Machine) concatByMetamethod(left, right lua.LValue) lua.LValue {
	for _, operand := range []lua.LValue{left, right} {
		if method := m.state.GetMetaField(operand, "__concat"); method != lua.LNil {
			return m.apply(method, left, right)
		}
	}
	if lua.LVCanConvToString(left) {
		left = right
	}
	m.fail("attempt to concatenate a %s value", left.Type())
	return nil
}

func (m *Machine) join(parts []string, separator string) lua.LString {
	for _, part := range parts {
		m.allocate(len(part) + len(separator))
	}
	return lua.LString(strings.Join(parts, separator))
}

// buffer builds a string within the budget.
type buffer struct {
	machine *Machine
	bytes   []byte
}

func (b *buffer) add(s string) {
	b.machine.allocate(len(s))
	b.bytes = append(b.bytes, s...)
}

func (b *buffer) value() lua.LString { return lua.LString(b.bytes) }
