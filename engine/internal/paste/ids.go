package paste

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
)

var (
	// beforeID is a quote, a tag, or a label such as grep's "nodes.conf:".
	beforeID = regexp.MustCompile("^(.*[\"'`:=]|<(pre|code|p)>)+|^\\*\\*\\b")
	// shortID is the start of an id, and perhaps its end.
	shortID = regexp.MustCompile(`^([0-9a-f]*)(?:[.…*x_]+([0-9a-f]*))?$`)
)

func bareID(word string) string {
	const most = 64
	if id := beforeID.ReplaceAllString(strings.TrimRight(word, "`\"'"), ""); id != "" {
		word = id
	}
	return resp.Printable(fmt.Sprintf("%.*s", most, strings.ToLower(word)))
}

// kept is the digits that are left at each end of an id.
func kept(id string) (start, end string) {
	if parts := shortID.FindStringSubmatch(id); parts != nil {
		return parts[1], parts[2]
	}
	return "", ""
}

// fullest finds the one id of which a shortened id is a part, or returns it as it is.
func fullest(id string, ids []string) string {
	const fewestDigits = 3
	start, end := kept(id)
	if start == id && roster.ValidID(id) || len(start)+len(end) < fewestDigits {
		return id
	}
	best, bestStart := id, start
	for _, other := range ids {
		if !strings.HasPrefix(other, start) || !strings.HasSuffix(other, end) {
			continue
		}
		switch otherStart, _ := kept(other); {
		case strings.HasPrefix(otherStart, bestStart):
			best, bestStart = other, otherStart
		case !strings.HasPrefix(bestStart, otherStart):
			return id
		}
	}
	return best
}

// resolveIDs gives each node one id wherever it is named.
func (r *reader) resolveIDs() {
	var ids []string
	for _, n := range r.nodes {
		ids = append(ids, n.ID)
		if n.MasterID != "" {
			ids = append(ids, n.MasterID)
		}
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	resolved, shortened := map[string]string{"": ""}, false
	resolve := func(id *string) {
		if _, ok := resolved[*id]; !ok {
			resolved[*id] = fullest(*id, ids)
		}
		*id = resolved[*id]
	}
	for _, n := range r.nodes {
		resolve(&n.ID)
		resolve(&n.MasterID)
		for i := range n.Open {
			resolve(&n.Open[i].PeerID)
		}
		shortened = shortened || !roster.ValidID(n.ID)
	}
	if r.tellMasksApart() {
		r.Notes = append(r.Notes, say.New("The ids are masked. Nodes were told apart by their addresses, and each replica's master by its config epoch."))
	} else if shortened {
		r.Notes = append(r.Notes, say.New("Some ids are shortened. CLUSTER MYID gives the whole id that a command needs."))
	}
}

// tellMasksApart numbers the nodes that have one mask, such as <id>, in place
// of their ids. It reports whether there were any.
func (r *reader) tellMasksApart() bool {
	// A name such as node-1 comes once in each view, and a mask more often.
	views, count := 0, map[string]int{}
	for _, n := range r.nodes {
		if count[n.ID]++; n.Flags.Has(roster.Myself) {
			views++
		}
	}
	isMask := func(id string) bool {
		start, end := kept(id)
		return start+end == "" && count[id] > max(views, 1)
	}
	numbers, ofEpoch := map[string]int{}, map[uint64]string{}
	for _, n := range r.nodes {
		if !isMask(n.ID) {
			continue
		}
		// Addresses may be masked too, and then the slots or the epoch differ.
		key := n.Addr.String()
		if Masked(n.Addr.IP) || n.Addr.Port == 0 {
			key += fmt.Sprint(n.Slots, n.ConfigEpoch, n.PongReceived, n.Flags.Has(roster.Master))
		}
		if numbers[key] == 0 {
			numbers[key] = len(numbers) + 1
		}
		if n.ID = fmt.Sprint("node-", numbers[key]); n.Flags.Has(roster.Master) && (len(n.Slots) > 0 || ofEpoch[n.ConfigEpoch] == "") {
			ofEpoch[n.ConfigEpoch] = n.ID
		}
	}
	for _, n := range r.nodes {
		// CLUSTER NODES gives a replica its master's epoch.
		if master := ofEpoch[n.ConfigEpoch]; isMask(n.MasterID) && master != "" {
			n.MasterID = master
		}
	}
	return len(numbers) > 0
}

var maskedHost = regexp.MustCompile(`(?i)[*<…]|\.\.|(^|[.:])(x+|y+|z+)([.:]|$)|redacted|masked|hidden`)

// Masked reports whether somebody has hidden all or part of an address.
func Masked(ip string) bool { return maskedHost.MatchString(ip) }
