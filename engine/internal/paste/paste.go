// Package paste finds lists of nodes in what people copy from a terminal, a
// log or a chat. It never dials an address.
package paste

import (
	"errors"
	"regexp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/textfile"
	"github.com/slotscope/slotscope/engine/say"
)

// Paste is what a text says about a cluster.
type Paste struct {
	// Views has at least one list. An id in it may be shortened or masked.
	Views []*View
	// Check is nil unless the text has the output of redis-cli --cluster check.
	Check *Check
	// TLS is true if the nodes take no other connections, or were asked over it.
	TLS bool
	// Dialect is the default unless the text shows that it is from a later server.
	Dialect dialect.Dialect
	// PassedOver counts the lines that were neither blank nor used.
	PassedOver int
	// Notes say what was done to the text, and what it cannot show.
	Notes []say.Message
}

// View is one node's list of nodes.
type View struct {
	roster.Roster
	// Checked is true of a list from --cluster check, which has no epochs, no
	// flags but the roles, and no node that did not answer.
	Checked bool
	// ShardIDs, by node id, are in the nodes.conf of Redis 7.2 and later.
	ShardIDs map[string]string
	// Replication is the writer's INFO replication, if that was pasted too.
	Replication map[string]string

	first, last int
}

// Rosters returns the list of each view.
func (p *Paste) Rosters() (rosters []*roster.Roster) {
	for _, v := range p.Views {
		rosters = append(rosters, &v.Roster)
	}
	return rosters
}

type reader struct {
	Paste
	lines []line
	// width is that of the longest line of a node, where a terminal may have wrapped it.
	width int
	nodes []*node
	// rest is the lines that are no part of a node.
	rest   []line
	joined int
	errs   []error
}

// Read takes CLUSTER NODES of one node or several, a nodes.conf, or the output
// of --cluster check. The error names each line that looks like a damaged node
// or, if there is no node, says what the text is instead.
func Read(file []byte) (*Paste, error) {
	text, err := textfile.Decode(file)
	if err != nil {
		return nil, err
	}
	r := &reader{lines: split(text)}
	r.findNodes()
	checked := r.readCheck()
	if len(r.errs) > 0 {
		return nil, errors.Join(r.errs...)
	}
	if len(r.nodes) == 0 {
		r.nodes = checked
	}
	if len(r.nodes) == 0 {
		return nil, recognise(r.rest)
	}
	r.resolveIDs()
	r.groupViews()
	r.findDialect()
	r.attachReplication()
	r.noteTheRest()
	return &r.Paste, nil
}

func (r *reader) fail(l line, err error) {
	const mostErrors = 10
	if foreign := textfile.NotUTF8(l.text); !foreign.IsZero() {
		err = say.Errorf("the text is %s; delete this line, or save the file as UTF-8", foreign)
	}
	if len(r.errs) < mostErrors {
		r.errs = append(r.errs, say.Errorf("line %d: %w", l.number, resp.Tamed(say.Errorf("%.200s", err))))
	}
}

// groupViews starts a new view where a node, or the flag myself, comes again.
func (r *reader) groupViews() {
	const myself = " myself"
	start, gap, seen := 0, 0, map[string]int{}
	for i, n := range r.nodes {
		if n.afterGap {
			gap = i
		}
		keys := []string{n.ID}
		if n.Flags.Has(roster.Myself) {
			keys = append(keys, myself)
		}
		for _, key := range keys {
			if before, ok := seen[key]; ok && before >= start {
				// The new view may have begun with nodes that the old one lacks.
				end := i
				if gap > before {
					end = gap
				}
				r.addView(r.nodes[start:end])
				start = end
			}
			seen[key] = i
		}
	}
	r.addView(r.nodes[start:])
}

func (r *reader) addView(nodes []*node) {
	v := &View{Checked: nodes[0].checked, ShardIDs: map[string]string{}, first: nodes[0].line, last: nodes[len(nodes)-1].line}
	for _, n := range nodes {
		if v.Entries = append(v.Entries, n.Entry); n.shardID != "" {
			v.ShardIDs[n.ID] = n.shardID
		}
	}
	// People paste a node's list from before something happened, and from after.
	r.Views = append(slices.DeleteFunc(r.Views, func(old *View) bool {
		same := old.Myself() != nil && v.Myself() != nil && old.Myself().ID == v.Myself().ID
		if same {
			r.Notes = append(r.Notes, say.New("The lists at lines %d and %d are by one node. Only the later one was examined.", old.first, v.first))
		}
		return same
	}), v)
}

var (
	overTLS = regexp.MustCompile(`-cli\b.*(\s--tls\b|rediss://)`)
	// leftOut matches a command that filters the list, and dots in place of lines.
	leftOut = regexp.MustCompile(`(?i)\bnodes(\.conf)?\b.*\s(e?grep|head|tail|findstr|select-string)\s|^[\[(<]?(\.{3,}|…+|snip)[\])>]?$`)
)

func (r *reader) noteTheRest() {
	r.PassedOver = len(r.rest)
	if r.PassedOver > 0 {
		r.Notes = append(r.Notes, say.New("Passed over as no part of a list of nodes: %v, starting at line %d.", say.Count(r.PassedOver, "line"), r.rest[0].number))
	}
	if r.joined > 0 {
		r.Notes = append(r.Notes, say.New("Taken as wrapped, and joined to the line before: %v.", say.Count(r.joined, "line")))
	}
	if i := slices.IndexFunc(r.rest, func(l line) bool { return leftOut.MatchString(l.text) }); i >= 0 {
		r.Notes = append(r.Notes, say.New("Line %d suggests that nodes were left out. Slots and replicas that seem to be missing may be theirs.", r.rest[i].number))
	}
	r.TLS = r.TLS || slices.ContainsFunc(r.rest, func(l line) bool { return overTLS.MatchString(l.text) })
}
