package lua

import (
	"fmt"
	"slices"
	"strings"
)

// The kinds of token that are not their own text.
const (
	tokenName   = "<name>"
	tokenNumber = "<number>"
	tokenString = "<string>"
	tokenEnd    = "<eof>"
)

var keywords = strings.Fields("and break do else elseif end false for function if in local nil not or repeat return then true until while")

type token struct {
	kind string
	// text is how an error quotes it.
	text  string
	value Value
}

type lexer struct {
	chunk, source string
	at            int
	token         token
	// line is where the current token ends, and lastLine where the one before it did.
	line, lastLine int
	// work pays for what takes longer than its length suggests.
	work func(steps int)
}

type syntaxError string

func (e syntaxError) Error() string { return string(e) }

func (x *lexer) reject(format string, args ...any) {
	panic(syntaxError(fmt.Sprintf("%s:%d: ", x.chunk, x.line) + fmt.Sprintf(format, args...)))
}

func (x *lexer) rejectNear(message, text string) { x.reject("%s near '%s'", message, UntilZero(text)) }

func (x *lexer) unexpected(message string) { x.rejectNear(message, x.token.text) }

func (x *lexer) advance() {
	x.lastLine = x.line
	x.token = x.scan()
}

// peek returns the kind of the token after the current one.
func (x *lexer) peek() string {
	ahead := *x
	return ahead.scan().kind
}

// newline takes a line break of any convention.
func (x *lexer) newline() bool {
	start := x.at
	if x.at = accept(x.source, start, "\r\n", "\n\r", "\n", "\r"); x.at > start {
		x.line++
	}
	return x.at > start
}

func (x *lexer) skipSpace() {
	for {
		if x.at = skip(x.source, x.at, " \t\v\f"); x.newline() {
			continue
		}
		if !strings.HasPrefix(x.source[x.at:], "--") {
			return
		}
		x.at += 2
		if _, ok := x.longBracket("comment"); ok {
			continue
		}
		for x.at < len(x.source) && x.source[x.at] != '\n' && x.source[x.at] != '\r' {
			x.at++
		}
	}
}

func (x *lexer) wordEnd(i int) int {
	for i < len(x.source) && (x.source[i] == '_' || inClass(x.source[i], 'w')) {
		i++
	}
	return i
}

func (x *lexer) scan() token {
	x.skipSpace()
	start, rest := x.at, x.source[x.at:]
	if long, ok := x.longBracket("string"); ok {
		return token{tokenString, x.source[start:x.at], long}
	}
	switch {
	case rest == "":
		return token{kind: tokenEnd, text: tokenEnd}
	case inClass(rest[0], 'd') || len(rest) > 1 && rest[0] == '.' && inClass(rest[1], 'd'):
		return x.number()
	case rest[0] == '"' || rest[0] == '\'':
		return x.quoted()
	case strings.HasPrefix(rest, "[="):
		x.rejectNear("invalid long string delimiter", rest[:skip(rest, 1, "=")])
	case inClass(rest[0], 'c'):
		x.at++
		return token{kind: rest[:1], text: fmt.Sprintf("char(%d)", rest[0])}
	}
	if x.at = x.wordEnd(start); x.at == start {
		x.at = max(accept(x.source, start, "...", "..", "==", "~=", "<=", ">="), start+1)
	} else if name := x.source[start:x.at]; !slices.Contains(keywords, name) {
		return token{kind: tokenName, text: name}
	}
	return token{kind: x.source[start:x.at], text: x.source[start:x.at]}
}

func (x *lexer) number() token {
	start := x.at
	end := skip(x.source, start, digits+".")
	x.at = x.wordEnd(accept(x.source, end, "e+", "e-"))
	text := x.source[start:x.at]
	value, size := scanNumber(text)
	x.work(scanSteps(text, value))
	if size < len(text) {
		x.rejectNear("malformed number", text)
	}
	return token{tokenNumber, text, value}
}

// longBracket takes [[text]] or [=[text]=], if one starts here.
func (x *lexer) longBracket(what string) (string, bool) {
	rest := x.source[x.at:]
	if !strings.HasPrefix(rest, "[") {
		return "", false
	}
	level := rest[1:skip(rest, 1, "=")]
	if !strings.HasPrefix(rest[1+len(level):], "[") {
		return "", false
	}
	x.at += len(level) + 2
	x.newline()
	var text []byte
	for closer := "]" + level + "]"; !strings.HasPrefix(x.source[x.at:], closer); {
		switch {
		case x.at == len(x.source):
			x.rejectNear("unfinished long "+what, tokenEnd)
		case x.newline():
			text = append(text, '\n')
		default:
			text = append(text, x.source[x.at])
			x.at++
		}
	}
	x.at += len(level) + 2
	return string(text), true
}

func (x *lexer) quoted() token {
	text := []byte{x.source[x.at]}
	for x.at++; x.at < len(x.source); {
		b := x.source[x.at]
		x.at++
		switch {
		case b == text[0]:
			return token{tokenString, string(append(text, b)), string(text[1:])}
		case b == '\n' || b == '\r':
			x.rejectNear("unfinished string", string(text))
		case b == '\\' && x.at < len(x.source):
			b = x.escape(text)
		}
		text = append(text, b)
	}
	x.rejectNear("unfinished string", tokenEnd)
	return token{}
}

// escape takes what follows a backslash. Lua 5.1 has no \x.
func (x *lexer) escape(before []byte) byte {
	if x.newline() {
		return '\n'
	}
	code := x.source[x.at:min(x.at+3, len(x.source))]
	if size := skip(code, 0, digits); size > 0 {
		if x.at += size; digitsValue(code[:size]) > 255 {
			x.rejectNear("escape sequence too large", string(before))
		}
		return byte(digitsValue(code[:size]))
	}
	x.at++
	if i := strings.IndexByte("abfnrtv", code[0]); i >= 0 {
		return "\a\b\f\n\r\t\v"[i]
	}
	return code[0]
}
