package lab

import (
	"fmt"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/textfile"
)

const (
	// formatVersion is the newest version of .lab files that can be read.
	formatVersion = 1
	defaultSeed   = 1
	// MaxScenarioBytes bounds the text of a scenario.
	MaxScenarioBytes = 4 << 20
)

// Scenario is a parsed .lab file.
type Scenario struct {
	seed       uint64
	statements []*statement
}

// Text reads a file as people save it, as Parse does.
func Text(file []byte) (string, error) { return textfile.Decode(file) }

// Parse reads a scenario, in UTF-8 or UTF-16 and with any line ends. Every line
// is checked before anything runs. The error is an *Error.
func Parse(file []byte) (*Scenario, error) {
	if len(file) > MaxScenarioBytes {
		return nil, &Error{Err: mistakef("a scenario may be at most %d MiB", MaxScenarioBytes>>20)}
	}
	text, err := textfile.Decode(file)
	if err != nil {
		return nil, &Error{Err: mistake(err.Error())}
	}
	scenario := &Scenario{seed: defaultSeed}
	number := 0
	for line := range strings.Lines(text) {
		number++
		if err := scenario.add(trim(line), number); err != nil {
			return nil, &Error{Line: number, Statement: trim(line), Err: err}
		}
	}
	return scenario, nil
}

func (s *Scenario) add(line string, number int) error {
	if line == "" || line[0] == '#' {
		return nil
	}
	p := newParser(line)
	switch {
	case len(s.statements) == 0 && p.accept("seed"):
		s.seed = p.seed()
		return p.finish()
	case len(s.statements) == 0 && p.accept("version"):
		if version := p.number("a version", 1, 1<<30); version > formatVersion {
			p.fail(mistakef("this scenario is in format %d, and this Slotscope reads up to %d; upgrade it", version, formatVersion))
		}
		return p.finish()
	}
	statement, err := parseStatement(line)
	if err == nil {
		statement.line = number
		s.statements = append(s.statements, statement)
	}
	return err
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
	for _, statement := range s.statements {
		last = max(last, statement.at)
	}
	return last
}

// String writes the scenario as a .lab file.
func (s *Scenario) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "version %d\nseed %d\n", formatVersion, s.seed)
	for _, statement := range s.statements {
		text.WriteString(statement.String() + "\n")
	}
	return text.String()
}
