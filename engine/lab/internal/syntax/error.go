package syntax

import (
	"errors"
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/spell"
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

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Err.Error()
	}
	return fmt.Sprintf("line %d: %s: %v", e.Line, resp.Printable(Shorten(e.Statement, 80)), e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Mistake is an error in how a statement is written.
type Mistake string

func (m Mistake) Error() string { return string(m) }

// Is makes it match ErrMistake.
func (m Mistake) Is(target error) bool { return target == ErrMistake }

// ErrUnsupported matches the mistake of a statement that is sound, but needs a
// kind of node that this Lab does not have.
var ErrUnsupported = errors.New("not possible with these nodes")

type unsupported string

func (u unsupported) Error() string { return string(u) }

func (u unsupported) Is(target error) bool { return target == ErrUnsupported || target == ErrMistake }

// Unsupportedf returns an error that matches both ErrUnsupported and ErrMistake.
func Unsupportedf(format string, args ...any) error { return unsupported(fmt.Sprintf(format, args...)) }

// Mistakef formats a Mistake.
func Mistakef(format string, args ...any) error { return Mistake(fmt.Sprintf(format, args...)) }

// Unknown is the mistake of a word that is none of the valid ones.
func Unknown(what, word string, valid []string) error {
	const mostListed = 10
	text := "unknown " + what + " " + resp.Quote(Shorten(word, 40))
	if nearest := spell.Nearest(word, valid); nearest != "" {
		return Mistakef("%s; did you mean %q?", text, nearest)
	}
	if len(valid) == 0 || len(valid) > mostListed {
		return Mistakef("%s; \"help\" lists what there is", text)
	}
	return Mistakef("%s; expected %s", text, oneOf(valid))
}

func oneOf(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}
