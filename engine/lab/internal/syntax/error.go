package syntax

import (
	"errors"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/spell"
	"github.com/slotscope/slotscope/engine/say"
)

// ErrMistake matches, through errors.Is, an Error in how a statement is
// written. Any other Error is a false expectation, or work that failed.
var ErrMistake = errors.New("mistake in a statement")

// Error is a statement that was wrong or did not succeed.
type Error struct {
	// Line is zero for a statement that was not in a file.
	Line      int
	Statement string
	Err       error
}

func (e *Error) Error() string { return e.In(say.English) }

// In returns the error's text in lang.
func (e *Error) In(lang say.Language) string {
	if e.Line == 0 {
		return lang.Error(e.Err)
	}
	return say.New("line %d: %s: %v", e.Line, resp.Printable(Shorten(e.Statement, 80)), e.Err).In(lang)
}

func (e *Error) Unwrap() error { return e.Err }

// mistake is an error in how a statement is written.
type mistake struct {
	say.Message
	unsupported bool
}

func (m *mistake) Error() string { return m.String() }

func (m *mistake) Is(target error) bool {
	return target == ErrMistake || m.unsupported && target == ErrUnsupported
}

// ErrUnsupported matches the mistake of a statement that is sound, but needs a
// kind of node that this Lab does not have.
var ErrUnsupported = errors.New("not possible with these nodes")

// Unsupportedf returns an error that matches both ErrUnsupported and ErrMistake.
func Unsupportedf(format string, args ...any) error {
	return &mistake{say.New(format, args...), true}
}

// Mistakef returns an error that matches ErrMistake.
func Mistakef(format string, args ...any) error { return &mistake{Message: say.New(format, args...)} }

// Unknown is the mistake of a word that is none of the valid ones.
func Unknown(what say.Message, word string, valid []string) error {
	const mostListed = 10
	text := say.New("unknown %v %s", what, resp.Quote(Shorten(word, 40)))
	if nearest := spell.Nearest(word, valid); nearest != "" {
		return Mistakef("%s; did you mean %q?", text, nearest)
	}
	if len(valid) == 0 || len(valid) > mostListed {
		return Mistakef("%s; \"help\" lists what there is", text)
	}
	return Mistakef("%s; expected %s", text, oneOf(valid))
}

func oneOf(words []string) say.Message {
	if last := len(words) - 1; last > 0 {
		return say.New("%v or %s##choice", say.Join("%v, %v##list", words[:last]), words[last])
	}
	return say.Plain(strings.Join(words, ""))
}
