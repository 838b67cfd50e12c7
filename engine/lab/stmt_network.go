package lab

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
)

// maxLinks bounds the cuts and delays, since each packet is checked against them.
const maxLinks = 2000

func networkVerbs() []*verb {
	return []*verb{
		{name: "partition", parse: parsePartition, forms: []form{
			{"partition n1,n4 | n2,n3,n5,n6", "Split the network into sides that cannot hear each other. \"rest\" is the other nodes. A client may be named too; whoever is on no side reaches all."},
			{"partition NODES", "Split these nodes from the rest."},
		}},
		{name: "cut", parse: parseCut, forms: []form{
			{"cut NODES NODES [bus|client]", "Cut the links between them, or only the connections to one port."},
			{"cut NODES -> NODES [bus|client]", "Cut one direction only."},
		}},
		{name: "block", parse: parseBlock, forms: []form{
			{"block NODES bus|client", "Put a firewall in front of one of the nodes' ports."},
		}},
		{name: "latency", parse: parseLatency, forms: []form{
			{"latency TIME [NODES [[->] NODES]]", "Delay every packet, those of some nodes, or those between some. \"latency 0\" removes the delays."},
		}},
		{name: "heal", parse: parseHeal, forms: []form{
			{"heal", "End every partition, cut, block and delay."},
			{"heal NODES [NODES]", "End the cuts, blocks and delays of some nodes, or between some."},
		}},
	}
}

// ends resolves the names of nodes, machines and clients.
func (r *run) ends(names []string) ([]string, error) {
	var ends []string
	for _, name := range names {
		if name == adminName || name == defaultClient || r.clients.byName[name] != nil {
			ends = append(ends, name)
			continue
		}
		nodes, err := r.membersNamed([]string{name})
		if err != nil {
			return nil, err
		}
		ends = append(ends, namesOf(nodes)...)
	}
	return ends, nil
}

func parsePartition(p *parser) action {
	groups := [][]string{p.names()}
	for p.accept("|") {
		p.offer("rest")
		groups = append(groups, p.names())
	}
	if len(groups) == 1 {
		groups = append(groups, []string{"rest"})
	}
	return func(j *job) error {
		sides, sideOf, err := j.sides(groups)
		if err != nil {
			return err
		}
		texts := make([]string, len(sides))
		for i, side := range sides {
			texts[i] = event.List(side)
		}
		text := "network partitioned: " + strings.Join(texts, " | ")
		if left := j.members.where(func(m *member) bool { _, placed := sideOf[m.name]; return !placed }); len(left) > 0 {
			text += "; on no side, and so reaching all: " + event.List(namesOf(left))
		}
		j.network.Sides, j.network.sideOf = sides, sideOf
		j.network.partitionID = j.record(event.Partitioned, Event{Text: text})
		j.applyNetwork()
		return nil
	}
}

func (r *run) sides(groups [][]string) (sides [][]string, sideOf map[string]int, err error) {
	sides, sideOf = make([][]string, len(groups)), map[string]int{}
	rest := -1
	for i, group := range groups {
		if slices.Contains(group, "rest") {
			rest = i
		}
		ends, err := r.ends(slices.DeleteFunc(slices.Clone(group), func(name string) bool { return name == "rest" }))
		if err != nil {
			return nil, nil, err
		}
		for _, name := range ends {
			if side, placed := sideOf[name]; placed && side != i {
				return nil, nil, mistakef("%s is on two sides", name)
			} else if !placed {
				sides[i], sideOf[name] = append(sides[i], name), i
			}
		}
	}
	for _, m := range r.members.all {
		if _, placed := sideOf[m.name]; !placed && rest >= 0 {
			sides[rest], sideOf[m.name] = append(sides[rest], m.name), rest
		}
	}
	if slices.ContainsFunc(sides, func(side []string) bool { return len(side) == 0 }) {
		return nil, nil, mistake("nobody is left for the other side")
	}
	return sides, sideOf, nil
}

// span is the ends that a statement names. A missing end is everyone.
type span struct {
	from, to []string
	oneWay   bool
}

// span reads [NODES [[->] NODES]].
func (p *parser) span() (s span) {
	isName := func() bool {
		p.offer(anyName)
		return !p.atEnd() && p.peek() != "bus" && p.peek() != "client" && p.peek()[0] != '#'
	}
	if isName() {
		s.from = p.names()
		if s.oneWay = p.accept("->"); s.oneWay || isName() {
			s.to = p.names()
		}
	}
	return s
}

func (s span) String() string {
	switch {
	case s.from == nil:
		return "everywhere"
	case s.to == nil:
		return "to and from " + event.List(s.from)
	case s.oneWay:
		return "from " + event.List(s.from) + " to " + event.List(s.to)
	}
	return "between " + event.List(s.from) + " and " + event.List(s.to)
}

// links returns a copy of like for each pair of ends in the span.
func (r *run) links(s span, like Link) (links []Link, err error) {
	ends := [2][]string{{""}, {""}}
	for i, names := range [2][]string{s.from, s.to} {
		if names != nil {
			if ends[i], err = r.ends(names); err != nil {
				return nil, err
			}
		}
	}
	if len(r.network.Links)+len(ends[0])*len(ends[1]) > maxLinks {
		return nil, mistakef("that is more than %d separate cuts and delays; use a partition", maxLinks)
	}
	for _, like.From = range ends[0] {
		for _, like.To = range ends[1] {
			if like.OneWay = s.oneWay; like.From != like.To || like.From == "" {
				links = append(links, like)
			}
		}
	}
	if len(links) == 0 {
		return nil, mistake("a link needs two different ends")
	}
	return links, nil
}

func (j *job) addLinks(s span, like Link, kind *event.Kind, text string) error {
	links, err := j.links(s, like)
	if err != nil {
		return err
	}
	id := j.record(kind, Event{Text: text})
	for _, l := range links {
		// A new delay replaces the old one on the same link.
		j.network.Links = slices.DeleteFunc(j.network.Links, func(old Link) bool {
			return old.From == l.From && old.To == l.To && old.OneWay == l.OneWay && old.Port == l.Port && (old.delay == 0) == (l.delay == 0)
		})
		l.eventID = id
		j.network.Links = append(j.network.Links, l)
	}
	j.applyNetwork()
	return nil
}

func parseCut(p *parser) action {
	s := p.span()
	if s.to == nil {
		p.missing("an end of the link")
	}
	port := p.optional("port", "bus", "client")
	text := fmt.Sprint("link cut ", s)
	if port != "" {
		text += ", on the " + port + " port only"
	}
	return func(j *job) error { return j.addLinks(s, Link{Port: port}, event.Partitioned, text) }
}

func parseBlock(p *parser) action {
	names, port := p.names(), p.choose("port", "bus", "client")
	return func(j *job) error {
		if _, err := j.membersNamed(names); err != nil {
			return err
		}
		return j.addLinks(span{to: names}, Link{Port: port}, event.Partitioned, "a firewall blocks the "+port+" port of "+event.List(names))
	}
}

func parseLatency(p *parser) action {
	delay, s := p.duration(), p.span()
	return func(j *job) error {
		if delay == 0 {
			return j.mend(s, func(l Link) bool { return l.delay != 0 }, fmt.Sprint("no more delay ", s))
		}
		return j.addLinks(s, Link{delay: delay, DelayMs: millis(delay)}, event.Delayed, fmt.Sprintf("packets take %v longer %v", delay, s))
	}
}

func parseHeal(p *parser) action {
	s := p.span()
	return func(j *job) error {
		if s.from != nil {
			return j.mend(s, func(Link) bool { return true }, fmt.Sprint("links mended ", s))
		}
		j.network = network{}
		j.record(event.Healed, Event{Text: "network healed"})
		j.applyNetwork()
		return nil
	}
}

// mend removes the chosen links within a span.
func (j *job) mend(s span, chosen func(Link) bool, text string) error {
	within, err := j.links(s, Link{})
	if err != nil {
		return err
	}
	kept := slices.DeleteFunc(slices.Clone(j.network.Links), func(l Link) bool {
		return chosen(l) && slices.ContainsFunc(within, func(w Link) bool { return w.joins(l.From, l.To) })
	})
	if len(kept) == len(j.network.Links) && s.from != nil {
		return mistakef(`there is no cut or delay %v; a plain "heal" ends a partition`, s)
	}
	j.network.Links = kept
	j.record(event.Healed, Event{Text: text})
	j.applyNetwork()
	return nil
}
