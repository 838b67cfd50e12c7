package syntax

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

// Say makes a Phrase. It must be given a literal format: that is how translations are checked.
func Say(format string, args ...any) Phrase { return Phrase{format, args} }

// Listed joins names with no word of any language.
func Listed(names []string) string {
	const most = 6
	if len(names) > most {
		return strings.Join(names[:most], ", ") + ", ..."
	}
	return strings.Join(names, ", ")
}

// String returns the phrase in English.
func (p Phrase) String() string { return fmt.Sprintf(p.Format, p.Args...) }
