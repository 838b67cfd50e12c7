package lab

import "github.com/slotscope/slotscope/engine/lab/internal/statement"

// Topic is the help for one way to write a statement, a condition or a command.
type Topic struct {
	Group   string `json:"group"`
	Usage   string `json:"usage"`
	Meaning string `json:"meaning"`
}

// Statements lists every form of every statement, by group.
func Statements() []Topic {
	return each(statement.Topics(), func(t statement.Topic) Topic { return Topic(t) })
}

// Hint returns the help for the statement or Redis command being typed.
func Hint(line string) (Topic, bool) {
	topic, ok := statement.Hint(line)
	return Topic(topic), ok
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
