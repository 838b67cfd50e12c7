package syntax

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Edited is m, passed through edit once it has been put into a language.
func Edited(m say.Message, edit func(string) string) say.Message {
	return say.New("%v", edited{m, edit})
}

type edited struct {
	message say.Message
	edit    func(string) string
}

func (e edited) In(lang say.Language) string { return e.edit(e.message.In(lang)) }

// Printable is the text of an error that may quote a user's, made safe to show.
func Printable(err error) say.Message { return Edited(say.New("%v", err), resp.Printable) }

// Lines puts messages one below another.
func Lines(lines []say.Message) say.Message { return say.Join("%v\n%v", lines) }

// Padded fills m with spaces to a number of a terminal's columns.
func Padded(m say.Message, columns int) say.Message {
	return Edited(m, func(text string) string {
		const firstWide = '\u2e80'
		left := columns
		for _, r := range text {
			if left--; r >= firstWide {
				left--
			}
		}
		return text + strings.Repeat(" ", max(left, 0))
	})
}
