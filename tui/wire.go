package tui

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

const (
	keptMessages = 300
	// flightMs is how long a message is on screen. A real one takes a fraction
	// of a millisecond, which nobody could see.
	flightMs = 450
)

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

// progress is from 0 to 1 while a message is on its way.
func progress(message *lab.Message, clock lab.Clock) float64 {
	return (clock.NowMs - message.SentMs) / max(message.ArrivesMs-message.SentMs, flightMs*clock.Speed)
}

// senders gives the type of what each node is sending to another.
func (w *wire) senders(clock lab.Clock) map[string]string {
	types := map[string]string{}
	for i := range w.messages {
		if m := &w.messages[i]; progress(m, clock) < 1 && (!m.Routine || m.Type == "ping" && types[m.From] == "") {
			types[m.From] = m.Type
		}
	}
	return types
}

// port is where a card meets the gap between the rows.
type port struct{ x, y int }

func (m *model) drawWire(gap area, ports map[string]port) {
	if gap.H == 0 {
		return
	}
	// The telling ones are drawn last, on top.
	for _, routine := range []bool{true, false} {
		for i := range m.wire.messages {
			message := &m.wire.messages[i]
			from, fromNode := ports[message.From]
			to, toNode := ports[message.To]
			done := progress(message, m.view.Clock)
			if message.Routine != routine || !fromNode || !toNode || done >= 1 {
				continue
			}
			glyph, look := m.theme.message(message.Type)
			if message.ArrivesMs == 0 && done > 0.4 {
				done, glyph, look = 0.4, '✕', m.theme.bad
			}
			x, y := along(from, to, message.ID%gap.H, done)
			gap.Put(x, y, look, glyph)
			gap.Sub(x, y, 1, 1).OnClick(func(int, int) { m.inspectMessage(message.ID) })
		}
	}
}

// along walks from one port to a lane, along it, and to the other port.
func along(from, to port, lane int, done float64) (x, y int) {
	distance := func(a, b int) int { return max(a-b, b-a) }
	steps := int(done * float64(distance(from.y, lane)+distance(from.x, to.x)+distance(lane, to.y)+1))
	walk := func(at, goal int) int {
		step := min(steps, distance(at, goal))
		if steps -= step; goal < at {
			return at - step
		}
		return at + step
	}
	y = walk(from.y, lane)
	x = walk(from.x, to.x)
	return x, walk(y, to.y)
}

func (m *model) messageLine(message lab.Message) []span {
	glyph, look := m.theme.message(message.Type)
	fate := ""
	if message.ArrivesMs == 0 {
		fate = "  held by a cut"
	}
	return []span{
		{Style: m.theme.dim, Text: fmt.Sprintf("%8s ", clock(message.SentMs))}, {Style: look, Text: string(glyph)},
		{Text: fmt.Sprintf(" %-4s→ %-4s %-13s", message.From, message.To, message.Type)},
		{Style: m.theme.dim, Text: fmt.Sprint(message.Bytes, " B")}, {Style: m.theme.bad, Text: fate},
	}
}

// betweenNodes lists the latest messages that nodes sent each other, newest first.
func (m *model) betweenNodes() (list []lab.Message) {
	for _, message := range slices.Backward(m.wire.messages) {
		if m.node(message.From) != nil && m.node(message.To) != nil {
			list = append(list, message)
		}
	}
	return list
}

func (m *model) drawMessages(a area) {
	if m.view.Mode == lab.Attached {
		m.note(a, "The messages of an attached cluster cannot be seen from outside.")
		return
	}
	var lines []canvas.Line
	for _, message := range m.betweenNodes() {
		lines = append(lines, canvas.Line{Spans: m.messageLine(message), Click: func() { m.inspectMessage(message.ID) }})
	}
	m.paneScroll = a.Lines(lines, m.paneScroll)
}

func (m *model) listMessages() {
	p := &popup{title: "Messages, newest first"}
	for _, message := range m.betweenNodes() {
		p.items = append(p.items, item{text: m.messageLine(message), pick: func() { m.inspectMessage(message.ID) }})
	}
	m.open(p)
}

func (m *model) inspectMessage(id int) {
	message, err := m.lab.InspectMessage(id)
	if err != nil {
		m.report(err)
		return
	}
	p := &popup{title: fmt.Sprintf("%s from %s to %s, at %s", message.Type, message.From, message.To, clock(message.SentMs))}
	for _, field := range message.Fields {
		p.items = append(p.items, item{text: []span{{Style: m.theme.dim, Text: fmt.Sprintf("%-16s ", field[0])}, {Text: field[1]}}, indent: 17})
	}
	m.open(p)
}
