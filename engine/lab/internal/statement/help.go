package statement

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/condition"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Topic is the help for one way to write a statement, a condition or a command.
type Topic struct {
	Group   string
	Usage   string
	Meaning string
}

var timingTopics = []Topic{
	{"Time", "start STATEMENT", "Start a statement, and go on without waiting for it to end."},
	{"Time", "at TIME [STATEMENT]", "Wait until that time in the run, then start a statement."},
	{"Time", "seed NUMBER", "Choose the run's random numbers. It comes first in a scenario."},
}

// Topics lists every form of every statement, by group.
func Topics() []Topic {
	var topics []Topic
	for _, group := range verbGroups {
		for _, v := range group.verbs {
			topics = append(topics, v.topics(group.title)...)
		}
	}
	return append(topics, timingTopics...)
}

func (v *verb) topics(group string) []Topic {
	topics := make([]Topic, len(v.forms))
	for i, f := range v.forms {
		topics[i] = Topic{group, f.Usage, f.Meaning}
	}
	return topics
}

func conditionTopics() []Topic {
	var topics []Topic
	for _, f := range condition.Forms() {
		topics = append(topics, Topic{"Conditions", f.Usage, f.Meaning})
	}
	return topics
}

// Hint returns the help for the statement or Redis command being typed.
func Hint(line string) (Topic, bool) {
	line = syntax.Trim(line)
	isCommand := syntax.Prompt.MatchString(line)
	words := strings.Fields(line[len(syntax.Prompt.FindString(line)):])
	if len(words) == 0 {
		return Topic{}, false
	}
	if v := verbsByName()[words[0]]; v != nil && !isCommand && !isRedisCommand(line) {
		return v.topics("")[0], true
	}
	for n := min(2, len(words)); n > 0; n-- {
		if topics := commandTopics(strings.Join(words[:n], " ")); topics != nil {
			return topics[0], true
		}
	}
	return Topic{}, false
}

// commandTopics is the help for a Redis command, and then its subcommands.
func commandTopics(name string) []Topic {
	var topics []Topic
	name = strings.ToUpper(name)
	for _, doc := range commandDocs() {
		if doc.Name == name || strings.HasPrefix(doc.Name, name+" ") {
			topics = append(topics, Topic{doc.Group, strings.TrimSpace(doc.Name + " " + doc.Usage), doc.Summary})
		}
	}
	return topics
}

func parseHelp(p *syntax.Parser) driver.Action {
	subjects := append(verbNames(), "conditions", "events", "commands", "start", "at", "seed")
	p.Offer(subjects...)
	subject := strings.Join(strings.Fields(p.TakeRest()), " ")
	text := helpOn(subject)
	if text == "" {
		p.Fail(syntax.Unknown("topic", subject, append(subjects, commandNames()...)))
	}
	return func(j *driver.Job) error {
		j.Answer(text)
		return nil
	}
}

func helpOn(subject string) string {
	switch subject {
	case "":
		return overview()
	case "conditions":
		return describe(conditionTopics()) + "\nAn AMOUNT is a number, or a comparison such as >= 3. Join conditions with not, and, or."
	case "events":
		return strings.Join(condition.KindNames(), " ")
	case "commands":
		return strings.Join(commandNames(), " ")
	}
	if v := verbsByName()[subject]; v != nil {
		return describe(v.topics(""))
	}
	timing := slices.DeleteFunc(slices.Clone(timingTopics), func(t Topic) bool { return !strings.HasPrefix(t.Usage, subject+" ") })
	return describe(append(timing, commandTopics(subject)...))
}

func overview() string {
	var lines []string
	for _, group := range verbGroups {
		line := group.title + ":"
		for _, v := range group.verbs {
			line += " " + v.name
		}
		lines = append(lines, line)
	}
	return strings.Join(append(lines, `Try "help kill", "help GET", "help conditions" or "help commands".`), "\n")
}

func describe(topics []Topic) string {
	var lines []string
	for _, t := range topics {
		lines = append(lines, t.Usage, "    "+t.Meaning)
	}
	return strings.Join(lines, "\n")
}

func commandNames() []string { return commandWords("") }

// commandWords lists the commands, or the subcommands of one.
func commandWords(parent string) []string {
	var words []string
	for _, doc := range commandDocs() {
		name, sub, isSub := strings.Cut(doc.Name, " ")
		switch {
		case parent == "" && !isSub:
			words = append(words, name)
		case isSub && strings.EqualFold(name, parent):
			words = append(words, sub)
		}
	}
	return words
}
