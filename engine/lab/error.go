package lab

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
	return fmt.Sprintf("line %d: %s: %v", e.Line, resp.Printable(shorten(e.Statement, 80)), e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

type mistake string

func (m mistake) Error() string { return string(m) }

func (m mistake) Is(target error) bool { return target == ErrMistake }

// ErrUnsupported matches the mistake of a statement that is sound, but needs a
// kind of node that this Lab does not have.
var ErrUnsupported = errors.New("not possible with these nodes")

type unsupported string

func (u unsupported) Error() string { return string(u) }

func (u unsupported) Is(target error) bool { return target == ErrUnsupported || target == ErrMistake }

func unsupportedf(format string, args ...any) error { return unsupported(fmt.Sprintf(format, args...)) }

func mistakef(format string, args ...any) error { return mistake(fmt.Sprintf(format, args...)) }

// unknown is the mistake of a word that is none of the valid ones.
func unknown(what, word string, valid []string) error {
	const mostListed = 10
	text := "unknown " + what + " " + resp.Quote(shorten(word, 40))
	if nearest := spell.Nearest(word, valid); nearest != "" {
		return mistakef("%s; did you mean %q?", text, nearest)
	}
	if len(valid) == 0 || len(valid) > mostListed {
		return mistakef("%s; \"help\" lists what there is", text)
	}
	return mistakef("%s; expected %s", text, oneOf(valid))
}

func oneOf(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}

// shorten cuts text to a number of characters.
func shorten(text string, most int) string {
	count := 0
	for i := range text {
		if count++; count > most {
			return text[:i] + "..."
		}
	}
	return text
}
