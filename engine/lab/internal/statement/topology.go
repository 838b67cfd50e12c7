package statement

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

var topologyVerb = &verb{name: "topology", parse: parseTopology, forms: []syntax.Form{
	{Usage: "topology n1=0-8191 n2=8192-16383 n3=n1 n4=empty [SETTING=VALUE ...]", Meaning: say.New("Start a formed cluster of any layout. Each node has slots, follows a master, or is empty.")},
}}

func parseTopology(p *syntax.Parser) driver.Action {
	var places []fleet.Place
	var taken slot.Set
	var changes []syntax.Setting
	for name, value, ok := p.SettingOption(); ok; name, value, ok = p.SettingOption() {
		switch next := "n" + strconv.Itoa(len(places)+1); {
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
	}
	return func(j *driver.Job) error {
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
