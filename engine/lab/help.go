package lab

import (
	"github.com/slotscope/slotscope/engine/lab/internal/statement"
	"github.com/slotscope/slotscope/engine/say"
)

// Topic is the help for one way to write a statement, a condition or a command.
type Topic struct {
	Group   string `json:"group"`
	Usage   string `json:"usage"`
	Meaning string `json:"meaning"`
}

func publicTopic(t statement.Topic, lang say.Language) Topic {
	return Topic{t.Group.In(lang), t.Usage, t.Meaning.In(lang)}
}

// Statements lists every form of every statement, by group.
func Statements() []Topic { return StatementsIn(say.English) }

// StatementsIn is Statements in a language.
func StatementsIn(lang say.Language) []Topic {
	return each(statement.Topics(), func(t statement.Topic) Topic { return publicTopic(t, lang) })
}

// Hint returns the help for the statement or Redis command being typed.
func Hint(line string) (Topic, bool) { return HintIn(line, say.English) }

// HintIn is Hint in a language.
func HintIn(line string, lang say.Language) (Topic, bool) {
	topic, ok := statement.Hint(line)
	return publicTopic(topic, lang), ok
}

// Completion is the ways to finish the last word of a line.
type Completion struct {
	// Stem is the line without that word. Any of Words may follow it.
	Stem  string   `json:"stem"`
	Words []string `json:"words"`
}

// Complete offers what the parser would accept at the end of a line.
func (l *Lab) Complete(line string) Completion {
	defer l.lock()()
	stem, words := statement.Complete(l.run.Fleet, line)
	return Completion{stem, words}
}
