package lab

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// maxDuration bounds any time in a statement.
const maxDuration = 1000 * time.Hour

// parser reads the words of one line. It keeps the first error, and after one
// reads nothing, so a statement's parse function need not check each step.
type parser struct {
	rest string
	err  error
	verb *verb
	// offers collects the words that would have been valid where the line ended.
	offers []string
}

func newParser(line string) *parser { return &parser{rest: line} }

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// remaining returns the unread text without reading it.
func (p *parser) remaining() string {
	if p.err != nil {
		return ""
	}
	p.rest = strings.TrimLeft(p.rest, " \t")
	return p.rest
}

func (p *parser) atEnd() bool { return p.remaining() == "" }

// takeRest reads the unread text.
func (p *parser) takeRest() string {
	rest := p.remaining()
	p.rest = ""
	return rest
}

// peek returns the next word. A comma, a bar and an arrow are words of their own.
func (p *parser) peek() string {
	rest := p.remaining()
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

// word reads the next word, which is described by what if it is missing.
func (p *parser) word(what string) string {
	word := p.peek()
	if word == "" {
		p.missing(what)
	}
	p.rest = p.rest[len(word):]
	return word
}

func (p *parser) missing(what string) {
	if p.verb == nil {
		p.fail(mistakef("%s is missing", what))
		return
	}
	p.fail(mistakef("%s is missing; write it as: %s", what, p.verb.forms[0].usage))
}

// text reads a user's text, such as a key, quoted as in redis-cli if need be.
func (p *parser) text(what string) string {
	rest := p.remaining()
	end := len(rest)
	for i := range unquoted(rest) {
		if rest[i] == ' ' || rest[i] == '\t' {
			end = i
			break
		}
	}
	words, err := resp.SplitWords(rest[:end])
	switch {
	case err != nil:
		p.fail(mistake(err.Error()))
	case len(words) == 0:
		p.missing(what)
	default:
		p.rest = rest[end:]
		return words[0]
	}
	return ""
}

func (p *parser) offer(words ...string) {
	if p.err == nil && p.atEnd() {
		p.offers = append(p.offers, words...)
	}
}

// accept reads the next word if it is this one.
func (p *parser) accept(word string) bool {
	p.offer(word)
	if !strings.EqualFold(p.peek(), word) {
		return false
	}
	p.word(word)
	return true
}

// choose reads one of the valid words.
func (p *parser) choose(what string, valid ...string) string {
	p.offer(valid...)
	if p.atEnd() && len(valid) <= 6 {
		p.missing(oneOf(valid))
	}
	word := p.word("a " + what)
	if lower := strings.ToLower(word); slices.Contains(valid, lower) {
		return lower
	}
	p.fail(unknown(what, word, valid))
	return ""
}

// optional is choose for a word that may be left off the end of the line.
func (p *parser) optional(what string, valid ...string) string {
	if p.offer(valid...); p.atEnd() || p.peek()[0] == '#' {
		return ""
	}
	return p.choose(what, valid...)
}

func (p *parser) nextIsNumber() bool { return !p.atEnd() && '0' <= p.rest[0] && p.rest[0] <= '9' }

func (p *parser) number(what string, least, most int) int {
	return p.asNumber(p.word(what), what, least, most)
}

func (p *parser) asNumber(word, what string, least, most int) int {
	n, err := strconv.Atoi(word)
	if err != nil || n < least || n > most {
		p.fail(mistakef("%s must be a whole number from %d to %d, not %s", what, least, most, resp.Quote(word)))
		return least
	}
	return n
}

func (p *parser) seed() uint64 {
	word := p.word("a seed")
	seed, err := strconv.ParseUint(word, 10, 64)
	if err != nil {
		p.fail(mistakef("a seed is a whole number, zero or more, not %s", resp.Quote(word)))
	}
	return seed
}

func (p *parser) slot() int {
	s, err := roster.ParseSlot(p.word("a slot"))
	if err != nil {
		p.fail(mistake(err.Error()))
	}
	return s
}

func (p *parser) duration() time.Duration { return p.asDuration(p.word("a time such as 2s")) }

func (p *parser) asDuration(word string) time.Duration {
	d, err := time.ParseDuration(word)
	if _, notBare := strconv.ParseFloat(word, 64); err != nil && notBare == nil {
		p.fail(mistakef("%s needs a unit, written against it: %[1]sms or %[1]ss", word))
	} else if err != nil || d < 0 || d > maxDuration {
		p.fail(mistakef("%s is not a time such as 500ms, 2s or 1m, up to %vh", resp.Quote(word), maxDuration.Hours()))
	}
	return d.Round(time.Microsecond)
}

// option reads name=value. With no valid names given, any name will do.
func (p *parser) option(valid ...string) (name, value string, ok bool) {
	for _, name := range valid {
		p.offer(name + "=")
	}
	if p.atEnd() || p.rest[0] == '#' {
		return "", "", false
	}
	word := p.text("an option")
	name, value, found := strings.Cut(word, "=")
	switch name = strings.ToLower(name); {
	case !found:
		p.fail(mistakef("%s is not an option; write name=value, with no spaces", resp.Quote(word)))
	case len(valid) > 0 && !slices.Contains(valid, name):
		p.fail(unknown("option", name, valid))
	}
	return name, value, p.err == nil
}

// finish returns the first error, or complains of words left over.
func (p *parser) finish() error {
	switch rest := p.remaining(); {
	case rest == "":
	case rest[0] == '#':
		p.fail(mistake("a comment needs a line of its own"))
	case p.verb != nil:
		p.fail(mistakef("%s is left over; write it as: %s", resp.Quote(shorten(rest, 40)), p.verb.forms[0].usage))
	default:
		p.fail(mistakef("%s is left over", resp.Quote(shorten(rest, 40))))
	}
	return p.err
}
