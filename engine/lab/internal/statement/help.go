package statement

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/condition"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Topic is the help for one way to write a statement, a condition or a command.
type Topic struct {
	Group   say.Message
	Usage   string
	Meaning say.Message
}

var timingTopics = []Topic{
	{say.New("Time##group"), "start STATEMENT", say.New("Start a statement, and go on without waiting for it to end.")},
	{say.New("Time##group"), "at TIME [STATEMENT]", say.New("Wait until that time in the run, then start a statement.")},
	{say.New("Time##group"), "seed NUMBER", say.New("Choose the run's random numbers. It comes first in a scenario.")},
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

func (v *verb) topics(group say.Message) []Topic {
	topics := make([]Topic, len(v.forms))
	for i, f := range v.forms {
		topics[i] = Topic{group, f.Usage, f.Meaning}
	}
	return topics
}

func conditionTopics() []Topic {
	var topics []Topic
	for _, f := range condition.Forms() {
		topics = append(topics, Topic{say.New("Conditions##group"), f.Usage, f.Meaning})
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
		return v.topics(say.Message{})[0], true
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
			topics = append(topics, Topic{say.Plain(doc.Group), strings.TrimSpace(doc.Name + " " + doc.Usage), doc.Summary})
		}
	}
	return topics
}

func parseHelp(p *syntax.Parser) driver.Action {
	subjects := append(verbNames(), "conditions", "events", "commands", "start", "at", "seed")
	p.Offer(subjects...)
	subject := strings.Join(strings.Fields(p.TakeRest()), " ")
	text := helpOn(subject)
	if text.IsZero() {
		p.Fail(syntax.Unknown(say.New("topic##kind"), subject, append(subjects, commandNames()...)))
	}
	return func(j *driver.Job) error {
		if subject == "" && j.Shift != nil {
			j.Answer(table(tools))
		} else {
			j.Answer(text)
		}
		return nil
	}
}

func helpOn(subject string) say.Message {
	switch subject {
	case "":
		return overview()
	case "conditions":
		return syntax.Lines([]say.Message{describe(conditionTopics()), say.New("An AMOUNT is a number, or a comparison such as >= 3. Join conditions with not, and, or.")})
	case "events":
		return say.Plain(strings.Join(condition.KindNames(), " "))
	case "commands":
		return say.Plain(strings.Join(commandNames(), " "))
	}
	if v := verbsByName()[subject]; v != nil {
		return describe(v.topics(say.Message{}))
	}
	timing := slices.DeleteFunc(slices.Clone(timingTopics), func(t Topic) bool { return !strings.HasPrefix(t.Usage, subject+" ") })
	// READONLY is both a command and an error.
	return syntax.Lines([]say.Message{describe(append(timing, commandTopics(subject)...)), troubleHelp(subject)})
}

func overview() say.Message {
	var lines []say.Message
	for _, group := range verbGroups {
		var names []string
		for _, v := range group.verbs {
			names = append(names, v.name)
		}
		lines = append(lines, say.New("%v: %s", group.title, strings.Join(names, " ")))
	}
	return syntax.Lines(append(lines, say.New(`Try "help kill", "help GET", "help conditions" or "help commands".`)))
}

func describe(topics []Topic) say.Message {
	var lines []say.Message
	for _, t := range topics {
		lines = append(lines, say.Plain(t.Usage), say.New("    %v", t.Meaning))
	}
	return syntax.Lines(lines)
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
