package roster

import (
	"errors"
	"regexp"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

// noise matches what surrounds CLUSTER NODES when it is copied from a terminal
// or a chat: the command with its prompt, a bare prompt, a code fence, and
// redis-cli's warning about -a.
var noise = regexp.MustCompile("(?i)^(.*\\bcluster\\s+nodes\\b.*|.*\\bcat\\s.*\\.conf|\\S+:\\d+>|(\\S*[$#%])|```\\w*|Warning: Using a password .*)$")

// ParsePasted reads CLUSTER NODES or nodes.conf as people save and paste them.
// The error names every line that cannot be read.
func ParsePasted(file []byte) (*Roster, error) {
	const mostErrors = 10
	text, err := textfile.Decode(file)
	if err != nil {
		return nil, err
	}
	r, seen, number := new(Roster), map[string]int{}, 0
	var errs []error
	for line := range strings.Lines(text) {
		number++
		for _, part := range unquoteLines(strings.TrimSpace(line)) {
			before := len(r.Entries)
			err := r.ParseLine(part)
			if err == nil && len(r.Entries) > before {
				if id := r.Entries[before].ID; seen[id] != 0 {
					err = say.Errorf("this node is already on line %d; give the output of one node only", seen[id])
				} else {
					seen[id] = number
				}
			}
			if foreign := textfile.NotUTF8(part); err != nil && !foreign.IsZero() {
				err = say.Errorf("the text is %s; delete this line, or save the file as UTF-8", foreign)
			}
			if err != nil && !noise.MatchString(part) && len(errs) < mostErrors {
				errs = append(errs, say.Errorf("line %d: %w", number, resp.Tamed(say.Errorf("%.200s", err))))
			}
		}
	}
	if len(errs) == 0 && len(r.Entries) == 0 {
		return nil, say.Errorf("there is no node in this text; it should be the output of CLUSTER NODES, or a nodes.conf")
	}
	return r, errors.Join(errs...)
}

// unquoteLines undoes the quoting of a client that shows the reply as one string.
func unquoteLines(line string) []string {
	if words, err := resp.SplitWords(line); strings.HasPrefix(line, `"`) && err == nil && len(words) == 1 {
		return strings.Split(words[0], "\n")
	}
	return []string{line}
}
