package syntax

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// MaxDuration bounds any time in a statement.
const MaxDuration = 1000 * time.Hour

// Text reads a user's text, such as a key, quoted as in redis-cli if need be.
func (p *Parser) Text(what say.Message) string {
	rest := p.Remaining()
	end := len(rest)
	for i := range Unquoted(rest) {
		if rest[i] == ' ' || rest[i] == '\t' {
			end = i
			break
		}
	}
	words, err := resp.SplitWords(rest[:end])
	switch {
	case err != nil:
		p.Fail(Mistakef("%v", err))
	case len(words) == 0:
		p.Missing(what)
	default:
		p.rest = rest[end:]
		return words[0]
	}
	return ""
}

// NextIsNumber reports whether the next word starts with a digit.
func (p *Parser) NextIsNumber() bool { return !p.AtEnd() && '0' <= p.rest[0] && p.rest[0] <= '9' }

// Number reads a whole number within bounds.
func (p *Parser) Number(what say.Message, least, most int) int {
	return p.AsNumber(p.Word(what), what, least, most)
}

// AsNumber is Number for a word that has been read.
func (p *Parser) AsNumber(word string, what say.Message, least, most int) int {
	n, err := strconv.Atoi(word)
	if err != nil || n < least || n > most {
		p.Fail(Mistakef("%s must be a whole number from %d to %d, not %s", what, least, most, resp.Quote(word)))
		return least
	}
	return n
}

func (p *Parser) seed() uint64 {
	word := p.Word(say.New("a seed"))
	seed, err := strconv.ParseUint(word, 10, 64)
	if err != nil {
		p.Fail(Mistakef("a seed is a whole number, zero or more, not %s", resp.Quote(word)))
	}
	return seed
}

// Slot reads a slot's number.
func (p *Parser) Slot() int {
	s, err := roster.ParseSlot(p.Word(say.New("a slot")))
	if err != nil {
		p.Fail(Mistakef("%v", err))
	}
	return s
}

// Duration reads a time such as 500ms.
func (p *Parser) Duration() time.Duration { return p.AsDuration(p.Word(say.New("a time such as 2s"))) }

// AsDuration is Duration for a word that has been read.
func (p *Parser) AsDuration(word string) time.Duration {
	d, err := time.ParseDuration(word)
	if _, notBare := strconv.ParseFloat(word, 64); err != nil && notBare == nil {
		p.Fail(Mistakef("%s needs a unit, written against it: %[1]sms or %[1]ss", word))
	} else if err != nil || d < 0 || d > MaxDuration {
		p.Fail(Mistakef("%s is not a time such as 500ms, 2s or 1m, up to %vh", resp.Quote(word), MaxDuration.Hours()))
	}
	return d.Round(time.Microsecond)
}

// Option reads name=value. With no valid names given, any name will do.
func (p *Parser) Option(valid ...string) (name, value string, ok bool) {
	for _, name := range valid {
		p.Offer(name + "=")
	}
	if p.AtEnd() || p.rest[0] == '#' {
		return "", "", false
	}
	word := p.Text(say.New("an option"))
	name, value, found := strings.Cut(word, "=")
	switch name = strings.ToLower(name); {
	case !found:
		p.Fail(Mistakef("%s is not an option; write name=value, with no spaces", resp.Quote(word)))
	case len(valid) > 0 && !slices.Contains(valid, name):
		p.Fail(Unknown(say.New("option##kind"), name, valid))
	}
	return name, value, p.err == nil
}

// ReplyPattern reads one quoted string, or else the rest of the line as it stands.
func (p *Parser) ReplyPattern() string {
	if p.AtEnd() {
		p.Missing(say.New("the reply"))
	} else if probe := *p; strings.ContainsAny(p.rest[:1], `"'`) {
		if text := probe.Text(say.New("the reply")); probe.err == nil && slices.Contains([]string{"", "and", "or"}, probe.Peek()) {
			*p = probe
			return text
		}
	}
	return p.TakeRest()
}

// AsSlots reads a list such as 0-99,200.
func (p *Parser) AsSlots(list string) *slot.Set {
	set := new(slot.Set)
	for text := range strings.SplitSeq(list, ",") {
		r, err := roster.ParseRange(text)
		if err != nil {
			p.Fail(Mistakef("%v", Printable(err)))
			break
		}
		set.AddRange(r)
	}
	return set
}
