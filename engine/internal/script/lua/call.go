package lua

import "slices"

const (
	// maxFrames is where Lua 5.1 first reports a stack overflow.
	maxFrames = 16383
	// maxNested is where it reports a C stack overflow. With an eighth more for handlers, it bounds Go's stack.
	maxNested = 200
	// maxNativeValues bounds the arguments and results of a library function together.
	maxNativeValues = 8000
)

// thread is a stack of calls: the script's own, or a coroutine's.
type thread struct {
	identity
	// frames keeps those beyond its length to be used again.
	frames []*frame
	catcher
	coroutine
}

type frame struct {
	function *Function
	// registers are the arguments of a Native.
	registers      []Value
	varargs, extra []Value
	// next is the index of the next instruction.
	next      int
	open      []*upvalue
	tailCalls int
}

func (f *frame) current() *instruction { return &f.function.code.instructions[max(f.next-1, 0)] }

func (t *thread) top() *frame { return t.frames[len(t.frames)-1] }

// callable returns what a call of callee runs, and with which arguments.
func (l *State) callable(callee Value, args []Value, operand int) (*Function, []Value) {
	if function, ok := callee.(*Function); ok {
		return function, args
	}
	function, ok := l.metamethod(callee, "__call").(*Function)
	if !ok {
		l.misuse("call", callee, operand)
	}
	return function, l.prepend(callee, args)
}

// enter pushes the frame of a call.
func (l *State) enter(function *Function, args []Value) *frame {
	depth := len(l.frames)
	if depth == maxFrames && !l.handling {
		l.fault("stack overflow")
	} else if depth == 2*maxFrames {
		l.giveUp()
	}
	frames := slices.Grow(l.frames, 1)[:depth+1]
	if frames[depth] == nil {
		l.Allocate(2 * objectBytes)
		frames[depth] = &frame{}
	}
	f, code := frames[depth], function.code
	f.function, f.next, f.tailCalls, l.frames = function, 0, 0, frames
	if code == nil {
		f.registers = l.refill(f.registers, args, nil)
		return f
	}
	named := min(len(args), code.parameters)
	f.varargs = l.refill(f.varargs, args[named:], nil)
	if l.Work(code.parameters / valuesPerStep); code.registers > cap(f.registers) {
		l.Allocate(code.registers * valueBytes)
		f.registers = make([]Value, code.registers)
	}
	f.registers = f.registers[:code.registers]
	assign(f.registers[:code.parameters], args)
	if code.variadic && code.registers > code.parameters {
		f.registers[code.parameters] = l.argTable(f)
	}
	return f
}

func (l *State) argTable(f *frame) Value {
	if !f.function.code.wantsArg {
		return nil
	}
	t := l.NewTable()
	t.resize(len(f.varargs), 1)
	copy(t.array, f.varargs)
	t.Set("n", float64(len(f.varargs)))
	return t
}

// assign copies as many values as fit, and makes up the rest with nil.
func assign(to, from []Value) { clear(to[copy(to, from):]) }

func (l *State) leave() {
	l.closeUpvalues(l.top(), 0)
	l.frames = l.frames[:len(l.frames)-1]
}

// Call calls a function from Go. The results are valid until the next call.
func (l *State) Call(callee Value, args ...Value) []Value {
	if l.nested++; l.nested == maxNested {
		l.fault("C stack overflow")
	} else if l.nested >= maxNested+maxNested/8 {
		l.giveUp()
	}
	results := l.start(callee, args)
	l.nested--
	return results
}

// Apply is Call for the first result.
func (l *State) Apply(callee Value, args ...Value) Value {
	if results := l.Call(callee, args...); len(results) > 0 {
		return results[0]
	}
	return nil
}

func (l *State) start(callee Value, args []Value) []Value {
	depth := len(l.frames)
	if f := l.enter(l.callable(callee, args, unnamed)); f.function.code == nil {
		return l.runNative(f)
	}
	return l.execute(depth)
}

// runNative leaves the frame of a yield in place, for the next resume to finish.
func (l *State) runNative(f *frame) []Value {
	l.Work(2)
	results := f.function.native(l)
	if !l.yielding {
		l.leave()
	}
	return results
}

// deliver hands values to the instruction that asked for them.
func (l *State) deliver(f *frame, in *instruction, values []Value) {
	if in.c == all {
		f.extra = l.refill(f.extra, values, nil)
	} else {
		assign(f.registers[in.a:in.a+in.c], values)
	}
}

// gather returns the values that an instruction takes, valid until the next gather.
func (l *State) gather(f *frame, in *instruction, first int) []Value {
	values := f.registers[first : first+in.b]
	if in.open {
		l.scratch = l.refill(l.scratch, values, f.extra)
		return l.scratch
	}
	return values
}

func (l *State) newClosure(f *frame, code *Code) *Function {
	l.Allocate(len(code.captures) * 2 * valueBytes)
	closure := l.Load(code)
	closure.upvalues = make([]*upvalue, len(code.captures))
	for i, wanted := range code.captures {
		if !wanted.isLocal {
			closure.upvalues[i] = f.function.upvalues[wanted.index]
			continue
		}
		l.Work(len(f.open) / valuesPerStep)
		at := slices.IndexFunc(f.open, func(u *upvalue) bool { return u.register == wanted.index })
		if at < 0 {
			at, f.open = len(f.open), append(f.open, &upvalue{at: &f.registers[wanted.index], register: wanted.index})
		}
		closure.upvalues[i] = f.open[at]
	}
	return closure
}

// closeUpvalues lets closures keep the variables in registers from first on.
func (l *State) closeUpvalues(f *frame, first int) {
	if len(f.open) == 0 {
		return
	}
	l.Work(len(f.open) / valuesPerStep)
	f.open = slices.DeleteFunc(f.open, func(u *upvalue) bool {
		if u.register >= first {
			u.kept, u.at = *u.at, &u.kept
		}
		return u.register >= first
	})
}
