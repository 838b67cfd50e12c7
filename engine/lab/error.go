package lab

import (
	"errors"

	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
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

// Error is in the language of the Lab that returned it, or else in English.
func (e *Error) Error() string {
	w, _ := errors.AsType[*worded](e.Err)
	if w == nil {
		return e.In(say.English)
	}
	return e.In(w.lang)
}

// In returns the error's text in lang.
func (e *Error) In(lang say.Language) string { return (*syntax.Error)(e).In(lang) }

func (e *Error) Unwrap() error { return e.Err }

// publicError gives a statement's error the type that callers look for.
func publicError(err error) error {
	if e, ok := errors.AsType[*syntax.Error](err); ok {
		return (*Error)(e)
	}
	return err
}

// worded is an error whose text is in a language other than English.
type worded struct {
	err  error
	lang say.Language
}

func (w *worded) Error() string               { return w.In(w.lang) }
func (w *worded) In(lang say.Language) string { return lang.Error(w.err) }
func (w *worded) Unwrap() error               { return w.err }

// worded is publicError, in the lab's language.
func (l *Lab) worded(err error) error {
	lang := l.options.Language
	if err == nil || lang == "" || lang == say.English {
		return publicError(err)
	}
	if e, ok := errors.AsType[*syntax.Error](err); ok {
		return &Error{e.Line, e.Statement, &worded{e.Err, lang}}
	}
	return &worded{err, lang}
}

// in puts a message into the lab's language.
func (l *Lab) in(m say.Message) string { return m.In(l.options.Language) }
