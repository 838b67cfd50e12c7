package lab

import (
	"slices"
	"strings"
)

// Topic is the help for one way to write a statement, a condition or a command.
type Topic struct {
	Group   string `json:"group"`
	Usage   string `json:"usage"`
	Meaning string `json:"meaning"`
}

var timingTopics = []Topic{
	{"Time", "start STATEMENT", "Start a statement, and go on without waiting for it to end."},
	{"Time", "at TIME [STATEMENT]", "Wait until that time in the run, then start a statement."},
	{"Time", "seed NUMBER", "Choose the run's random numbers. It comes first in a scenario."},
}

// Statements lists every form of every statement, by group.
func Statements() []Topic {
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
		topics[i] = Topic{group, f.usage, f.meaning}
	}
	return topics
}

func conditionTopics() []Topic {
	var topics []Topic
	for _, f := range conditionForms() {
		topics = append(topics, Topic{"Conditions", f.usage, f.meaning})
	}
	for _, f := range nodeConditions() {
		topics = append(topics, Topic{"Conditions", f.usage, f.meaning})
	}
	return topics
}

// Hint returns the help for the statement or Redis command being typed.
func Hint(line string) (Topic, bool) {
	line = trim(line)
	isCommand := prompt.MatchString(line)
	words := strings.Fields(line[len(prompt.FindString(line)):])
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

func parseHelp(p *parser) action {
	subjects := append(verbNames(), "conditions", "events", "commands", "start", "at", "seed")
	p.offer(subjects...)
	subject := strings.Join(strings.Fields(p.takeRest()), " ")
	text := helpOn(subject)
	if text == "" {
		p.fail(unknown("topic", subject, append(subjects, commandNames()...)))
	}
	return func(j *job) error {
		j.answer(text)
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
		return strings.Join(kindNames(), " ")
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
