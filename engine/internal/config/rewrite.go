package config

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Rewrite returns a config file changed to give these settings. Comments and
// lines that are not settings stay where they are.
func (s *Settings) Rewrite(file string) string {
	var out strings.Builder
	written := map[*setting]bool{}
	for line := range strings.Lines(file) {
		words, _ := directive(line)
		if isUserLine(words) {
			continue
		}
		var row *setting
		if len(words) > 0 {
			row = byName[strings.ToLower(words[0])]
		}
		if row == nil {
			out.WriteString(strings.TrimSuffix(line, "\n") + "\n")
		} else if !written[row] {
			out.WriteString(s.lines(row))
			written[row] = true
		}
	}
	defaults := DefaultIn(s.Dialect)
	// The dialect's own default is always the first.
	defaults.Dialect = dialect.Redis70
	for _, row := range table {
		if !written[row] && s.Get(row.name) != defaults.Get(row.name) {
			out.WriteString(s.lines(row))
		}
	}
	return out.String() + s.ACL.lines()
}

func (s *Settings) lines(row *setting) string {
	value := s.Get(row.name)
	groups := [][]string{{value}}
	switch words := strings.Fields(value); {
	case row.name == "replicaof" && (value == "" || s.Cluster.Enabled):
		return ""
	case row.name == "client-output-buffer-limit":
		groups = slices.Collect(slices.Chunk(words, 4))
	case row.flags&manyWords != 0 && len(words) > 0:
		groups = [][]string{words}
	}
	text := ""
	for _, group := range groups {
		text += row.name + " " + resp.JoinWords(group) + "\n"
	}
	return text
}
