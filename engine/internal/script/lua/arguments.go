package lua

import "fmt"

// Args are the arguments of the Native that is running.
func (l *State) Args() []Value { return l.top().registers }

// AddArg appends an argument.
func (l *State) AddArg(v Value) { l.top().registers = append(l.Args(), v) }

// Arg counts from 1, and is nil beyond the last.
func (l *State) Arg(i int) Value {
	if args := l.Args(); i <= len(args) {
		return args[i-1]
	}
	return nil
}

// Check rejects argument i unless ok. The message names the function as its caller did.
func (l *State) Check(ok bool, i int, problem string) {
	if ok {
		return
	}
	called := origin{name: "?"}
	if origins := l.originsAt(len(l.frames) - 2); len(origins) > 0 && origins[0].name != "" {
		if op := l.frames[len(l.frames)-2].current().op; op == opCall || op == opTailCall || op == opIterate {
			called = origins[0]
		}
	}
	if called.kind == "method" {
		if i--; i == 0 {
			l.Fail("calling '%s' on bad self (%s)", called.name, problem)
		}
	}
	l.Fail("bad argument #%d to '%s' (%s)", i, called.name, problem)
}

func (l *State) checkType(ok bool, i int, wanted string) {
	if ok {
		return
	}
	got := "no value"
	if i <= len(l.Args()) {
		got = TypeName(l.Arg(i))
	}
	l.Check(false, i, fmt.Sprintf("%s expected, got %s", wanted, got))
}

// HasRoom reports whether a Native may return so many values.
func (l *State) HasRoom(results int) bool { return len(l.Args())+results <= maxNativeValues }

func (l *State) anyArg(i int) Value {
	l.Check(i <= len(l.Args()), i, "value expected")
	return l.Arg(i)
}

func (l *State) tableArg(i int) *Table {
	t, ok := l.Arg(i).(*Table)
	l.checkType(ok, i, "table")
	return t
}

func (l *State) functionArg(i int) *Function {
	function, ok := l.Arg(i).(*Function)
	l.checkType(ok, i, "function")
	return function
}

// NumberArg takes a number, or a string that spells one.
func (l *State) NumberArg(i int) float64 {
	number, ok := l.Number(l.Arg(i))
	l.checkType(ok, i, "number")
	return number
}

// IntArg is NumberArg cut to C's int.
func (l *State) IntArg(i int) int { return int(int32(Truncate(l.NumberArg(i)))) }

// OptionalInt is IntArg with a default.
func (l *State) OptionalInt(i, otherwise int) int {
	if l.Arg(i) == nil {
		return otherwise
	}
	return l.IntArg(i)
}

// StringArg takes a string or a number.
func (l *State) StringArg(i int) string {
	s, ok := Text(l.Arg(i))
	l.checkType(ok, i, "string")
	return s
}

func (l *State) optionalString(i int, otherwise string) string {
	if l.Arg(i) == nil {
		return otherwise
	}
	return l.StringArg(i)
}
