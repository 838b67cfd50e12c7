package fleet

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// maxLinks bounds the cuts and delays, since each packet is checked against them.
const maxLinks = 2000

// Span is the ends that a statement names. A missing end is everyone.
type Span struct {
	From, To []string
	OneWay   bool
}

// Says describes the span.
func (s Span) Says() say.Message {
	switch {
	case s.From == nil:
		return say.New("everywhere")
	case s.To == nil:
		return say.New("to and from %v", say.List(s.From))
	case s.OneWay:
		return say.New("from %v to %v##link", say.List(s.From), say.List(s.To))
	}
	return say.New("between %v and %v", say.List(s.From), say.List(s.To))
}

// Partition splits the network into groups of nodes, machines and clients. "rest" is the other nodes.
func (n *Network) Partition(groups [][]string) error {
	sides, sideOf, err := n.sidesOf(groups)
	if err != nil {
		return err
	}
	texts := make([]say.Message, len(sides))
	for i, side := range sides {
		texts[i] = say.List(side)
	}
	text := say.New("network partitioned: %v", say.Join("%v | %v", texts))
	if left := n.fleet.Members.Where(func(m *Member) bool { _, placed := sideOf[m.Name]; return !placed }); len(left) > 0 {
		text = say.New("%v; on no side, and so reaching all: %v", text, say.List(NamesOf(left)))
	}
	n.sides, n.sideOf = sides, sideOf
	n.partitionID = n.fleet.Log.Add(event.Partitioned, record.Event{Says: text})
	n.apply()
	return nil
}

func (n *Network) sidesOf(groups [][]string) (sides [][]string, sideOf map[string]int, err error) {
	sides, sideOf = make([][]string, len(groups)), map[string]int{}
	rest := -1
	for i, group := range groups {
		if slices.Contains(group, "rest") {
			rest = i
		}
		ends, err := n.ends(slices.DeleteFunc(slices.Clone(group), func(name string) bool { return name == "rest" }))
		if err != nil {
			return nil, nil, err
		}
		for _, name := range ends {
			if side, placed := sideOf[name]; placed && side != i {
				return nil, nil, syntax.Mistakef("%s is on two sides", name)
			} else if !placed {
				sides[i], sideOf[name] = append(sides[i], name), i
			}
		}
	}
	for _, m := range n.fleet.Members.all {
		if _, placed := sideOf[m.Name]; !placed && rest >= 0 {
			sides[rest], sideOf[m.Name] = append(sides[rest], m.Name), rest
		}
	}
	if slices.ContainsFunc(sides, func(side []string) bool { return len(side) == 0 }) {
		return nil, nil, syntax.Mistakef("nobody is left for the other side")
	}
	return sides, sideOf, nil
}

// ends resolves the names of nodes, machines and clients.
func (n *Network) ends(names []string) ([]string, error) {
	var ends []string
	for _, name := range names {
		if name == syntax.AdminName || name == syntax.DefaultClient || n.fleet.Clients.byName[name] != nil {
			ends = append(ends, name)
			continue
		}
		nodes, err := n.fleet.Members.LookupAll([]string{name})
		if err != nil {
			return nil, err
		}
		ends = append(ends, NamesOf(nodes)...)
	}
	return ends, nil
}

// linksIn returns a copy of like for each pair of ends in the span.
func (n *Network) linksIn(s Span, like Link) (links []Link, err error) {
	ends := [2][]string{{""}, {""}}
	for i, names := range [2][]string{s.From, s.To} {
		if names != nil {
			if ends[i], err = n.ends(names); err != nil {
				return nil, err
			}
		}
	}
	if len(n.links)+len(ends[0])*len(ends[1]) > maxLinks {
		return nil, syntax.Mistakef("that is more than %d separate cuts and delays; use a partition", maxLinks)
	}
	for _, like.From = range ends[0] {
		for _, like.To = range ends[1] {
			if like.OneWay = s.OneWay; like.From != like.To || like.From == "" {
				links = append(links, like)
			}
		}
	}
	if len(links) == 0 {
		return nil, syntax.Mistakef("a link needs two different ends")
	}
	return links, nil
}

// AddLinks puts a cut or delay like this one on each link of a span, and tells of it.
func (n *Network) AddLinks(s Span, like Link, kind *event.Kind, text say.Message) error {
	links, err := n.linksIn(s, like)
	if err != nil {
		return err
	}
	id := n.fleet.Log.Add(kind, record.Event{Says: text})
	for _, l := range links {
		// A new delay or bandwidth replaces the old one on the same link.
		n.links = slices.DeleteFunc(n.links, func(old Link) bool {
			return old.From == l.From && old.To == l.To && old.OneWay == l.OneWay && old.Port == l.Port &&
				(old.Delay == 0) == (l.Delay == 0) && old.IsCut() == l.IsCut()
		})
		l.eventID = id
		n.links = append(n.links, l)
	}
	n.apply()
	return nil
}

// Mend removes the chosen links within a span.
func (n *Network) Mend(s Span, chosen func(Link) bool, text say.Message) error {
	within, err := n.linksIn(s, Link{})
	if err != nil {
		return err
	}
	kept := slices.DeleteFunc(slices.Clone(n.links), func(l Link) bool {
		return chosen(l) && slices.ContainsFunc(within, func(w Link) bool { return w.joins(l.From, l.To) })
	})
	if len(kept) == len(n.links) && s.From != nil {
		return syntax.Mistakef(`there is no cut or delay %v; a plain "heal" ends a partition`, s.Says())
	}
	n.links = kept
	n.fleet.Log.Add(event.Healed, record.Event{Says: text})
	n.apply()
	return nil
}

// Heal ends every partition, cut and delay.
func (n *Network) Heal() {
	*n = Network{fleet: n.fleet}
	n.fleet.Log.Add(event.Healed, record.Event{Says: say.New("network healed")})
	n.apply()
}
