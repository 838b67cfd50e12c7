// Package syntax reads and writes the lab's text: words, names, times and
// settings, and the formats of scenarios and links. It knows no statement.
package syntax

import (
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Parser reads the words of one line. It keeps the first error, and after one
// reads nothing, so a statement's parse function need not check each step.
type Parser struct {
	rest string
	err  error
	// usage shows how to write what is being read, for errors.
	usage string
	// offers collects the words that would have been valid where the line ended.
	offers []string
}

// NewParser returns a parser at the start of a line.
func NewParser(line string) *Parser { return &Parser{rest: line} }

// Fail keeps an error, unless there is one already.
func (p *Parser) Fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// Remaining returns the unread text without reading it.
func (p *Parser) Remaining() string {
	if p.err != nil {
		return ""
	}
	p.rest = strings.TrimLeft(p.rest, " \t")
	return p.rest
}

// AtEnd is true when nothing is left to read, and after an error.
func (p *Parser) AtEnd() bool { return p.Remaining() == "" }

// TakeRest reads the unread text.
func (p *Parser) TakeRest() string {
	rest := p.Remaining()
	p.rest = ""
	return rest
}

// Peek returns the next word. A comma, a bar and an arrow are words of their own.
func (p *Parser) Peek() string {
	rest := p.Remaining()
	for i := range len(rest) {
		size := 0
		switch {
		case strings.HasPrefix(rest[i:], "->"):
			size = 2
		case strings.IndexByte(" \t,|", rest[i]) >= 0:
			size = 1
		default:
			continue
		}
		if i == 0 {
			return rest[:size]
		}
		return rest[:i]
	}
	return rest
}

// Word reads the next word, which is described by what if it is missing.
func (p *Parser) Word(what say.Message) string {
	word := p.Peek()
	if word == "" {
		p.Missing(what)
	}
	p.rest = p.rest[len(word):]
	return word
}

// Missing fails for want of what, quoting the usage.
func (p *Parser) Missing(what say.Message) {
	if p.usage == "" {
		p.Fail(Mistakef("%s is missing", what))
		return
	}
	p.Fail(Mistakef("%s is missing; write it as: %s", what, p.usage))
}

// Offer notes words that may come next, for completion.
func (p *Parser) Offer(words ...string) {
	if p.err == nil && p.AtEnd() {
		p.offers = append(p.offers, words...)
	}
}

// Accept reads the next word if it is this one.
func (p *Parser) Accept(word string) bool {
	p.Offer(word)
	if !strings.EqualFold(p.Peek(), word) {
		return false
	}
	p.Word(say.Message{})
	return true
}

// Choose reads one of the valid words.
func (p *Parser) Choose(what say.Message, valid ...string) string {
	p.Offer(valid...)
	if p.AtEnd() && len(valid) <= 6 {
		p.Missing(oneOf(valid))
	}
	word := p.Word(say.New("a %v##kind", what))
	if lower := strings.ToLower(word); slices.Contains(valid, lower) {
		return lower
	}
	p.Fail(Unknown(what, word, valid))
	return ""
}

// Optional is choose for a word that may be left off the end of the line.
func (p *Parser) Optional(what say.Message, valid ...string) string {
	if p.Offer(valid...); p.AtEnd() || p.Peek()[0] == '#' {
		return ""
	}
	return p.Choose(what, valid...)
}

// Finish returns the first error, or complains of words left over.
func (p *Parser) Finish() error {
	switch rest := p.Remaining(); {
	case rest == "":
	case rest[0] == '#':
		p.Fail(Mistakef("a comment needs a line of its own"))
	case p.usage != "":
		p.Fail(Mistakef("%s is left over; write it as: %s", resp.Quote(Shorten(rest, 40)), p.usage))
	default:
		p.Fail(Mistakef("%s is left over", resp.Quote(Shorten(rest, 40))))
	}
	return p.err
}

// Usage says how to write what is read next. Errors quote it.
func (p *Parser) Usage(f Form) { p.usage = f.Usage }

// Offers returns the words that would have been valid where the line ended.
func (p *Parser) Offers() []string { return p.offers }

// Take reads what pattern matches at the start of the unread text, and returns
// the submatches, or nil.
func (p *Parser) Take(pattern *regexp.Regexp) []string {
	match := pattern.FindStringSubmatch(p.Remaining())
	if match != nil {
		p.rest = p.rest[len(match[0]):]
	}
	return match
}

// TakeSuffix is Take for the end of the line.
func (p *Parser) TakeSuffix(pattern *regexp.Regexp) []string {
	match := pattern.FindStringSubmatch(p.rest)
	if match != nil {
		p.rest = strings.TrimSuffix(p.rest, match[0])
	}
	return match
}

// Form is one way to write a statement or a condition, and what that does.
type Form struct {
	Usage   string
	Meaning say.Message
}
