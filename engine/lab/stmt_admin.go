package lab

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/slot"
)

func adminVerbs() []*verb {
	return []*verb{
		createVerb, addVerb, removeVerb, failoverVerb,
		{name: "reshard", parse: parseReshard, forms: []form{
			{"reshard COUNT [from NODES] to NODE [pace=TIME] [batch=KEYS]", "Move slots and their keys to a master. With a pace they go one by one, with that pause for each batch of keys."},
			{"reshard slots LIST to NODE [pace=TIME] [batch=KEYS]", "Move the slots in a list such as 0-99,5061."},
		}},
		{name: "rebalance", parse: parseRebalance, forms: []form{
			{"rebalance [drain NODES] [pace=TIME] [batch=KEYS]", "Give each master an even share of the slots, and the drained ones none."},
		}},
		{name: "check", parse: func(*parser) action { return check }, forms: []form{
			{"check", "Ask every node, and report slots that are half moved, unowned or disputed."},
		}},
		{name: "fix", parse: parseFix, forms: []form{
			{"fix [force]", "Finish half-moved slots and assign unowned ones. With force, also take the slots of dead masters, whose keys are lost."},
		}},
		{name: "interrupt", parse: func(*parser) action { return interrupt }, forms: []form{
			{"interrupt", "Stop the procedure under way where it stands, as Ctrl-C would."},
		}},
	}
}

func (p *parser) pace() (pace procedure.Pace) {
	for name, value, ok := p.option("pace", "batch"); ok; name, value, ok = p.option("pace", "batch") {
		if name == "pace" {
			pace.Pause = p.asDuration(value)
		} else {
			pace.Batch = p.asNumber(value, name, 1, maxKeys)
		}
	}
	return pace
}

// addrsOf is what a procedure calls the named nodes.
func (r *run) addrsOf(names []string) ([]string, error) {
	nodes, err := r.membersNamed(names)
	addrs := make([]string, len(nodes))
	for i, m := range nodes {
		addrs[i] = m.addr.String()
	}
	return addrs, err
}

func parseReshard(p *parser) action {
	var plan procedure.Resharding
	var from []string
	if p.accept("slots") {
		plan.Slots = p.asSlots(p.text("a list of slots"))
	} else if plan.Count = p.number("the number of slots", 1, slot.Count); p.accept("from") {
		from = p.names()
	}
	p.choose("word", "to")
	to := p.name()
	plan.Pace = p.pace()
	return func(j *job) error {
		plan := plan
		target, err := j.member(to)
		if err == nil {
			plan.To = target.addr.String()
			plan.From, err = j.addrsOf(from)
		}
		if err != nil {
			return err
		}
		return j.operate(func(o *procedure.Operator, seed host.Addr) (string, error) { return o.Reshard(seed, plan) })
	}
}

func parseRebalance(p *parser) action {
	var names []string
	if p.accept("drain") {
		names = p.names()
	}
	pace := p.pace()
	return func(j *job) error {
		drain, err := j.addrsOf(names)
		if err != nil {
			return err
		}
		return j.operate(func(o *procedure.Operator, seed host.Addr) (string, error) { return o.Rebalance(seed, drain, pace) })
	}
}

func parseFix(p *parser) action {
	force := p.optional("word", "force") != ""
	return func(j *job) error {
		return j.operate(func(o *procedure.Operator, seed host.Addr) (string, error) { return o.Fix(seed, force) })
	}
}

// check succeeds whatever it finds: a scenario states what it wants with expect.
func check(j *job) error {
	return j.operate(func(o *procedure.Operator, seed host.Addr) (string, error) {
		s, err := procedure.Take(o, seed)
		if err != nil {
			return "", err
		}
		lines := s.Summary()
		for _, problem := range s.Problems() {
			lines = append(lines, "problem: "+problem)
		}
		if len(s.Problems()) == 0 {
			lines = append(lines, "all slots have one owner, and all nodes agree")
		}
		j.answer(j.named(strings.Join(lines, "\n")))
		return "", nil
	})
}
