package statement

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

func networkVerbs() []*verb {
	return []*verb{
		{name: "partition", parse: parsePartition, forms: []syntax.Form{
			{Usage: "partition n1,n4 | n2,n3,n5,n6", Meaning: say.New("Split the network into sides that cannot hear each other. \"rest\" is the other nodes. A client may be named too; whoever is on no side reaches all.")},
			{Usage: "partition NODES", Meaning: say.New("Split these nodes from the rest.")},
		}},
		{name: "cut", parse: parseCut, forms: []syntax.Form{
			{Usage: "cut NODES NODES [bus|client]", Meaning: say.New("Cut the links between them, or only the connections to one port.")},
			{Usage: "cut NODES -> NODES [bus|client]", Meaning: say.New("Cut one direction only.")},
		}},
		{name: "block", parse: parseBlock, forms: []syntax.Form{
			{Usage: "block NODES bus|client", Meaning: say.New("Put a firewall in front of one of the nodes' ports.")},
		}},
		natVerb(),
		{name: "latency", parse: parseLatency, forms: []syntax.Form{
			{Usage: "latency TIME [NODES [[->] NODES]]", Meaning: say.New("Delay every packet, those of some nodes, or those between some. \"latency 0\" removes the delays.")},
		}},
		{name: "bandwidth", parse: parseBandwidth, forms: []syntax.Form{
			{Usage: "bandwidth RATE [NODES [[->] NODES]]", Meaning: say.New("Limit each connection to so many bytes a second, such as 100kb: everywhere, for some nodes, or between some. \"bandwidth off\" lifts the limits.")},
		}},
		{name: "heal", parse: parseHeal, forms: []syntax.Form{
			{Usage: "heal", Meaning: say.New("End every partition, cut, block, delay and bandwidth limit.")},
			{Usage: "heal NODES [NODES]", Meaning: say.New("End the cuts, blocks, delays and bandwidth limits of some nodes, or between some.")},
		}},
	}
}

func parsePartition(p *syntax.Parser) driver.Action {
	groups := [][]string{p.Names()}
	for p.Accept("|") {
		p.Offer("rest")
		groups = append(groups, p.Names())
	}
	if len(groups) == 1 {
		groups = append(groups, []string{"rest"})
	}
	return func(j *driver.Job) error { return j.Network.Partition(groups) }
}

// readSpan reads [NODES [[->] NODES]].
func readSpan(p *syntax.Parser) (s fleet.Span) {
	isName := func() bool {
		p.Offer(syntax.AnyName)
		return !p.AtEnd() && p.Peek() != "bus" && p.Peek() != "client" && p.Peek()[0] != '#'
	}
	if isName() {
		s.From = p.Names()
		if s.OneWay = p.Accept("->"); s.OneWay || isName() {
			s.To = p.Names()
		}
	}
	return s
}

func portNamed(port string) say.Message {
	if port == "bus" {
		return say.New("bus port")
	}
	return say.New("client port")
}

func parseCut(p *syntax.Parser) driver.Action {
	s := readSpan(p)
	if s.To == nil {
		p.Missing(say.New("an end of the link"))
	}
	port := p.Optional(say.New("port##kind"), "bus", "client")
	text := say.New("link cut %v", s.Says())
	if port != "" {
		text = say.New("%v, on the %v only", text, portNamed(port))
	}
	return func(j *driver.Job) error {
		return j.Network.AddLinks(s, fleet.Link{Port: port}, event.Partitioned, text)
	}
}

func parseBlock(p *syntax.Parser) driver.Action {
	names, port := p.Names(), p.Choose(say.New("port##kind"), "bus", "client")
	return func(j *driver.Job) error {
		if _, err := j.Members.LookupAll(names); err != nil {
			return err
		}
		return j.Network.AddLinks(fleet.Span{To: names}, fleet.Link{Port: port}, event.Partitioned, say.New("a firewall blocks the %v of %v", portNamed(port), say.List(names)))
	}
}

func parseLatency(p *syntax.Parser) driver.Action {
	delay, s := p.Duration(), readSpan(p)
	return func(j *driver.Job) error {
		if delay == 0 {
			return j.Network.Mend(s, func(l fleet.Link) bool { return l.Delay != 0 }, say.New("no more delay %v", s.Says()))
		}
		return j.Network.AddLinks(s, fleet.Link{Delay: delay}, event.Delayed, say.New("packets take %v longer %v", delay, s.Says()))
	}
}

func parseBandwidth(p *syntax.Parser) driver.Action {
	if p.Accept("off") {
		s := readSpan(p)
		return func(j *driver.Job) error {
			return j.Network.Mend(s, func(l fleet.Link) bool { return l.BytesPerSecond != 0 }, say.New("no more bandwidth limit %v", s.Says()))
		}
	}
	rate, s := p.Rate(), readSpan(p)
	return func(j *driver.Job) error {
		return j.Network.AddLinks(s, fleet.Link{BytesPerSecond: rate}, event.Delayed, say.New("each connection carries at most %s %v", syntax.RateText(rate), s.Says()))
	}
}

func parseHeal(p *syntax.Parser) driver.Action {
	s := readSpan(p)
	return func(j *driver.Job) error {
		if s.From != nil {
			return j.Network.Mend(s, func(fleet.Link) bool { return true }, say.New("links mended %v", s.Says()))
		}
		j.Network.Heal()
		return nil
	}
}
