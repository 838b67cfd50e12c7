package syntax

import (
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

const (
	// formatVersion is the newest version of .lab files that can be read.
	formatVersion = 1
	defaultSeed   = 1
	// MaxScenarioBytes bounds the text of a scenario.
	MaxScenarioBytes = 4 << 20
)

// ReadScenario hands each statement of a .lab file to add, and returns the
// seed. The error is an *Error.
func ReadScenario(file []byte, add func(line string, number int) error) (seed uint64, err error) {
	if len(file) > MaxScenarioBytes {
		return 0, &Error{Err: Mistakef("a scenario may be at most %d MiB", MaxScenarioBytes>>20)}
	}
	text, err := textfile.Decode(file)
	if err != nil {
		return 0, &Error{Err: Mistakef("%v", err)}
	}
	seed = defaultSeed
	number, inHeader := 0, true
	for line := range strings.Lines(text) {
		number++
		line = Trim(line)
		switch p := NewParser(line); {
		case line == "" || line[0] == '#':
		case inHeader && p.Accept("seed"):
			seed = p.seed()
			err = p.Finish()
		case inHeader && p.Accept("version"):
			if version := p.Number(say.New("a version"), 1, 1<<30); version > formatVersion {
				p.Fail(Mistakef("this scenario is in format %d, and this Slotscope reads up to %d; upgrade it", version, formatVersion))
			}
			err = p.Finish()
		default:
			inHeader, err = false, add(line, number)
		}
		if err != nil {
			return 0, &Error{Line: number, Statement: line, Err: err}
		}
	}
	return seed, nil
}

// ScenarioHeader returns the lines with which a .lab file begins.
func ScenarioHeader(seed uint64) string {
	return fmt.Sprintf("version %d\nseed %d\n", formatVersion, seed)
}
