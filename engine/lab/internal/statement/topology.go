package statement

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

var topologyVerb = &verb{name: "topology", parse: parseTopology, forms: []syntax.Form{
	{Usage: "topology n1=0-8191 n2=8192-16383 n3=n1 n4=empty [SETTING=VALUE ...]", Meaning: say.New("Start a formed cluster of any layout. Each node has slots, follows a master, or is empty.")},
	{Usage: "topology ... valkey-8=n1,n3", Meaning: say.New("Give some of the nodes another dialect than the rest.")},
	{Usage: "topology ... uncopied=LIST", Meaning: say.New("Also warn of what a what-if copy lacks, such as data,cuts. The cluster is the same without it.")},
}}

func parseTopology(p *syntax.Parser) driver.Action {
	var places []fleet.Place
	var taken slot.Set
	var changes []syntax.Setting
	var warnings []say.Message
	dialects := map[string]string{}
	for name, value, ok := p.SettingOption(); ok; name, value, ok = p.SettingOption() {
		switch next := "n" + strconv.Itoa(len(places)+1); {
		case name == "uncopied":
			warnings = readAsUncopied(p, value)
		case slices.Contains(dialect.Names(), name):
			for node := range strings.SplitSeq(value, ",") {
				dialects[node] = name
			}
		case !syntax.NodeName.MatchString(name):
			changes = append(changes, p.AsSetting(name, value))
		case name != next:
			p.Fail(syntax.Mistakef("the nodes come in order, so %s should be %s", name, next))
		case len(places) == syntax.MaxNodes:
			p.Fail(syntax.Mistakef("the most is %d nodes", syntax.MaxNodes))
		default:
			places = append(places, readAsPlace(p, value, &taken))
		}
	}
	if len(places) == 0 {
		p.Missing(say.New("a node"))
	}
	for i, at := range places {
		if at.Follows > len(places) || at.Follows > 0 && places[at.Follows-1].Follows > 0 {
			p.Fail(syntax.Mistakef("n%d cannot follow n%d, which is not a master here", i+1, at.Follows))
		}
		if name := "n" + strconv.Itoa(i+1); dialects[name] != "" {
			places[i].Changes = []syntax.Setting{{Name: "dialect", Value: dialects[name]}}
			delete(dialects, name)
		}
	}
	if len(dialects) > 0 {
		p.Fail(syntax.Mistakef("%q is given a dialect, and is not one of these nodes", slices.Sorted(maps.Keys(dialects))[0]))
	}
	return func(j *driver.Job) error {
		for _, warning := range warnings {
			j.Log.Add(event.Caution, record.Event{Says: warning, Console: true, Causes: []int{j.EchoID}})
		}
		return j.AwaitForming(j.StartTopology(places, taken.Len() == slot.Count, changes))
	}
}

func readAsPlace(p *syntax.Parser, value string, taken *slot.Set) fleet.Place {
	if value == "empty" {
		return fleet.Place{}
	}
	if number, isNode := strings.CutPrefix(value, "n"); isNode {
		return fleet.Place{Follows: p.AsNumber(number, say.New("the number of a master"), 1, syntax.MaxNodes)}
	}
	own := p.AsSlots(value)
	for s := range own.All() {
		if taken.Has(s) {
			p.Fail(syntax.Mistakef("slot %d is given to two nodes", s))
			break
		}
		taken.Add(s)
	}
	return fleet.Place{Slots: own.Ranges()}
}

// uncopied is what a what-if copy may lack, by the word that the copy uses for it.
var uncopied = map[string]say.Message{
	"data":       say.New("Not copied: keys, settings and real addresses. The node timeout is 2 s."),
	"cuts":       say.New("Not copied: why some nodes miss others, which may be a partition, new addresses or a crash. The bus between them is cut instead."),
	"addresses":  say.New("Not copied: lost and outdated addresses. A node that others cannot dial is killed or cut off instead."),
	"failovers":  say.New("Not copied: why no replica has replaced a failed master. Its replicas have replica-no-failover instead."),
	"disputes":   say.New("Not copied: the nodes' disagreement about slots. Each slot goes to the claim with the highest epoch."),
	"handshakes": say.New("Not copied: nodes that are stuck in a handshake."),
	"epochs":     say.New("Not copied: equal config epochs. Each master has its own."),
	"chains":     say.New("Not copied: a replica whose master is a replica or is unknown. It is an empty master instead."),
	"open-slots": say.New("Not copied: an open slot whose other end is unknown, or whose owner has changed."),
	"links":      say.New("Not copied: a replica's broken link to its master."),
	"flags":      say.New("Not copied: failed nodes, which --cluster check does not list. Their slots have no owner instead."),
}

func readAsUncopied(p *syntax.Parser, words string) (warnings []say.Message) {
	for word := range strings.SplitSeq(words, ",") {
		if uncopied[word].IsZero() {
			p.Fail(syntax.Mistakef("uncopied takes %s, and not %q", strings.Join(slices.Sorted(maps.Keys(uncopied)), ", "), word))
		}
		warnings = append(warnings, uncopied[word])
	}
	return warnings
}
