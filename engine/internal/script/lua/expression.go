package lua

import "math"

// An operator takes its left operand from one that binds less than left, and gives up its right to one that binds more than right.
var binaryOperators = map[string]struct {
	op          opcode
	left, right int
}{
	"or": {opJumpIf, 1, 1}, "and": {opJumpUnless, 2, 2},
	"==": {opEqual, 3, 3}, "~=": {opUnequal, 3, 3}, "<": {opLess, 3, 3}, ">": {opLess, 3, 3}, "<=": {opLessOrEqual, 3, 3}, ">=": {opLessOrEqual, 3, 3},
	"..": {opConcat, 5, 4}, "+": {opAdd, 6, 6}, "-": {opSubtract, 6, 6},
	"*": {opMultiply, 7, 7}, "/": {opDivide, 7, 7}, "%": {opModulo, 7, 7}, "^": {opPower, 10, 9},
}

var unaryOperators = map[string]opcode{"-": opNegate, "not": opNot, "#": opLength}

const unaryBinding = 8

func (c *compiler) expression() expression { return c.binding(0) }

// list pushes all but the last of a list of expressions.
func (c *compiler) list() (last expression) {
	for last = c.expression(); c.take(","); last = c.expression() {
		c.push(last)
	}
	return last
}

// binding compiles an expression whose operators all bind more than floor.
func (c *compiler) binding(floor int) (e expression) {
	c.descend()
	if op, ok := unaryOperators[c.token.kind]; ok {
		c.advance()
		e = c.unary(op, c.binding(unaryBinding))
	} else {
		e = c.simple()
	}
	for binaryOperators[c.token.kind].left > floor {
		symbol := c.token.kind
		c.advance()
		switch operator := binaryOperators[symbol]; operator.op {
		case opJumpIf, opJumpUnless:
			e = c.logical(operator.op, e, operator.right)
		case opConcat:
			e = c.concat(e, operator.right)
		default:
			e = c.binary(operator.op, e, operator.right, symbol[0] == '>')
		}
	}
	c.levels--
	return e
}

func (c *compiler) unary(op opcode, e expression) expression {
	if number, ok := e.value.(float64); ok && op == opNegate {
		return constant(-number)
	} else if e.kind == isConstant && op == opNot {
		return constant(!truthy(e.value))
	}
	operand := c.operand(e)
	c.release(operand)
	return c.pending(op, operand, operand, e.origin, e.origin)
}

func (c *compiler) logical(jump opcode, left expression, floor int) expression {
	if left.kind == isConstant && truthy(left.value) == (jump == opJumpUnless) {
		return c.single(c.binding(floor))
	}
	register := c.push(left)
	skip := c.emit(jump, 0, register, 0)
	c.release(register)
	right := c.binding(floor)
	c.push(right)
	c.land(skip)
	result := expression{kind: isHeld, at: register, jump: jump}
	if left.jump != 0 && left.jump != jump {
		// Lua 5.1 blames c for any value of "a and b or c".
		result.origin = right.origin
	}
	return result
}

// concat makes one instruction of a chain, so that its text is copied once.
func (c *compiler) concat(left expression, floor int) expression {
	first := c.push(left)
	right := c.binding(floor)
	defer c.release(first)
	if right.kind == isPending && c.instruction(right.at).op == opConcat {
		rest := c.instruction(right.at)
		rest.b, rest.origins = first, append([]origin{left.origin}, rest.origins...)
		return right
	}
	return c.pending(opConcat, first, c.push(right), left.origin, right.origin)
}

func (c *compiler) binary(op opcode, left expression, floor int, swap bool) expression {
	a, mayFold := left.value.(float64)
	if mayFold = mayFold && op <= opPower; !mayFold {
		left = expression{kind: isHeld, at: c.operand(left), origin: left.origin}
	}
	right := c.binding(floor)
	if b, ok := right.value.(float64); ok && mayFold && (b != 0 || op != opDivide) {
		if result := arithmetic(op, a, b); !math.IsNaN(result) {
			return constant(result)
		}
	}
	second := c.operand(right)
	first := c.operand(left)
	if c.release(first, second); swap {
		first, second = second, first
	}
	return c.pending(op, first, second, left.origin, right.origin)
}

func (c *compiler) simple() expression {
	switch t := c.token; t.kind {
	case tokenNumber, tokenString, "nil":
		c.advance()
		return constant(t.value)
	case "true", "false":
		c.advance()
		return constant(t.kind == "true")
	case "...":
		if !c.code.variadic {
			c.unexpected("cannot use '...' outside a vararg function")
		}
		c.advance()
		c.code.wantsArg = false
		return expression{kind: isVarargs, at: c.emit(opVarargs, c.free, 0, 0)}
	case "{":
		return c.constructor()
	case "function":
		c.advance()
		return c.function(c.line)
	}
	return c.suffixed()
}

// suffixed compiles a name or parentheses, and the fields and calls that follow.
func (c *compiler) suffixed() (e expression) {
	switch line := c.line; {
	case c.token.kind == tokenName:
		e = c.resolve(c.scope, c.name())
	case c.take("("):
		e = c.expression()
		c.closing(")", "(", line)
		e = c.single(e)
	default:
		c.unexpected("unexpected symbol")
	}
	for {
		switch c.token.kind {
		case ".", "[":
			e = c.field(e)
		case ":":
			c.advance()
			name, receiver := c.name(), c.hold(e)
			c.release(receiver)
			c.emit(opMethod, c.free, receiver, c.constantOperand(name), e.origin)
			e = c.call(c.reserve(2), origin{"method", name})
		case "(", "{", tokenString:
			e = c.call(c.push(e), e.origin)
		default:
			return e
		}
	}
}

// field compiles [key], or a name after any other token.
func (c *compiler) field(table expression) expression {
	register, key := c.hold(table), c.key()
	name, ok := key.value.(string)
	if !ok {
		name = "?"
	}
	return expression{kind: isField, at: register, key: c.operand(key), origin: origin{"field", name}, table: table.origin}
}

func (c *compiler) key() expression {
	if !c.take("[") {
		c.advance()
		return constant(c.name())
	}
	key := c.single(c.expression())
	c.require("]")
	return key
}

func (c *compiler) call(function int, from origin) expression {
	line, open := c.line, false
	switch c.token.kind {
	case "{", tokenString:
		c.push(c.simple())
	case "(":
		if line != c.lastLine {
			c.unexpected("ambiguous syntax (function call x new statement)")
		}
		if c.advance(); !c.take(")") {
			last := c.list()
			c.closing(")", "(", line)
			open = c.pushAll(last)
		}
	default:
		c.unexpected("function arguments expected")
	}
	at := c.emit(opCall, function, c.free-function-1, 0, from)
	c.instruction(at).line, c.instruction(at).open, c.free = line, open, function+1
	return expression{kind: isCall, at: at}
}
