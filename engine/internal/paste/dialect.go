package paste

import (
	"regexp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

var (
	versionField = regexp.MustCompile(`\b((?:redis|valkey)_version):(\d[\d.]*)`)
	valkeyTool   = regexp.MustCompile(`\bvalkey-(cli|server)\b`)
)

// findDialect believes a version from INFO. CLUSTER NODES reads alike on all
// servers, so without one it goes by what only a later server would leave.
func (r *reader) findDialect() {
	info, later := map[string]string{}, false
	for _, l := range r.lines {
		for _, m := range versionField.FindAllStringSubmatch(l.text, -1) {
			info[m[1]] = m[2]
		}
		later = later || valkeyTool.MatchString(l.text)
	}
	later = later || slices.ContainsFunc(r.nodes, func(n *node) bool { return n.shardID != "" || n.Flags.Has(roster.Replica) && len(n.Open) > 0 })
	if len(info) > 0 {
		r.Dialect = dialect.ReleaseOf(info).Dialect()
	} else if later {
		r.Dialect = dialect.Valkey8
	}
}
