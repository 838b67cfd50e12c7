package statement

import (
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

func adminVerbs() []*verb {
	return []*verb{
		createVerb, addVerb, removeVerb, failoverVerb,
		{name: "reshard", parse: parseReshard, forms: []syntax.Form{
			{Usage: "reshard COUNT [from NODES] to NODE [method=migrate|atomic] [pace=TIME] [batch=KEYS]", Meaning: say.New("Move slots and their keys to a master: key by key, or with the atomic method all at once. A pace is a pause for each batch of keys.")},
			{Usage: "reshard slots LIST to NODE [method=migrate|atomic] [pace=TIME] [batch=KEYS]", Meaning: say.New("Move the slots in a list such as 0-99,5061.")},
			{Usage: "reshard slots LIST to NODE hold", Meaning: say.New("Move only their keys, and leave the slots half moved until fix. Clients get ASK meanwhile.")},
		}},
		{name: "rebalance", parse: parseRebalance, forms: []syntax.Form{
			{Usage: "rebalance [drain NODES] [pace=TIME] [batch=KEYS]", Meaning: say.New("Give each master an even share of the slots, and the drained ones none.")},
		}},
		{name: "check", parse: func(*syntax.Parser) driver.Action { return check }, forms: []syntax.Form{
			{Usage: "check", Meaning: say.New("Ask every node, and report slots that are half moved, unowned or disputed.")},
		}},
		{name: "fix", parse: parseFix, forms: []syntax.Form{
			{Usage: "fix [force]", Meaning: say.New("Finish half-moved slots and assign unowned ones. With force, also take the slots of dead masters, whose keys are lost.")},
		}},
		{name: "interrupt", parse: parseInterrupt, forms: []syntax.Form{
			{Usage: "interrupt", Meaning: say.New("Stop the procedure under way where it stands, as Ctrl-C would.")},
			{Usage: "interrupt fill", Meaning: say.New("Stop the fill under way. The keys written so far stay.")},
		}},
	}
}

// readPace also reads method=, if it is given somewhere to put it.
func readPace(p *syntax.Parser, method *string) (pace procedure.Pace) {
	options := []string{"pace", "batch"}
	if method != nil {
		options = append(options, "method")
	}
	for name, value, ok := p.Option(options...); ok; name, value, ok = p.Option(options...) {
		switch name {
		case "pace":
			pace.Pause = p.AsDuration(value)
		case "batch":
			pace.Batch = p.AsNumber(value, say.Plain(name), 1, maxKeys)
		default:
			if *method = strings.ToLower(value); !slices.Contains(procedure.Methods, *method) {
				p.Fail(syntax.Unknown(say.New("method##kind"), value, procedure.Methods))
			}
		}
	}
	return pace
}

// addrsOf is what a procedure calls the named nodes.
func addrsOf(f *fleet.Fleet, names []string) ([]string, error) {
	nodes, err := f.Members.LookupAll(names)
	addrs := make([]string, len(nodes))
	for i, m := range nodes {
		addrs[i] = m.Advertised().String()
	}
	return addrs, err
}

func parseReshard(p *syntax.Parser) driver.Action {
	var plan procedure.Resharding
	var from []string
	if p.Accept("slots") {
		plan.Slots = p.AsSlots(p.Text(say.New("a list of slots")))
	} else if plan.Count = p.Number(say.New("the number of slots"), 1, slot.Count); p.Accept("from") {
		from = p.Names()
	}
	p.Choose(say.New("word##kind"), "to")
	to := p.Name()
	if plan.Hold = p.Accept("hold"); !plan.Hold {
		plan.Pace = readPace(p, &plan.Method)
	}
	return func(j *driver.Job) error {
		plan := plan
		target, err := j.Members.Lookup(to)
		if err == nil {
			plan.To = target.Advertised().String()
			plan.From, err = addrsOf(j.Fleet, from)
		}
		if err != nil {
			return err
		}
		return operate(j, func(o *procedure.Operator, seed host.Addr) (say.Message, error) {
			j.Cost = fleet.Cost{Counting: true}
			outcome, err := o.Reshard(seed, plan)
			// MOVED comes after a move. Whoever names a method wants to compare, and waits for it.
			if err == nil && plan.Method != "" && j.Traffic.On() {
				err = o.Sleep(500 * time.Millisecond)
			}
			j.Cost.Counting = false
			return withCost(j.Fleet, outcome), err
		})
	}
}

// withCost adds what a reshard meant for the traffic, so that two methods can be compared.
func withCost(f *fleet.Fleet, outcome say.Message) say.Message {
	c := f.Cost
	if c.Requests == 0 {
		return outcome
	}
	outcome = say.New("%v; in %v: %d MOVED, %d ASK, %d TRYAGAIN, %d failed", outcome, say.Count(c.Requests, "request"), c.Moved, c.Ask, c.TryAgain, c.Errors)
	if f.Polled() {
		return outcome
	}
	return say.New("%v; longest pause %v", outcome, procedure.Brief(c.Pause))
}

func parseRebalance(p *syntax.Parser) driver.Action {
	var names []string
	if p.Accept("drain") {
		names = p.Names()
	}
	pace := readPace(p, nil)
	return func(j *driver.Job) error {
		drain, err := addrsOf(j.Fleet, names)
		if err != nil {
			return err
		}
		return operate(j, func(o *procedure.Operator, seed host.Addr) (say.Message, error) {
			return o.Rebalance(seed, procedure.Draining(drain), pace)
		})
	}
}

func parseFix(p *syntax.Parser) driver.Action {
	force := p.Optional(say.New("word##kind"), "force") != ""
	return func(j *driver.Job) error {
		return operate(j, func(o *procedure.Operator, seed host.Addr) (say.Message, error) { return o.Fix(seed, force) })
	}
}

// check succeeds whatever it finds: a scenario states what it wants with expect.
func check(j *driver.Job) error {
	return operate(j, func(o *procedure.Operator, seed host.Addr) (say.Message, error) {
		s, err := procedure.Take(o, seed)
		if err != nil {
			return say.Message{}, err
		}
		problems, err := s.Check(o)
		if err != nil {
			return say.Message{}, err
		}
		lines := s.Summary()
		for _, problem := range problems {
			lines = append(lines, say.New("problem: %v", problem))
		}
		if len(problems) == 0 {
			lines = append(lines, say.New("all slots have one owner, and all nodes agree"))
		}
		j.Answer(j.Members.WithNames(syntax.Lines(lines)))
		return say.Message{}, nil
	})
}
