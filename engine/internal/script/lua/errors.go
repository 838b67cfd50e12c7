package lua

import "fmt"

// position says what is running a number of calls up. Only Lua code has a line above zero.
func (l *State) position(level int) (chunk string, line int) {
	for i := len(l.frames) - 1; i >= 0; i-- {
		switch f := l.frames[i]; {
		case level == 0 && f.function.code == nil:
			return "=[C]", -1
		case level == 0:
			return f.function.code.chunk, f.current().line
		case level <= f.tailCalls:
			return "=(tail call)", -1
		default:
			level -= 1 + f.tailCalls
		}
	}
	return "", 0
}

// where is the position that a message starts with.
func (l *State) where(level int) string {
	const nameRoom = 43
	l.Work(min(level, len(l.frames)) / valuesPerStep)
	if chunk, line := l.position(level); line > 0 {
		return fmt.Sprintf("%s:%d: ", shortName(chunk, nameRoom), line)
	}
	return ""
}

func (l *State) failure(value Value) *Failure {
	chunk, line := l.position(0)
	if line < 0 {
		chunk, line = l.position(1)
	}
	return &Failure{value, chunk, line}
}

// catcher is how the innermost protected call of a thread wants its errors.
type catcher struct {
	// handler is xpcall's, or nil.
	handler Value
	// handling lets a handler run although the stack is full.
	handling bool
}

// Raise throws a value. A handler sees it first, and sees its own errors too until the stack runs out.
func (l *State) Raise(value Value) {
	l.Work(errorSteps)
	if handler, ok := l.handler.(*Function); ok {
		l.handling = true
		value = l.Apply(handler, value)
	} else if l.handler != nil {
		l.giveUp()
	}
	panic(l.failure(value))
}

func (l *State) giveUp() { panic(l.failure("error in error handling")) }

func (l *State) raiseAt(level int, message string) {
	l.Allocate(len(message))
	l.Raise(l.where(level) + message)
}

// Fail is how a Native throws a message, which starts with its caller's line.
func (l *State) Fail(format string, args ...any) { l.raiseAt(1, fmt.Sprintf(format, args...)) }

// fault is how the language itself throws one. It has a line only if Lua code is running.
func (l *State) fault(format string, args ...any) { l.raiseAt(0, fmt.Sprintf(format, args...)) }

// misuse reports a value of the wrong type. If it is an operand of the current instruction, that names it.
func (l *State) misuse(action string, value Value, operand int) {
	if origins := l.originsAt(len(l.frames) - 1); operand >= 0 && operand < len(origins) && origins[operand].kind != "" {
		l.fault("attempt to %s %s '%s' (a %s value)", action, origins[operand].kind, UntilZero(origins[operand].name), TypeName(value))
	}
	l.fault("attempt to %s a %s value", action, TypeName(value))
}

// unnamed is the operand for a value that no instruction names.
const unnamed = -1

func (l *State) originsAt(depth int) []origin {
	if depth < 0 || l.frames[depth].function.code == nil {
		return nil
	}
	return l.frames[depth].current().origins
}

// attempt calls body and returns what it raised. The frames of the calls that failed stay for unwind.
func (l *State) attempt(body func()) (failure *Failure) {
	nested := l.nested
	defer func() {
		// A spent budget is not recovered at all: raising it again at every level takes quadratic time.
		if l.Budget.Steps < 0 || l.Budget.Bytes < 0 {
			return
		}
		switch fault := recover().(type) {
		case nil:
		case *Failure:
			failure, l.nested = fault, nested
		default:
			panic(fault)
		}
	}()
	body()
	return nil
}

func (l *State) unwind(depth int) {
	for len(l.frames) > depth {
		l.leave()
	}
}

// ProtectedCall is pcall.
func (l *State) ProtectedCall(function Value, args ...Value) []Value {
	return l.protect(function, args, nil)
}

func (l *State) protect(function Value, args []Value, handler Value) (results []Value) {
	depth, outer := len(l.frames), l.catcher
	l.handler = handler
	failure := l.attempt(func() { results = l.prepend(true, l.Call(function, args...)) })
	if l.catcher = outer; failure != nil {
		l.unwind(depth)
		return Values(false, failure.Value)
	}
	return results
}

func (l *State) prepend(first Value, rest []Value) []Value {
	l.Work(len(rest) / valuesPerStep)
	return append(Values(first), rest...)
}
