package lab

import (
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/statement"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Scenario is a parsed .lab file.
type Scenario struct {
	seed       uint64
	statements []*driver.Statement
}

// MaxScenarioBytes bounds the text of a scenario.
const MaxScenarioBytes = syntax.MaxScenarioBytes

// Parse reads a scenario, in UTF-8 or UTF-16 and with any line ends. Every line
// is checked before anything runs. The error is an *Error.
func Parse(file []byte) (*Scenario, error) {
	var statements []*driver.Statement
	seed, err := syntax.ReadScenario(file, func(line string, number int) error {
		s, err := statement.Parse(line)
		if err == nil {
			s.Line, statements = number, append(statements, s)
		}
		return err
	})
	if err != nil {
		return nil, publicError(err)
	}
	return &Scenario{seed, statements}, nil
}

// Text reads a file as people save it, as Parse does. Text in a code page such
// as GBK comes with an error that names it, unless that is only in comments.
func Text(file []byte) (string, error) {
	text, err := textfile.Decode(file)
	if err == nil {
		err = textfile.CheckUTF8(text)
	}
	return text, err
}

// Split returns each statement as a scenario of its own.
func (s *Scenario) Split() []*Scenario {
	parts := make([]*Scenario, len(s.statements))
	for i := range parts {
		parts[i] = &Scenario{s.seed, s.statements[i : i+1]}
	}
	return parts
}

// lastTime is the latest time that the scenario names.
func (s *Scenario) lastTime() (last time.Duration) {
	for _, each := range s.statements {
		last = max(last, each.At)
	}
	return last
}

// String writes the scenario as a .lab file.
func (s *Scenario) String() string {
	var text strings.Builder
	text.WriteString(syntax.ScenarioHeader(s.seed))
	for _, each := range s.statements {
		text.WriteString(each.String() + "\n")
	}
	return text.String()
}

// Fragment returns the part of a share link that follows the "#".
func (s *Scenario) Fragment(at time.Duration) (string, error) { return syntax.Fragment(s.String(), at) }

// IsLink reports whether text is meant as a share link, or as the fragment of one.
func IsLink(text string) bool { return syntax.IsLink(text) }

// ParseLink reads a share link or its fragment, and returns the run and the
// time in it. The address before the "#" is never used.
func ParseLink(link string) (scenario *Scenario, at time.Duration, err error) {
	file, at, err := syntax.ReadLink(link)
	if err != nil {
		return nil, 0, publicError(err)
	}
	scenario, err = Parse(file)
	return scenario, at, err
}
