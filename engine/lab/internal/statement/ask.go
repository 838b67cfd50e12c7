package statement

import (
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/condition"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/slot"
)

func askVerbs() []*verb {
	return []*verb{
		{name: "why", parse: parseWhy, passive: true, forms: []syntax.Form{
			{Usage: "why NODE", Meaning: "Explain a node's present: why it is down, why it is not promoted, what it waits for."},
			{Usage: "why [KIND [by NODE] [about NODE] | ID]", Meaning: "Give the chain of causes of the last notable event, the last of a kind, or one by its id."},
		}},
		{name: "where", parse: parseWhere, passive: true, forms: []syntax.Form{{Usage: "where KEY", Meaning: "Show a key's hashed part, slot and owner."}}},
		{name: "status", parse: func(*syntax.Parser) driver.Action { return tellStatus }, passive: true, forms: []syntax.Form{{Usage: "status", Meaning: "List the nodes."}}},
		{name: "help", parse: parseHelp, passive: true, forms: []syntax.Form{
			{Usage: "help [TOPIC]", Meaning: "List the statements, or explain one, a Redis command, \"conditions\" or \"events\"."},
		}},
	}
}

func parseWhy(p *syntax.Parser) driver.Action {
	p.Offer(syntax.AnyName)
	p.Offer(condition.KindNames()...)
	var ask func(*fleet.Fleet) (explain.Explanation, error)
	switch {
	case p.AtEnd():
		ask = explain.WhyLast(func(e *record.Event) bool { return e.Notable })
	case p.NextIsNumber():
		id := p.Number("the id of an event", 1, 1<<53)
		ask = func(f *fleet.Fleet) (explain.Explanation, error) { return explain.WhyEvent(f, id) }
	case syntax.NodeName.MatchString(p.Peek()):
		name := p.Name()
		ask = func(f *fleet.Fleet) (explain.Explanation, error) { return explain.WhyNode(f, name) }
	default:
		ask = explain.WhyLast(condition.ReadEventFilter(p).Matches)
	}
	return func(j *driver.Job) error {
		x, err := ask(j.Fleet)
		if err == nil {
			j.Answer(x.String())
		}
		return err
	}
}

func parseWhere(p *syntax.Parser) driver.Action {
	key := p.Text("a key")
	return func(j *driver.Job) error {
		at := slot.Explain(key)
		j.Requests.Asked = key
		text := fmt.Sprintf("CRC16 of %s is %d, so %s", resp.Quote(at.Hashed()), at.CRC16, explain.OwnerPhrase(at.Slot, j.OwnerOf(at.Slot)))
		if at.Caveat != "" {
			text += "\nnote: " + at.Caveat
		}
		j.Answer(text)
		return nil
	}
}

func tellStatus(j *driver.Job) error {
	_, summary := explain.Health(j.Fleet, j.Owners())
	lines := []string{summary}
	for _, m := range j.Members.Where(func(m *fleet.Member) bool { return !m.Removed }) {
		role := "replica"
		if entry, master := m.Entry(), j.Members.MasterOf(m); master != nil {
			role += " of " + master.Name
		} else if role = string(m.Role()); len(entry.Slots) > 0 {
			role += ", " + event.Count(entry.SlotCount(), "slot")
		}
		line := fmt.Sprintf("%-4s %-16s %-8s %-20s %s", m.Name, resp.Printable(m.Addr.String()), m.State, role, event.Count(m.KeyCount(), "key"))
		lines = append(lines, line)
	}
	j.Answer(strings.Join(lines, "\n"))
	return nil
}
