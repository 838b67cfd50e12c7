//go:build !js

package admin

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/slotscope/slotscope/engine/internal/textfile"
)

const maxLineBytes = 512 << 20

// Script carries out each line of a text in UTF-8 or UTF-16. Other bytes are sent
// as they are, as redis-cli sends them, with one warning.
func (s *Shell) Script(in io.Reader, out, warnings io.Writer) error {
	lines, warned := bufio.NewScanner(textfile.NewReader(in)), false
	lines.Buffer(nil, maxLineBytes)
	for number := 1; lines.Scan(); number++ {
		if foreign := textfile.NotUTF8(lines.Text()); !foreign.IsZero() && !warned {
			warned = true
			fmt.Fprintf(warnings, "slotscope: warning: line %d is %s; it is sent as it is, and UTF-8 would give other keys\n", number, foreign)
		}
		if err := s.Line(out, lines.Text()); err != nil && !errors.Is(err, ErrReply) {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
	return lines.Err()
}
