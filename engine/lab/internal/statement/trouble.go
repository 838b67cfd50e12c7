package statement

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/trouble"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

var explainVerb = &verb{name: "explain", passive: true, parse: parseExplain, forms: []syntax.Form{
	{Usage: "explain TEXT", Meaning: say.New("Say what an error, a client's exception or a line of a server's log means, with its likely causes and the repair.")},
}}

func parseExplain(p *syntax.Parser) driver.Action {
	text := p.TakeRest()
	if text == "" {
		p.Missing(say.New("the text"))
	}
	return func(j *driver.Job) error {
		answer := troubleHelp(text)
		if answer.IsZero() {
			answer = trouble.Unknown
		}
		j.Answer(answer)
		return nil
	}
}

// troubleHelp explains the first trouble that a text shows, or says nothing.
func troubleHelp(text string) say.Message {
	matches := trouble.Find(text)
	if len(matches) == 0 {
		return say.Message{}
	}
	t := matches[0]
	lines := t.Lines()
	if len(t.Run) > 0 {
		lines = append(lines, say.New("To see it happen, in a new run:"), say.Plain("  "+strings.Join(t.Run, "\n  ")))
	}
	if t.Lesson != "" {
		lines = append(lines, say.New("Lesson: %s", t.Lesson))
	}
	return syntax.Lines(lines)
}
