package lua

import "slices"

func (c *compiler) atBlockEnd() bool {
	return slices.Contains([]string{"end", "else", "elseif", "until", tokenEnd}, c.token.kind)
}

func (c *compiler) statements() {
	c.descend()
	for last := false; !last && !c.atBlockEnd(); {
		last = c.token.kind == "return" || c.token.kind == "break"
		c.statement()
		c.take(";")
		c.free = len(c.locals)
	}
	c.levels--
}

// block compiles statements in a scope that starts with the given locals.
func (c *compiler) block(names ...string) {
	outside := len(c.locals)
	c.declare(names...)
	c.statements()
	c.forget(outside)
}

func (c *compiler) statement() {
	switch line := c.line; {
	case c.take("if"):
		c.ifStatement(line)
	case c.take("while"):
		c.breakable(func() { c.whileLoop(line) })
	case c.take("repeat"):
		c.breakable(func() { c.repeatLoop(line) })
	case c.take("for"):
		c.breakable(func() { c.forLoop(line) })
	case c.take("do"):
		c.block()
		c.closing("end", "do", line)
	case c.take("function"):
		c.functionStatement(line)
	case c.take("local"):
		c.localStatement()
	case c.take("return"):
		c.returnStatement()
	case c.take("break"):
		if c.loop == nil {
			c.unexpected("no loop to break")
		}
		c.emit(opClose, c.loop.locals, 0, 0)
		c.loop.breaks = append(c.loop.breaks, c.emit(opJump, 0, 0, 0))
	default:
		if e := c.suffixed(); e.kind != isCall {
			c.assignment(e)
		}
	}
}

// condition returns the jump that is taken if it is false.
func (c *compiler) condition() int {
	operand := c.operand(c.expression())
	c.release(operand)
	return c.emit(opJumpUnless, 0, operand, 0)
}

func (c *compiler) ifStatement(line int) {
	var exits []int
	for more := true; more; more = c.take("elseif") {
		otherwise := c.condition()
		c.require("then")
		if c.block(); c.token.kind != "end" {
			exits = append(exits, c.emit(opJump, 0, 0, 0))
		}
		c.land(otherwise)
	}
	if c.take("else") {
		c.block()
	}
	c.closing("end", "if", line)
	c.land(exits...)
}

func (c *compiler) breakable(compile func()) {
	outer := c.loop
	c.loop = &loop{locals: len(c.locals)}
	compile()
	c.land(c.loop.breaks...)
	c.locals, c.loop = c.locals[:c.loop.locals], outer
}

func (c *compiler) whileLoop(line int) {
	start, exit := c.here(), c.condition()
	c.require("do")
	c.block()
	c.emit(opJump, 0, 0, start)
	c.closing("end", "while", line)
	c.land(exit)
}

// repeatLoop lets the condition see the body's locals.
func (c *compiler) repeatLoop(line int) {
	start := c.here()
	c.statements()
	c.closing("until", "repeat", line)
	done := c.operand(c.expression())
	c.forget(c.loop.locals)
	c.emit(opJumpUnless, 0, done, start)
}

func (c *compiler) names() []string {
	names := []string{c.name()}
	for c.take(",") {
		names = append(names, c.name())
	}
	return names
}

func (c *compiler) forLoop(line int) {
	const hidden = "(for generator)"
	first, names := c.free, c.names()
	enter, repeat, repeatLine := opForStart, opForNext, line
	switch {
	case len(names) == 1 && c.take("="):
		c.push(c.expression())
		c.require(",")
		c.push(c.expression())
		if c.take(",") {
			c.push(c.expression())
		} else {
			c.push(constant(1.0))
		}
	case len(names) == 1 && c.token.kind != "in":
		c.unexpected("'=' or 'in' expected")
	default:
		c.require("in")
		enter, repeat, repeatLine = opJump, opIterate, c.line
		c.fit(c.list(), first, 3)
	}
	c.declare(hidden, hidden, hidden)
	c.require("do")
	start := c.emit(enter, first, 0, 0)
	c.block(names...)
	c.land(start)
	c.instruction(c.emit(repeat, first, len(names), start+1, origin{name: hidden})).line = repeatLine
	c.closing("end", "for", line)
}

func (c *compiler) functionStatement(line int) {
	target := c.resolve(c.scope, c.name())
	for c.token.kind == "." {
		target = c.field(target)
	}
	var self []string
	if c.token.kind == ":" {
		target, self = c.field(target), []string{"self"}
	}
	c.store(target, c.function(line, self...))
	c.instruction(c.here() - 1).line = line
}

func (c *compiler) localStatement() {
	first := c.free
	if c.take("function") {
		c.declare(c.name())
		c.put(c.function(c.line), first)
		return
	}
	names, last := c.names(), constant(nil)
	c.limit(c.scope, first+len(names), maxLocals, "local variables")
	if c.take("=") {
		last = c.list()
	}
	c.fit(last, first, len(names))
	c.declare(names...)
}

func (c *compiler) returnStatement() {
	first, open := c.free, false
	if !c.atBlockEnd() && c.token.kind != ";" {
		last := c.list()
		if open = c.pushAll(last); last.kind == isCall && c.free == first {
			c.instruction(last.at).op = opTailCall
		}
	}
	c.instruction(c.emit(opReturn, first, c.free-first, 0)).open = open
}

// assignment works out every target and value before it stores any, and then stores from the right.
func (c *compiler) assignment(target expression) {
	var targets []expression
	for {
		if target.kind < isLocal {
			c.unexpected("syntax error")
		}
		c.preserve(targets, target)
		if targets = append(targets, target); !c.take(",") {
			break
		}
		target = c.suffixed()
		c.limit(c.scope, len(targets), maxSyntaxLevels-c.levels, "variables in assignment")
	}
	c.require("=")
	first, values := c.free, 1
	last := c.expression()
	for ; c.take(","); values++ {
		c.push(last)
		last = c.expression()
	}
	if values == len(targets) {
		c.store(target, last)
		targets = targets[:values-1]
	} else {
		c.fit(last, first, len(targets))
	}
	for i, target := range slices.Backward(targets) {
		c.store(target, expression{kind: isHeld, at: first + i})
	}
}

// preserve copies a local that earlier targets use, as i in "t[i], i = 1, 2".
func (c *compiler) preserve(earlier []expression, target expression) {
	copied := -1
	for i := range earlier {
		for _, operand := range []*int{&earlier[i].at, &earlier[i].key} {
			if target.kind == isLocal && earlier[i].kind == isField && *operand == target.at {
				if copied < 0 {
					copied = c.push(target)
				}
				*operand = copied
			}
		}
	}
}
