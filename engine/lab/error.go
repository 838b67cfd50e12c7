package lab

import (
	"errors"

	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// ErrMistake matches, through errors.Is, an Error in how a statement is
// written. Any other Error is a false expectation, or work that failed.
var ErrMistake = syntax.ErrMistake

// ErrUnsupported matches the mistake of a statement that is sound, but needs a
// kind of node that this Lab does not have.
var ErrUnsupported = syntax.ErrUnsupported

// Error is a statement that was wrong or did not succeed.
type Error struct {
	// Line is zero for a statement that was not in a file.
	Line      int
	Statement string
	Err       error
}

func (e *Error) Error() string { return (*syntax.Error)(e).Error() }

func (e *Error) Unwrap() error { return e.Err }

// publicError gives a statement's error the type that callers look for.
func publicError(err error) error {
	if e, ok := errors.AsType[*syntax.Error](err); ok {
		return (*Error)(e)
	}
	return err
}
