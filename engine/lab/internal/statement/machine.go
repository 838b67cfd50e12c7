package statement

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// machineVerbs are what an operator finds out by logging in to one node's machine.
func machineVerbs() []*verb {
	return []*verb{
		{name: "log", parse: parseLog, passive: true, forms: []syntax.Form{
			{Usage: "log NODE [LINES]", Meaning: say.New("Show the end of a node's own log. It holds only what that node knew.")},
		}},
		{name: "ps", parse: asking(processOf), passive: true, forms: []syntax.Form{{Usage: "ps NODE", Meaning: say.New("See whether its process is running.")}}},
		{name: "df", parse: asking(diskOf), passive: true, forms: []syntax.Form{{Usage: "df NODE", Meaning: say.New("See whether its disk has room.")}}},
		{name: "firewall", parse: parseFirewall, forms: []syntax.Form{
			{Usage: "firewall NODE", Meaning: say.New("List the rules of its firewall.")},
			{Usage: "firewall NODE allow PORT", Meaning: say.New("Lift the rules that close one port.")},
		}},
	}
}

func onMachine(name string, do func(*driver.Job, *fleet.Member) error) driver.Action {
	return func(j *driver.Job) error {
		m, err := j.Members.Lookup(name)
		switch {
		case err != nil:
			return err
		case m.Destroyed:
			j.Answer(fleet.Gone(m))
			return nil
		}
		return do(j, m)
	}
}

func answering(name string, answer func(*fleet.Member) say.Message) driver.Action {
	return onMachine(name, func(j *driver.Job, m *fleet.Member) error {
		j.Answer(answer(m))
		return nil
	})
}

func asking(answer func(*fleet.Member) say.Message) func(*syntax.Parser) driver.Action {
	return func(p *syntax.Parser) driver.Action { return answering(p.Name(), answer) }
}

func processOf(m *fleet.Member) say.Message {
	switch m.State {
	case fleet.Running:
		return say.New("%s: the process is running, at %s", m.Name, m.Addr.String())
	case fleet.Frozen:
		return say.New("%s: the process is there, in state T (stopped by a signal)", m.Name)
	case fleet.Killed:
		return say.New("%s: there is no such process", m.Name)
	}
	return say.New("%s: its machine cannot be looked at from here", m.Name)
}

func diskOf(m *fleet.Member) say.Message {
	if m.DiskFull() {
		return say.New("%s: no space is left on the disk", m.Name)
	}
	return say.New("%s: the disk has room", m.Name)
}

func parseLog(p *syntax.Parser) driver.Action {
	name, most := p.Name(), 12
	if p.NextIsNumber() {
		most = p.Number(say.New("the number of lines"), 1, 1000)
	}
	return onMachine(name, func(j *driver.Job, m *fleet.Member) error {
		var lines []say.Message
		for _, e := range j.Log.All() {
			switch {
			case e.Node != m.Name:
			case e.Own || e.Kind == event.Stopped.Name:
				lines = append(lines, say.New("%s  %v", syntax.Clock(e.At), syntax.Printable(say.Errorf("%v", e.Says))))
			case e.Kind == event.Restarted.Name:
				// A process knows that it has started, and not what was done to it before.
				lines = append(lines, say.New("%s  %v", syntax.Clock(e.At), say.New("%s is starting", m.Name)))
			}
		}
		if len(lines) == 0 {
			lines = append(lines, say.New("%s has logged nothing of note", m.Name))
		}
		j.Answer(syntax.Lines(lines[max(0, len(lines)-most):]))
		return nil
	})
}

func rulesOf(m *fleet.Member) say.Message {
	var lines []say.Message
	for _, rule := range m.Firewall() {
		line := "DROP tcp"
		if rule.From != "" {
			line += " from " + rule.From
		}
		if rule.Port != 0 {
			line += " dpt:" + strconv.Itoa(rule.Port)
		}
		lines = append(lines, say.Plain(line))
	}
	if len(lines) == 0 {
		return say.New("%s: the firewall has no rules", m.Name)
	}
	return syntax.Lines(lines)
}

func parseFirewall(p *syntax.Parser) driver.Action {
	name := p.Name()
	if p.Optional(say.New("word##kind"), "allow") == "" {
		return answering(name, rulesOf)
	}
	word := p.Word(say.New("a port"))
	return onMachine(name, func(j *driver.Job, m *fleet.Member) error {
		expanded, err := j.Members.Expand(word)
		if err != nil {
			return err
		}
		port, err := strconv.Atoi(expanded)
		if err != nil {
			return syntax.Mistakef("a port is a number, such as %d", m.Addr.Port)
		}
		if !m.Allow(port) {
			j.Answer(say.New("%s: no rule closes port %d", m.Name, port))
		}
		return nil
	})
}
