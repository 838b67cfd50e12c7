package lab

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

var topologyVerb = &verb{name: "topology", parse: parseTopology, forms: []form{
	{"topology n1=0-8191 n2=8192-16383 n3=n1 n4=empty [SETTING=VALUE ...]", "Start a formed cluster of any layout. Each node has slots, follows a master, or is empty."},
}}

// place is a node's part in a topology. A master follows zero.
type place struct {
	follows int
	slots   []slot.Range
}

func parseTopology(p *parser) action {
	var places []place
	var taken slot.Set
	var changes []setting
	for name, value, ok := p.settingOption(); ok; name, value, ok = p.settingOption() {
		switch next := "n" + strconv.Itoa(len(places)+1); {
		case !nodeName.MatchString(name):
			changes = append(changes, p.asSetting(name, value))
		case name != next:
			p.fail(mistakef("the nodes come in order, so %s should be %s", name, next))
		case len(places) == maxNodes:
			p.fail(mistakef("the most is %d nodes", maxNodes))
		default:
			places = append(places, p.asPlace(value, &taken))
		}
	}
	if len(places) == 0 {
		p.missing("a node")
	}
	for i, at := range places {
		if at.follows > len(places) || at.follows > 0 && places[at.follows-1].follows > 0 {
			p.fail(mistakef("n%d cannot follow n%d, which is not a master here", i+1, at.follows))
		}
	}
	return func(j *job) error { return j.formTopology(places, taken.Len() == slot.Count, changes) }
}

func (p *parser) asPlace(value string, taken *slot.Set) place {
	if value == "empty" {
		return place{}
	}
	if number, isNode := strings.CutPrefix(value, "n"); isNode {
		return place{follows: p.asNumber(number, "the number of a master", 1, maxNodes)}
	}
	own := p.asSlots(value)
	for s := range own.All() {
		if taken.Has(s) {
			p.fail(mistakef("slot %d is given to two nodes", s))
			break
		}
		taken.Add(s)
	}
	return place{slots: own.Ranges()}
}

// asSlots reads a list such as 0-99,200.
func (p *parser) asSlots(list string) *slot.Set {
	set := new(slot.Set)
	for text := range strings.SplitSeq(list, ",") {
		r, err := roster.ParseRange(text)
		if err != nil {
			p.fail(mistake(resp.Printable(err.Error())))
			break
		}
		set.AddRange(r)
	}
	return set
}

func (j *job) formTopology(places []place, covered bool, changes []setting) error {
	if len(j.members.all) > 0 {
		return errHasNodes
	}
	settings, err := j.settingsWith(changes)
	if err != nil {
		return err
	}
	formed := roster.Roster{Entries: make([]roster.Entry, len(places)), CurrentEpoch: uint64(len(places))}
	for i, at := range places {
		addr := j.nextAddr(i)
		formed.Entries[i] = roster.Entry{
			ID: host.NewID(j.own.Rand()), Addr: addr, BusPort: addr.Port + roster.BusPortOffset,
			Flags: roster.Master, ConfigEpoch: uint64(i + 1), Slots: at.slots, Connected: true,
		}
	}
	masters := len(places)
	for i, at := range places {
		if e := &formed.Entries[i]; at.follows > 0 {
			e.Flags, e.MasterID, e.ConfigEpoch = roster.Replica, formed.Entries[at.follows-1].ID, uint64(at.follows)
			masters--
		}
	}
	if err := j.writeRoster(formed, settings); err != nil {
		return err
	}
	ready := j.ready
	if !covered {
		// With a gap in the slots it will never be ok.
		ready = linked
	}
	j.form(j.members.all, fmt.Sprintf("cluster formed: %s and %s, node timeout %s",
		event.Count(masters, "master"), event.Count(len(places)-masters, "replica"), event.Span(settings.Cluster.NodeTimeoutMs)), ready)
	return nil
}
