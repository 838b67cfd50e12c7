package paste

import (
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// node is one line of a list. Its ids are as written until resolveIDs has run.
type node struct {
	roster.Entry
	line    int
	shardID string
	tlsOnly bool
	checked bool
	// afterGap is true if something parts it from the node before.
	afterGap bool
}

const (
	flagPattern = `(myself|master|slave|fail\??|handshake|noaddr|nofailover|noflags)`
	// headFields come before a node's slots.
	headFields = 8
)

var (
	flagsWord = regexp.MustCompile(`^[*_]*` + flagPattern + `(,\S+)?[*_]*$`)
	// likeNode matches what only a node's line has, so that a damaged one is
	// an error, and is not passed over.
	likeNode = regexp.MustCompile(`\d\s+\d+\s+\d+\s+(dis)?connected\b` +
		`|^\W?[0-9a-f]{40}\s+\S*:\d|^[0-9a-f]{40}\s+\S+$` +
		`|[0-9a-f]{6}\S*\s+\S*:\d+(@\d|\s+` + flagPattern + `\b[^:]*$)` +
		`|:\d+\S*\s+` + flagPattern + `\S*\s+(-|[0-9a-f]{6}\S*)(\s+\d|$)`)
	varsLine = regexp.MustCompile(`^\W?vars currentEpoch\b`)
	// afterNode is a closing quote, a tag, or somebody's remark.
	afterNode = regexp.MustCompile("[\"'`]|</|\\s(#|//|<-|<=|<<|←|\\(|--)")
	onlySlots = regexp.MustCompile(`^([-0-9]+|[-<>\[0-9a-f]*\]|\[[-<>0-9a-f]*)(\s+[-<>\[\]0-9a-f]+)*$`)
	openPeer  = regexp.MustCompile(`^(\[\d+-[<>]-)(.+)\]$`)
)

func (r *reader) findNodes() {
	starts := make([]bool, len(r.lines))
	for i, l := range r.lines {
		// An id alone is the reply to CLUSTER MYID, unless the rest of its node follows.
		wrapped := roster.ValidID(l.text) && i+1 < len(r.lines) && !startsNode(r.lines[i+1].text) && startsNode(l.text+" "+r.lines[i+1].text)
		if starts[i] = wrapped || likeNode.MatchString(l.text) && !checkedNode.MatchString(l.text); starts[i] {
			r.width = max(r.width, l.width)
		}
	}
	gap := false
	for i := 0; i < len(r.lines); i++ {
		l := r.lines[i]
		if !starts[i] {
			if gap = true; !varsLine.MatchString(l.text) {
				r.rest = append(r.rest, l)
			}
			continue
		}
		text, last := r.unwrap(i)
		r.joined, i = r.joined+last-i, last
		for _, fields := range cutNodes(text) {
			n, err := parseNode(fields)
			if err != nil {
				r.fail(l, err)
				continue
			}
			n.line, n.afterGap = l.number, gap || l.afterBlank
			r.nodes, r.TLS = append(r.nodes, n), r.TLS || n.tlsOnly
			gap, l.afterBlank = false, false
		}
	}
}

// cutNodes gives the fields of each node in a line, without what comes before
// the first. There are several where the line ends were lost.
func cutNodes(text string) (nodes [][]string) {
	fields := strings.Fields(text)
	var starts []int
	for i := 2; i < len(fields); i++ {
		if flagsWord.MatchString(fields[i]) && strings.Contains(fields[i-1], ":") {
			starts = append(starts, i-2)
		}
	}
	if len(starts) == 0 {
		return [][]string{fields}
	}
	if before := strings.Join(fields[:starts[0]], " "); likeNode.MatchString(before) {
		starts = slices.Insert(starts, 0, 0)
	}
	for i, start := range starts {
		end := len(fields)
		if i+1 < len(starts) {
			end = starts[i+1]
		}
		nodes = append(nodes, fields[start:end])
	}
	return nodes
}

// standIn is parsed in place of an id, which people shorten and mask.
var standIn = strings.Repeat("0", host.IDLength)

func parseNode(fields []string) (*node, error) {
	fields = slices.Clone(fields)
	if len(fields) >= headFields {
		tail := strings.Join(fields[headFields-1:], " ")
		if at := afterNode.FindStringIndex(tail); at != nil {
			tail = tail[:at[0]]
		}
		fields = append(fields[:headFields-1], strings.Fields(strings.TrimRight(tail, "*,"))...)
	}
	var id, master string
	var peers []string
	for i, field := range fields {
		switch open := openPeer.FindStringSubmatch(field); {
		case i == 0:
			id, fields[i] = bareID(field), standIn
		case i == 2:
			fields[i] = strings.Trim(field, "*_")
		case i == 3 && field != "-":
			master, fields[i] = bareID(field), standIn
		case open != nil:
			peers, fields[i] = append(peers, bareID(open[2])), open[1]+standIn+"]"
		}
	}
	var list roster.Roster
	if err := list.ParseLine(strings.Join(fields, " ")); err != nil {
		return nil, err
	}
	n := &node{Entry: list.Entries[0]}
	n.ID, n.MasterID = id, master
	for i := range n.Open {
		n.Open[i].PeerID = peers[i]
	}
	n.readNamedFields(fields[1])
	return n, nil
}

// readNamedFields reads what Redis 7.2 added to an address. The port before
// the @ is the plain one or the TLS one, and the other has a name.
func (n *node) readNamedFields(address string) {
	for field := range strings.SplitSeq(address, ",") {
		switch name, value, _ := strings.Cut(field, "="); name {
		case "shard-id":
			n.shardID = bareID(value)
		case "tcp-port":
			n.tlsOnly = n.tlsOnly || value == "0" && n.Addr.Port != 0
		case "tls-port":
			if secure, err := host.ParseAddr(":" + value); err == nil && secure.Port != 0 && n.Addr.Port == 0 {
				n.Addr.Port, n.tlsOnly = secure.Port, true
			}
		}
	}
}
