package lab

import (
	"fmt"
	"strings"
)

// Phrase is an English sentence that is still in pieces, so that a lesson can
// translate it.
type Phrase struct {
	// Format has a %v for each of Args.
	Format string
	// Args are names, numbers and users' text, or further Phrases.
	Args []any
}

// phrase must be given a literal format: that is how translations are checked.
func phrase(format string, args ...any) Phrase { return Phrase{format, args} }

// String returns the phrase in English.
func (p Phrase) String() string { return p.In(nil) }

// In returns the phrase with each format replaced by its translation, if there is one.
func (p Phrase) In(translations map[string]string) string {
	format, translated := translations[p.Format]
	if !translated {
		format = p.Format
	}
	args := make([]any, len(p.Args))
	for i, arg := range p.Args {
		args[i] = arg
		if inner, ok := arg.(Phrase); ok {
			args[i] = inner.In(translations)
		}
	}
	return fmt.Sprintf(format, args...)
}

// listed joins names with no word of any language.
func listed(names []string) string {
	const most = 6
	if len(names) > most {
		return strings.Join(names[:most], ", ") + ", ..."
	}
	return strings.Join(names, ", ")
}
