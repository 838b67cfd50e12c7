package lua

// expression is a value whose last instruction is held back until its use is known.
// So a local is read where it lives, and as late as Lua 5.1 reads it: in a + f(), after the call.
type expression struct {
	kind    expressionKind
	value   Value
	at, key int
	origin  origin
	// table is the origin of the table in an isField.
	table origin
	// jump is set for the result of "and" or "or".
	jump opcode
}

type expressionKind uint8

const (
	isConstant expressionKind = iota // value
	isHeld                           // in register at
	isPending                        // instruction at, which lacks its destination
	isCall                           // instruction at, which lacks its count of results
	isVarargs                        // the same
	// The rest can be assigned to.
	isLocal   // register at
	isUpvalue // number at
	isGlobal  // origin.name
	isField   // operand key of register at
)

func constant(value Value) expression { return expression{kind: isConstant, value: value} }

func (e expression) isMultiple() bool { return e.kind == isCall || e.kind == isVarargs }

func (c *compiler) here() int { return len(c.code.instructions) }

func (c *compiler) instruction(at int) *instruction { return &c.code.instructions[at] }

func (c *compiler) emit(op opcode, a, b, third int, origins ...origin) int {
	c.code.instructions = append(c.code.instructions, instruction{op: op, a: a, b: b, c: third, line: c.lastLine, origins: origins})
	return c.here() - 1
}

// pending emits an instruction whose destination is not yet known.
func (c *compiler) pending(op opcode, b, third int, origins ...origin) expression {
	return expression{kind: isPending, at: c.emit(op, 0, b, third, origins...)}
}

// land makes jumps arrive at the next instruction.
func (c *compiler) land(jumps ...int) {
	for _, jump := range jumps {
		c.instruction(jump).c = c.here()
	}
}

func (c *compiler) reserve(count int) (first int) {
	if c.free += count; c.free > maxRegisters {
		c.unexpected("function or expression too complex")
	}
	c.code.registers = max(c.code.registers, c.free)
	return c.free - count
}

// release frees the operands that are temporary.
func (c *compiler) release(operands ...int) {
	for _, operand := range operands {
		if operand >= len(c.locals) {
			c.free = min(c.free, operand)
		}
	}
}

// constantOperand shares equal constants. As in Lua 5.1, 0 and -0 are then whichever came first.
func (c *compiler) constantOperand(value Value) int {
	index, known := c.constantAt[value]
	if !known {
		index = len(c.code.constants)
		c.constantAt[value], c.code.constants = index, append(c.code.constants, value)
	}
	return ^index
}

// single reduces an expression to one value that is constant, held or pending.
func (c *compiler) single(e expression) expression {
	result := e
	switch e.kind {
	case isLocal:
		result.kind = isHeld
	case isUpvalue:
		result = c.pending(opGetUpvalue, e.at, 0)
	case isGlobal:
		result = c.pending(opGetGlobal, c.constantOperand(e.origin.name), 0)
	case isField:
		c.release(e.at, e.key)
		result = c.pending(opGet, e.at, e.key, e.table)
	case isCall, isVarargs:
		c.spread(e, 1)
		result = expression{kind: isHeld, at: c.free - 1}
	}
	result.origin = e.origin
	return result
}

// spread puts count values of a call or of "..." in the next registers.
func (c *compiler) spread(e expression, count int) {
	in := c.instruction(e.at)
	in.c, c.free = count, in.a
	c.reserve(max(count, 0))
}

// finish makes an expression ready for put, and frees its registers.
func (c *compiler) finish(e expression) expression {
	if e = c.single(e); e.kind == isHeld {
		c.release(e.at)
	}
	return e
}

func (c *compiler) put(e expression, register int) {
	switch {
	case e.kind == isPending:
		c.instruction(e.at).a = register
	case e.kind == isConstant:
		c.emit(opMove, register, c.constantOperand(e.value), 0)
	case e.at != register:
		c.emit(opMove, register, e.at, 0)
	}
}

// push puts a value in the next register.
func (c *compiler) push(e expression) (register int) {
	e = c.finish(e)
	register = c.reserve(1)
	c.put(e, register)
	return register
}

// hold puts a value in a register, unless it is in one.
func (c *compiler) hold(e expression) (register int) {
	if e = c.single(e); e.kind == isHeld {
		return e.at
	}
	return c.push(e)
}

func (c *compiler) operand(e expression) int {
	if e.kind == isConstant {
		return c.constantOperand(e.value)
	}
	return c.hold(e)
}

// pushAll pushes the last of a list, and reports whether it left any number of values.
func (c *compiler) pushAll(last expression) (open bool) {
	if last.isMultiple() {
		c.spread(last, all)
	} else {
		c.push(last)
	}
	return last.isMultiple()
}

// fit ends a list of expressions that began at register first, so that it leaves count values.
func (c *compiler) fit(last expression, first, count int) {
	if last.isMultiple() {
		c.spread(last, max(first+count-c.instruction(last.at).a, 0))
	} else {
		c.push(last)
	}
	for c.free < first+count {
		c.push(constant(nil))
	}
	c.free = first + count
}

func (c *compiler) store(target, e expression) {
	if target.kind == isLocal {
		c.put(c.finish(e), target.at)
		return
	}
	value := c.operand(e)
	switch target.kind {
	case isUpvalue:
		c.emit(opSetUpvalue, 0, target.at, value)
	case isGlobal:
		c.emit(opSetGlobal, 0, c.constantOperand(target.origin.name), value)
	default:
		c.emit(opSet, target.at, target.key, value, target.table)
	}
	c.release(value)
}
