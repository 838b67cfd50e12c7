// Package aof reads and writes the append-only file in Redis 7's layout: a
// folder with a base file, files of the commands since, and a manifest that
// lists them.
package aof

import (
	"errors"
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// The types of file. History is what Redis has replaced and not yet deleted.
const (
	typeBase      = "b"
	typeIncrement = "i"
	typeHistory   = "h"
)

type file struct {
	name     string
	sequence int64
	kind     string
}

// manifest lists a log's files in the order in which they are loaded.
type manifest []file

func parseManifest(text string) (manifest, error) {
	var m manifest
	number := 0
	for line := range strings.Lines(text) {
		if number++; strings.HasPrefix(line, "#") {
			continue
		}
		f, err := parseFile(line)
		switch {
		case err != nil:
		case f.kind == typeBase && m.latest(typeBase) > 0:
			err = errors.New("a second base file")
		case f.kind == typeIncrement && f.sequence <= m.latest(typeIncrement):
			err = errors.New("the sequence numbers do not rise")
		case f.kind == typeBase:
			m = append(manifest{f}, m...)
		default:
			m = append(m, f)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if len(m) == 0 {
		return nil, errors.New("it lists no file")
	}
	return m, nil
}

func parseFile(line string) (file, error) {
	words, err := resp.SplitWords(line)
	if err != nil {
		return file{}, err
	}
	var f file
	for ; len(words) >= 2; words = words[2:] {
		switch strings.ToLower(words[0]) {
		case "file":
			f.name = words[1]
		case "seq":
			f.sequence, _ = resp.ParseInt(words[1])
		case "type":
			f.kind = words[1]
		}
	}
	const mostSequence = 1 << 62
	knownKind := f.kind == typeBase || f.kind == typeIncrement || f.kind == typeHistory
	if len(words) > 0 || f.name == "" || f.sequence < 1 || f.sequence > mostSequence || !knownKind {
		return file{}, errors.New(`expected "file NAME seq NUMBER type b|i|h"`)
	}
	if strings.ContainsAny(f.name, `/\`) || f.name == ".." {
		return file{}, fmt.Errorf("%s is a path, not a file name", resp.Quote(f.name))
	}
	return f, nil
}

// latest returns the highest sequence number of a type of file, or zero.
func (m manifest) latest(kind string) (sequence int64) {
	for _, f := range m {
		if f.kind == kind {
			sequence = max(sequence, f.sequence)
		}
	}
	return sequence
}

func (m manifest) String() string {
	var text strings.Builder
	for _, f := range m {
		fmt.Fprintf(&text, "file %s seq %d type %s\n", resp.JoinWords([]string{f.name}), f.sequence, f.kind)
	}
	return text.String()
}
