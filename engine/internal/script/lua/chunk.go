package lua

import (
	"fmt"
	"slices"
	"strings"
)

// Lua 5.1's limits on source. The first also bounds the compiler's recursion.
const (
	maxSyntaxLevels = 200
	maxLocals       = 200
	maxUpvalues     = 60
	maxRegisters    = 249
)

type compiler struct {
	lexer
	*scope
	levels int
}

// scope is a function that is being compiled.
type scope struct {
	code      *Code
	outer     *scope
	firstLine int
	// locals names the lowest registers. Those from there up to free hold temporary values.
	locals     []string
	free       int
	constantAt map[Value]int
	loop       *loop
}

type loop struct {
	locals int
	breaks []int
}

// Compile compiles source. A chunk name such as "@script" is what errors call it.
func Compile(source, chunk string) (*Code, error) { return compile(source, chunk, func(int) {}) }

func compile(source, chunk string, work func(steps int)) (code *Code, err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case syntaxError:
			err = fault
		default:
			panic(fault)
		}
	}()
	const nameRoom = 63
	c := compiler{lexer: lexer{chunk: shortName(chunk, nameRoom), source: source, line: 1, work: work}}
	c.scope = &scope{code: &Code{chunk: chunk, variadic: true}, constantAt: map[Value]int{}}
	c.advance()
	c.statements()
	c.require(tokenEnd)
	c.emit(opReturn, 0, 0, 0)
	return c.code, nil
}

// shortName is how a message names a chunk. One that is named by its text shows at most room bytes of it.
func shortName(chunk string, room int) string {
	if strings.HasPrefix(chunk, "@") || strings.HasPrefix(chunk, "=") {
		return chunk[1:]
	}
	shown := chunk[:min(len(chunk), room)]
	if end := strings.IndexAny(shown, "\r\n"); end >= 0 {
		shown = shown[:end]
	}
	if len(shown) < len(chunk) {
		shown += "..."
	}
	return `[string "` + shown + `"]`
}

func (c *compiler) take(kind string) bool {
	found := c.token.kind == kind
	if found {
		c.advance()
	}
	return found
}

func (c *compiler) require(kind string) {
	if !c.take(kind) {
		c.unexpected("'" + kind + "' expected")
	}
}

// closing requires the token that ends what opener began.
func (c *compiler) closing(kind, opener string, line int) {
	if c.token.kind != kind && line != c.line {
		c.unexpected(fmt.Sprintf("'%s' expected (to close '%s' at line %d)", kind, opener, line))
	}
	c.require(kind)
}

func (c *compiler) name() string {
	name := c.token.text
	c.require(tokenName)
	return name
}

func (c *compiler) descend() {
	if c.levels++; c.levels >= maxSyntaxLevels {
		c.reject("chunk has too many syntax levels")
	}
}

func (c *compiler) limit(s *scope, count, most int, what string) {
	if count > most && s.outer == nil {
		c.reject("main function has more than %d %s", most, what)
	} else if count > most {
		c.reject("function at line %d has more than %d %s", s.firstLine, most, what)
	}
}

// declare gives names to the registers after the last local.
func (c *compiler) declare(names ...string) {
	c.locals = append(c.locals, names...)
	c.limit(c.scope, len(c.locals), maxLocals, "local variables")
	c.reserve(len(c.locals) - c.free)
}

// forget ends the scope of all but the first count locals.
func (c *compiler) forget(count int) {
	if len(c.locals) > count {
		c.emit(opClose, count, 0, 0)
	}
	c.locals, c.free = c.locals[:count], count
}

// resolve finds what a name means in s, capturing it from an outer function if need be.
func (c *compiler) resolve(s *scope, name string) expression {
	if s == nil {
		return expression{kind: isGlobal, origin: origin{"global", name}}
	}
	for register, local := range slices.Backward(s.locals) {
		if local == name {
			return expression{kind: isLocal, at: register, origin: origin{"local", name}}
		}
	}
	index := slices.IndexFunc(s.code.captures, func(known captured) bool { return known.name == name })
	if index < 0 {
		outside := c.resolve(s.outer, name)
		if outside.kind == isGlobal {
			return outside
		}
		index = len(s.code.captures)
		c.limit(s, index+1, maxUpvalues, "upvalues")
		s.code.captures = append(s.code.captures, captured{name, outside.kind == isLocal, outside.at})
	}
	return expression{kind: isUpvalue, at: index, origin: origin{"upvalue", name}}
}

// function compiles from the parameters to "end".
func (c *compiler) function(line int, parameters ...string) expression {
	code := &Code{chunk: c.code.chunk}
	c.scope = &scope{code: code, outer: c.scope, firstLine: line, constantAt: map[Value]int{}}
	c.require("(")
	for more := c.token.kind != ")"; more; more = !code.variadic && c.take(",") {
		if code.variadic = c.take("..."); code.variadic {
			break
		}
		if c.token.kind != tokenName {
			c.unexpected("<name> or '...' expected")
		}
		parameters = append(parameters, c.name())
	}
	c.declare(parameters...)
	if code.parameters, code.wantsArg = len(parameters), code.variadic; code.variadic {
		c.declare("arg")
	}
	c.require(")")
	c.statements()
	c.closing("end", "function", line)
	c.emit(opReturn, 0, 0, 0)
	c.scope = c.outer
	c.code.children = append(c.code.children, code)
	return c.pending(opClosure, len(c.code.children)-1, 0)
}
