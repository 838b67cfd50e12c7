package lab

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/lab/internal/condition"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Verdict is a condition, judged.
type Verdict struct {
	Met bool
	// Want says what the condition asks for, and Have what is true.
	Want, Have Phrase
}

// Check judges a condition, written as it is after "expect".
func (l *Lab) Check(text string) (Verdict, error) {
	defer l.lock()()
	p := syntax.NewParser(text)
	c := condition.Read(p)
	if err := p.Finish(); err != nil {
		return Verdict{}, l.worded(err)
	}
	v, err := c(l.run.Fleet)
	return Verdict{v.Met, publicPhrase(v.Want), publicPhrase(v.Have)}, l.worded(err)
}

// CountFromNow makes the conditions about history, such as replied, event and
// errors, leave out all that happened before this instant.
func (l *Lab) CountFromNow() {
	defer l.lock()()
	l.timeline.since = fleet.Since{At: l.run.Now(), Totals: l.run.Meter.Totals()}
	l.run.Since = l.timeline.since
}

// Phrase is an English sentence that is still in pieces.
type Phrase struct {
	// Format has a %v for each of Args.
	Format string
	// Args are names, numbers and users' text, or further Phrases.
	Args []any

	says say.Message
}

// String returns the phrase in English.
func (p Phrase) String() string { return p.In(nil) }

// In returns the phrase with each format replaced by its translation, if there is one.
func (p Phrase) In(translations map[string]string) string {
	format, translated := translations[p.Format]
	if !translated {
		format = p.Format
	}
	args := make([]any, len(p.Args))
	for i, arg := range p.Args {
		args[i] = arg
		if inner, ok := arg.(Phrase); ok {
			args[i] = inner.In(translations)
		}
	}
	return fmt.Sprintf(format, args...)
}

// Says returns a Verdict's phrase as a message, which has every language.
func (p Phrase) Says() say.Message { return p.says }

func publicPhrase(m say.Message) Phrase {
	format, args := m.Parts()
	for i, arg := range args {
		if inner, ok := arg.(say.Message); ok {
			args[i] = publicPhrase(inner)
		}
	}
	return Phrase{format, args, m}
}
