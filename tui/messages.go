package tui

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

const keptMessages = 300

// wire holds the latest messages that the engine has sent.
type wire struct {
	messages           []lab.Message
	lastID, generation int
}

func (w *wire) follow(l *lab.Lab, clock lab.Clock) {
	if clock.Generation != w.generation {
		*w = wire{generation: clock.Generation}
	}
	for _, message := range l.Messages(w.lastID, 40) {
		w.messages, w.lastID = append(w.messages, message), message.ID
	}
	// Routine ones go first, so that a vote can still be looked at a while later.
	if len(w.messages) > keptMessages {
		old := w.messages[:len(w.messages)-keptMessages/2]
		notable := slices.DeleteFunc(slices.Clone(old), func(m lab.Message) bool { return m.Routine })
		w.messages = append(notable[max(0, len(notable)-keptMessages/4):], w.messages[len(old):]...)
	}
}

// messageMark stands for a type of message, in the mesh and in the list.
func (m *model) messageMark(kind string) string {
	switch t := &m.theme; kind {
	case "ping":
		return t.Dim.Of("•")
	case "pong":
		return t.Dim.Of("◦")
	case "replication", "ack":
		return t.Accent.Of("∙")
	case "fail", "error":
		return t.Bad.Inverted().Of("F")
	case "vote-request":
		return t.Warn.Inverted().Of("?")
	case "vote":
		return t.Good.Inverted().Of("V")
	case "update":
		return t.Warn.Inverted().Of("U")
	case "meet", "manual-start":
		return t.Accent.Inverted().Of("M")
	case "publish", "shard-publish":
		return t.Accent.Inverted().Of("P")
	default:
		return t.Dim.Of("·")
	}
}

// betweenNodes lists the latest messages that nodes sent each other, newest first.
func (m *model) betweenNodes(most int) (lines []line) {
	t := &m.theme
	for _, message := range slices.Backward(m.wire.messages) {
		if len(lines) < most && m.node(message.From) != nil && m.node(message.To) != nil {
			text := t.Dim.Of(fmt.Sprintf("%8s ", clock(message.SentMs))) + m.messageMark(message.Type) +
				t.Plain.Of(fmt.Sprintf(" %-4s→ %-4s %s%d B  ", message.From, message.To, paint.Pad(m.labelOf(messageTypes, message.Type), 13), message.Bytes))
			if message.ArrivesMs == 0 {
				text += t.Bad.Of(m.tr("held by a cut"))
			}
			lines = append(lines, line{text, func() { m.inspectMessage(message.ID) }})
		}
	}
	return lines
}

func (m *model) drawMessages(a area) {
	if m.view.Mode == lab.Attached {
		m.note(a, m.tr("That cannot be seen from outside a cluster."))
		return
	}
	m.paneScroll.show(a, m.betweenNodes(max(m.paneScroll.offset, 0)+a.H))
}

func (m *model) listMessages() {
	p := &popup{title: m.tr("Messages, newest first")}
	for _, l := range m.betweenNodes(keptMessages) {
		p.items = append(p.items, item{text: l.text, pick: l.click})
	}
	m.open(p)
}

func (m *model) inspectMessage(id int) {
	message, err := m.lab.InspectMessage(id)
	if err != nil {
		m.report(err)
		return
	}
	p := &popup{title: m.tr("%s from %s to %s, at %s", m.labelOf(messageTypes, message.Type), message.From, message.To, clock(message.SentMs))}
	for _, field := range message.Fields {
		p.items = append(p.items, item{lead: m.theme.Dim.Of(paint.Pad(field[0], 16) + " "), text: paint.Safe(field[1])})
	}
	m.open(p)
}
