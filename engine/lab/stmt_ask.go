package lab

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

func askVerbs() []*verb {
	return []*verb{
		{name: "why", parse: parseWhy, passive: true, forms: []form{
			{"why NODE", "Explain a node's present: why it is down, why it is not promoted, what it waits for."},
			{"why [KIND [by NODE] [about NODE] | ID]", "Give the chain of causes of the last notable event, the last of a kind, or one by its id."},
		}},
		{name: "where", parse: parseWhere, passive: true, forms: []form{{"where KEY", "Show a key's hashed part, slot and owner."}}},
		{name: "status", parse: func(*parser) action { return tellStatus }, passive: true, forms: []form{{"status", "List the nodes."}}},
		{name: "help", parse: parseHelp, passive: true, forms: []form{
			{"help [TOPIC]", "List the statements, or explain one, a Redis command, \"conditions\" or \"events\"."},
		}},
	}
}

func parseWhy(p *parser) action {
	p.offer(anyName)
	p.offer(kindNames()...)
	var explain func(*run) (Explanation, error)
	switch {
	case p.atEnd():
		explain = whyLast(func(e *Event) bool { return e.Notable })
	case p.nextIsNumber():
		id := p.number("the id of an event", 1, 1<<53)
		explain = func(r *run) (Explanation, error) { return r.whyEvent(id) }
	case nodeName.MatchString(p.peek()):
		name := p.name()
		explain = func(r *run) (Explanation, error) { return r.whyNode(name) }
	default:
		explain = whyLast(p.eventFilter().matches)
	}
	return func(j *job) error {
		x, err := explain(j.run)
		if err == nil {
			j.answer(x.String())
		}
		return err
	}
}

func whyLast(matches func(*Event) bool) func(*run) (Explanation, error) {
	return func(r *run) (Explanation, error) {
		for _, e := range slices.Backward(r.log.events) {
			if matches(&e) {
				return r.whyEvent(e.ID)
			}
		}
		return Explanation{}, errors.New("no such event has happened")
	}
}

// Location is where a key belongs.
type Location struct {
	slot.Explanation
	// Owner is empty if the slot has none.
	Owner string `json:"owner"`
	Hue   int    `json:"hue"`
}

// Locate explains a key's slot, and names its owner.
func (l *Lab) Locate(key string) Location {
	defer l.lock()()
	return l.run.locate(key)
}

func (r *run) locate(key string) Location {
	at := Location{Explanation: slot.Explain(key), Hue: noHue}
	if owner := r.owners()[at.Slot]; owner != nil {
		at.Owner, at.Hue = owner.name, owner.hue
	}
	return at
}

func parseWhere(p *parser) action {
	key := p.text("a key")
	return func(j *job) error {
		at := j.locate(key)
		j.clients.asked = key
		text := fmt.Sprintf("CRC16 of %s is %d, so %s", resp.Quote(at.Hashed()), at.CRC16, ownerPhrase(at.Slot, j.members.byName[at.Owner]))
		if at.Caveat != "" {
			text += "\nnote: " + at.Caveat
		}
		j.answer(text)
		return nil
	}
}

func tellStatus(j *job) error {
	_, summary := j.health(j.owners())
	lines := []string{summary}
	for _, m := range j.members.where(func(m *member) bool { return !m.removed }) {
		role := "replica"
		if entry, master := m.entry(), j.masterOf(m); master != nil {
			role += " of " + master.name
		} else if role = string(m.role()); len(entry.Slots) > 0 {
			role += ", " + event.Count(entry.SlotCount(), "slot")
		}
		line := fmt.Sprintf("%-4s %-16s %-8s %-20s %s", m.name, resp.Printable(m.addr.String()), m.state, role, event.Count(m.keyCount(), "key"))
		lines = append(lines, line)
	}
	j.answer(strings.Join(lines, "\n"))
	return nil
}
