package lab

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/trouble"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// Advice is what an error means, and what to do about it.
type Advice struct {
	ID string `json:"id"`
	// Line is the part of the text by which it was recognised.
	Line  string `json:"line"`
	Title string `json:"title"`
	Means string `json:"means"`
	// Causes come with the likeliest first.
	Causes []LikelyCause `json:"causes"`
	Repair string        `json:"repair"`
	// Run is a scenario that reproduces it, and Lesson the id of one that teaches it. Either may be empty.
	Run    string `json:"run,omitempty"`
	Lesson string `json:"lesson,omitempty"`
	// Text is the title, meaning, causes and repair, laid out for a terminal.
	Text string `json:"-"`
}

// LikelyCause is a reason for an error, and how to tell it from the others.
type LikelyCause struct {
	Cause string `json:"cause"`
	Tell  string `json:"tell"`
}

// Explain recognises an error reply, a client's exception with its stack trace,
// or lines of a server's log. The error says that it knows nothing in the text.
func Explain(text string, lang say.Language) ([]Advice, error) {
	matches := trouble.Find(text)
	if len(matches) == 0 {
		return nil, say.Errorf("%v", trouble.Unknown)
	}
	return each(matches, func(m trouble.Match) Advice {
		a := Advice{
			ID: m.ID, Line: resp.Printable(syntax.Shorten(m.Line, 200)), Title: m.Title.In(lang), Means: m.Means.In(lang), Repair: m.Repair.In(lang), Lesson: m.Lesson,
			Causes: each(m.Causes, func(c trouble.Cause) LikelyCause { return LikelyCause{c.Says.In(lang), c.Tell.In(lang)} }),
			Text:   strings.Join(each(m.Lines(), func(line say.Message) string { return line.In(lang) }), "\n"),
		}
		if len(m.Run) > 0 {
			a.Run = strings.Join(m.Run, "\n") + "\n"
		}
		return a
	}), nil
}
