package lua

// execute runs until only depth frames are left, or the coroutine yields.
func (l *State) execute(depth int) []Value {
	for {
		f := l.top()
		in := l.advance(f)
		var results []Value
		if in.op == opReturn {
			results = l.gather(f, in, in.a)
			if l.leave(); len(l.frames) == depth {
				return results
			}
		} else if callee := l.beginCall(f, in); callee.function.code != nil {
			continue
		} else if results = l.runNative(callee); l.yielding {
			return results
		}
		l.deliver(l.top(), l.top().current(), results)
	}
}

func (l *State) beginCall(f *frame, in *instruction) *frame {
	function, args := l.callable(f.registers[in.a], l.gather(f, in, in.a+1), 0)
	if in.op == opCall || function.code == nil {
		return l.enter(function, args)
	}
	tailCalls := f.tailCalls + 1
	l.leave()
	f = l.enter(function, args)
	f.tailCalls = tailCalls
	return f
}

func (f *frame) operand(i int) Value {
	if i < 0 {
		return f.function.code.constants[^i]
	}
	return f.registers[i]
}

// advance runs a frame's instructions up to a call or a return, which it leaves to execute.
func (l *State) advance(f *frame) *instruction {
	instructions, r := f.function.code.instructions, f.registers
	for {
		in := &instructions[f.next]
		f.next++
		l.Work(1)
		switch in.op {
		case opCall, opTailCall, opReturn:
			return in
		case opMove:
			r[in.a] = f.operand(in.b)
		case opGetUpvalue:
			r[in.a] = *f.function.upvalues[in.b].at
		case opSetUpvalue:
			*f.function.upvalues[in.b].at = f.operand(in.c)
		case opGetGlobal:
			r[in.a] = l.Index(l.Globals, f.operand(in.b))
		case opSetGlobal:
			l.setIndex(l.Globals, f.operand(in.b), f.operand(in.c))
		case opGet:
			r[in.a] = l.Index(r[in.b], f.operand(in.c))
		case opSet:
			l.setIndex(r[in.a], f.operand(in.b), f.operand(in.c))
		case opMethod:
			r[in.a+1] = r[in.b]
			r[in.a] = l.Index(r[in.b], f.operand(in.c))
		case opNewTable:
			t := l.NewTable()
			t.resize(in.b, in.c)
			r[in.a] = t
		case opSetList:
			r[in.a].(*Table).setList(in.c, l.gather(f, in, in.a+1))
		case opConcat:
			r[in.a] = l.concat(r[in.b : in.c+1])
		case opVarargs:
			l.deliver(f, in, f.varargs)
		case opClosure:
			r[in.a] = l.newClosure(f, f.function.code.children[in.b])
		case opClose:
			l.closeUpvalues(f, in.a)
		case opJump, opJumpIf, opJumpUnless, opForStart, opForNext, opIterate:
			if l.jumps(f, in) {
				f.next = in.c
			}
		default:
			r[in.a] = l.operate(in.op, f.operand(in.b), f.operand(in.c))
		}
	}
}

func (t *Table) setList(after int, items []Value) {
	if size := after + len(items); size > len(t.array) {
		t.resize(size, len(t.nodes))
	}
	copy(t.array[after:], items)
}

// jumps does the work of an instruction that may jump, and reports whether it does.
func (l *State) jumps(f *frame, in *instruction) bool {
	switch loop := f.registers[in.a:]; in.op {
	case opJumpIf, opJumpUnless:
		return truthy(f.operand(in.b)) == (in.op == opJumpIf)
	case opForStart:
		for i, what := range []string{"initial value", "limit", "step"} {
			number, ok := l.Number(loop[i])
			if !ok {
				l.fault("'for' %s must be a number", what)
			}
			loop[i] = number
		}
		loop[0] = loop[0].(float64) - loop[2].(float64)
	case opForNext:
		limit, step := loop[1].(float64), loop[2].(float64)
		counter := loop[0].(float64) + step
		loop[0] = counter
		if loop[3] = loop[0]; step > 0 {
			return counter <= limit
		}
		return counter >= limit
	case opIterate:
		assign(loop[3:3+in.b], l.Call(loop[0], loop[1], loop[2]))
		loop[2] = loop[3]
		return loop[2] != nil
	}
	return true
}
