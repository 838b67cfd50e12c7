package say

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
)

// Two files of a catalogue are not a room's sentences.
const (
	settingsFile = "language.txt"
	glossaryFile = "glossary.txt"
)

type catalogue struct {
	name   string
	plural pluralRule
	// entries holds one translation for each id, or a counted noun's forms.
	entries map[string][]string
}

// readCatalogue reads as much of a language's folder as it can.
func readCatalogue(dir fs.FS) (*catalogue, error) {
	words := &catalogue{entries: map[string][]string{}}
	names, err := fs.Glob(dir, "*.txt")
	problems := []error{err}
	for _, name := range names {
		lines, err := readLines(dir, name)
		switch {
		case err != nil, name == glossaryFile:
		case name == settingsFile:
			err = words.setUp(lines)
		default:
			err = words.add(lines)
		}
		if err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", name, err))
		}
	}
	return words, errors.Join(problems...)
}

// line is "key: value". A value that starts with a double quote is a Go string.
type line struct{ key, value string }

func readLines(dir fs.FS, name string) ([]line, error) {
	data, err := fs.ReadFile(dir, name)
	var lines []line
	for text := range strings.Lines(string(data)) {
		if text = strings.TrimSpace(text); text == "" || text[0] == '#' {
			continue
		}
		key, value, ok := strings.Cut(text, ": ")
		if strings.HasPrefix(value, `"`) {
			value, err = strconv.Unquote(value)
		}
		if !ok || err != nil {
			return nil, fmt.Errorf("cannot read the line %s", text)
		}
		lines = append(lines, line{key, value})
	}
	return lines, err
}

// add takes entries: an "en" line, and then its translation.
func (c *catalogue) add(lines []line) error {
	var problems []error
	for len(lines) > 0 {
		id := lines[0]
		var forms []string
		for lines = lines[1:]; len(lines) > 0 && lines[0].key != string(English); lines = lines[1:] {
			forms = append(forms, lines[0].value)
		}
		switch earlier := c.entries[id.value]; {
		case id.key != string(English) || forms == nil:
			problems = append(problems, fmt.Errorf("%q is half an entry", id.value))
		case earlier != nil && !slices.Equal(earlier, forms):
			problems = append(problems, fmt.Errorf("%q is already %q: agree with that, or add a ##sense", id.value, earlier))
		default:
			c.entries[id.value] = forms
		}
	}
	return errors.Join(problems...)
}

func (c *catalogue) setUp(lines []line) error {
	for _, l := range lines {
		switch l.key {
		case "name":
			c.name = l.value
		case "plural":
			form, err := readPluralForm(l.value)
			if err != nil {
				return err
			}
			c.plural = append(c.plural, form)
		default:
			return fmt.Errorf("there is no setting %q", l.key)
		}
	}
	return nil
}
