package resp

import "github.com/slotscope/slotscope/engine/say"

// Tamed is err with its text made Printable, in whichever language it is read.
func Tamed(err error) error { return tamed{err} }

type tamed struct{ err error }

func (t tamed) Error() string               { return t.In(say.English) }
func (t tamed) In(lang say.Language) string { return Printable(lang.Error(t.err)) }
func (t tamed) Unwrap() error               { return t.err }
