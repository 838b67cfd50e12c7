package tui

import (
	"math"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

// exchange is the last statement and what has answered it, if it came after an event.
func (l *logPane) exchange(after int) (events []lab.Event) {
	for _, e := range slices.Backward(l.events) {
		if e.ID <= after {
			break
		}
		if e.Console {
			events = append(events, e)
		}
		if e.Kind == "statement" {
			break
		}
	}
	slices.Reverse(events)
	return events
}

func (m *model) dismissAnswer() { m.notice, m.log.answered = notice{}, math.MaxInt }

// answer is the notice, and the reply to what was last typed.
func (m *model) answer(width int) []line {
	t, s := &m.theme, sheet{width: width}
	if m.notice.text != "" {
		s.add("", t.Tone(m.notice.tone).Of(m.notice.text))
	}
	for _, e := range m.log.exchange(m.log.answered) {
		// The stage shows these.
		if e.Kind == "statement" || e.Kind == "redirect" {
			continue
		}
		lead := t.Dim.Of("← ")
		for text := range strings.SplitSeq(e.Text, "\n") {
			s.add(lead, t.Tone(e.Tone).Of(text))
			lead = "  "
		}
	}
	return s.lines
}

func (m *model) drawAnswer(a area, lines []line) {
	for y, l := range lines[:min(len(lines), a.H)] {
		a.Put(0, y, l.text)
	}
	if len(lines) > a.H {
		a.Right(a.H-1, " "+m.theme.Accent.Strong().Inverted().Of(" "+m.tr("ctrl+o: all %v", say.Count(len(lines), "line"))+" "))
		a.OnClick(func(int, int) { m.readAnswer() })
	}
}

func (m *model) readAnswer() {
	p := &popup{title: m.tr("Reply")}
	if m.notice.text != "" {
		p.items = append(p.items, item{text: m.theme.Tone(m.notice.tone).Of(m.notice.text)})
	}
	for _, e := range m.log.exchange(0) {
		for text := range strings.SplitSeq(e.Text, "\n") {
			p.items = append(p.items, item{text: m.eventInk(&e).Of(text)})
		}
	}
	m.open(p)
}
