package statement

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/condition"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

func askVerbs() []*verb {
	return []*verb{
		{name: "why", parse: parseWhy, passive: true, forms: []syntax.Form{
			{Usage: "why NODE", Meaning: say.New("Explain a node's present: why it is down, why it is not promoted, what it waits for.")},
			{Usage: "why CLIENT", Meaning: say.New("Explain what a client believes, what fails for it, and what could be changed.")},
			{Usage: "why [KIND [by NODE] [about NODE] | ID]", Meaning: say.New("Explain the error just received, or else the last notable event; or the last of a kind, or one by its id.")},
		}},
		{name: "where", parse: parseWhere, passive: true, forms: []syntax.Form{{Usage: "where KEY", Meaning: say.New("Show a key's hashed part, slot and owner, and whether it is moving or stranded.")}}},
		{name: "status", parse: func(*syntax.Parser) driver.Action { return tellStatus }, passive: true, forms: []syntax.Form{{Usage: "status", Meaning: say.New("List the nodes.")}}},
		{name: "cat", parse: parseCat, passive: true, forms: []syntax.Form{
			{Usage: "cat NODE redis.conf|nodes.conf", Meaning: say.New("Show the settings that a node starts with, or what it has saved about the cluster. It need not be running.")},
		}},
		{name: "help", parse: parseHelp, passive: true, forms: []syntax.Form{
			{Usage: "help [TOPIC]", Meaning: say.New("List the statements, or explain one, a Redis command, \"conditions\" or \"events\".")},
		}},
	}
}

func parseWhy(p *syntax.Parser) driver.Action {
	p.Offer(syntax.AnyName)
	p.Offer(condition.KindNames()...)
	var ask func(*fleet.Fleet) (explain.Explanation, error)
	switch {
	case p.AtEnd():
		ask = explain.WhyNow
	case p.NextIsNumber():
		id := p.Number(say.New("the id of an event"), 1, 1<<53)
		ask = func(f *fleet.Fleet) (explain.Explanation, error) { return explain.WhyEvent(f, id) }
	case syntax.NodeName.MatchString(p.Peek()):
		name := p.Name()
		ask = func(f *fleet.Fleet) (explain.Explanation, error) { return explain.WhyNode(f, name) }
	case syntax.PlainName.MatchString(strings.TrimSpace(p.Remaining())) && !slices.Contains(condition.KindNames(), p.Peek()):
		ask = whyClient(p.Name())
	default:
		ask = explain.WhyLast(condition.ReadEventFilter(p).Matches)
	}
	return func(j *driver.Job) error {
		x, err := ask(j.Fleet)
		if err == nil {
			j.Answer(x.Says())
		}
		return err
	}
}

// whyClient may have been given a misspelt kind of event. Only the run knows its clients.
func whyClient(name string) func(*fleet.Fleet) (explain.Explanation, error) {
	return func(f *fleet.Fleet) (explain.Explanation, error) {
		c, err := f.Clients.Known(name)
		if err != nil {
			return explain.Explanation{}, syntax.Unknown(say.New("client or kind of event##kind"), name, append(f.Clients.Names(), condition.KindNames()...))
		}
		return explain.WhyClient(f, c), nil
	}
}

func parseWhere(p *syntax.Parser) driver.Action {
	key := p.Text(say.New("a key"))
	return func(j *driver.Job) error {
		at := slot.Explain(key)
		j.Requests.Asked = key
		text := say.New("CRC16 of %s is %d, so %s", resp.Quote(at.Hashed()), at.CRC16, explain.OwnerPhrase(at.Slot, j.OwnerOf(at.Slot)))
		if at.Caveat != "" {
			text = syntax.Lines([]say.Message{text, say.New("note: %v", at.Says())})
		}
		j.Answer(explain.Whereabouts(j.Fleet, key, text).Says())
		return nil
	}
}

func tellStatus(j *driver.Job) error {
	_, summary := explain.Health(j.Fleet, j.Owners())
	lines := []say.Message{summary}
	for _, m := range j.Members.Where(func(m *fleet.Member) bool { return !m.Removed }) {
		lines = append(lines, say.New("%-4s %-16s %v %v %v", m.Name, resp.Printable(m.Addr.String()),
			syntax.Padded(m.State.Says(), 8), syntax.Padded(roleOf(j.Fleet, m), 20), say.Count(m.KeyCount(), "key")))
	}
	j.Answer(syntax.Lines(lines))
	return nil
}

func roleOf(f *fleet.Fleet, m *fleet.Member) say.Message {
	switch entry, master := m.Entry(), f.Members.MasterOf(m); {
	case m.Foreign:
		return say.New("in another cluster##role")
	case master != nil:
		return say.New("replica of %s##role", master.Name)
	case m.Role() == fleet.Replica:
		return say.New("replica##role")
	case m.Role() == fleet.Sentinel:
		return say.New("sentinel##role")
	case len(entry.Slots) > 0:
		return say.New("master, %v##role", say.Count(entry.SlotCount(), "slot"))
	}
	return say.New("master##role")
}
