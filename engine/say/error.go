package say

import (
	"fmt"
	"strings"
)

// Errorf is fmt.Errorf for an error that [Language.Error] can translate.
func Errorf(format string, args ...any) error {
	return &failure{Message{format, keep(args)}, fmt.Errorf(format, args...)}
}

type failure struct {
	message Message
	chain   error
}

func (f *failure) Error() string           { return f.message.String() }
func (f *failure) In(lang Language) string { return f.message.In(lang) }
func (f *failure) Unwrap() error           { return f.chain }

// Error returns the text of any error in l. The parts of its chain that are
// not Sayers, such as the system's errors and Redis's, stay as they are.
func (l Language) Error(err error) string {
	var causes []error
	switch err := err.(type) { //nolint:errorlint // This walks the chain, a link at a time.
	case Sayer:
		return err.In(l)
	case interface{ Unwrap() error }:
		causes = []error{err.Unwrap()}
	case interface{ Unwrap() []error }:
		causes = err.Unwrap()
	}
	done, rest := "", err.Error()
	for _, cause := range causes {
		if cause == nil {
			continue
		}
		if before, after, found := strings.Cut(rest, cause.Error()); found {
			done, rest = done+before+l.Error(cause), after
		}
	}
	return done + rest
}
