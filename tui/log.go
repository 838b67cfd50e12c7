package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

const keptEvents = 3000

// storyKinds are the details without which the story has gaps.
var storyKinds = []string{
	"pfail", "vote", "vote-denied", "election-planned", "manual-failover", "sdown", "switch-master", "request-failed", "traffic-recovered",
	"progress", "full-sync", "partial-sync",
}

// logPane is the events, with the console's conversation among them.
type logPane struct {
	events             []lab.Event
	lastID, generation int
	details            bool
	filter             string
	// focused gives it the arrow keys, to move the cursor: an event's id.
	focused bool
	cursor  int
	// scroll is how many lines it has been moved back from its end.
	scroll int
}

func (l *logPane) follow(from *lab.Lab, generation int) {
	if generation != l.generation {
		*l = logPane{generation: generation, details: l.details, filter: l.filter}
	}
	if l.events = append(l.events, from.Events(l.lastID)...); len(l.events) > 0 {
		l.lastID = l.events[len(l.events)-1].ID
	}
	if len(l.events) > 2*keptEvents {
		old := l.events[:len(l.events)-keptEvents/2]
		story := slices.DeleteFunc(slices.Clone(old), func(e lab.Event) bool { return !e.Notable && !e.Console })
		l.events = append(story[max(0, len(story)-keptEvents/2):], l.events[len(old):]...)
	}
}

func (l *logPane) shows(e *lab.Event) bool {
	if l.filter != "" {
		return strings.Contains(strings.ToLower(e.Kind+" "+e.Text), strings.ToLower(l.filter))
	}
	return l.details || e.Notable || e.Console || slices.Contains(storyKinds, e.Kind)
}

func (l *logPane) lastIsLong() bool {
	for _, e := range slices.Backward(l.events) {
		if e.Console {
			return strings.Count(e.Text, "\n") > 3
		}
	}
	return false
}

// move takes the cursor to the next event that is shown, or the one before.
func (l *logPane) move(by int) {
	at := slices.IndexFunc(l.events, func(e lab.Event) bool { return e.ID == l.cursor })
	if at < 0 {
		at, by = len(l.events), -1
	}
	for at += by; 0 <= at && at < len(l.events); at += by {
		if l.shows(&l.events[at]) {
			l.cursor = l.events[at].ID
			return
		}
	}
}

func (m *model) browseLog() {
	m.log.focused, m.log.cursor = true, 0
	m.log.move(-1)
	for _, e := range m.log.events {
		if e.Notable && m.log.shows(&e) {
			m.log.cursor = e.ID
		}
	}
}

func (m *model) eventLines(e *lab.Event, width int) []canvas.Line {
	t := &m.theme
	stamp, look, text := span{Style: t.dim, Text: fmt.Sprintf("%7s ", clock(float64(e.TimeMs)))}, t.tone(e.Tone), e.Text
	if width < 56 {
		stamp.Text = " "
	}
	switch {
	case e.Kind == "statement":
		look, text = t.accent, "▸ "+text
	case e.Notable:
		look = look.Strong()
	case !e.Console && e.Tone == "neutral":
		look = t.dim
	}
	if m.log.focused && e.ID == m.log.cursor {
		stamp.Style, look = t.accent.Inverted(), look.Inverted()
	}
	lines := canvas.Wrap(width, len(stamp.Text), stamp, span{Style: look, Text: text})
	for i := range lines {
		id := e.ID
		lines[i].Click = func() { m.explain(m.lab.WhyEvent(id)) }
	}
	return lines
}

func (m *model) drawLog(a area) {
	l, title := &m.log, "Log"
	if l.filter != "" {
		title += ": only " + l.filter
	} else if l.details {
		title += ", in detail"
	}
	if l.scroll > 0 {
		title += " (scrolled back)"
	}
	a = m.titled(a, title)
	// Lines are made from the end, and only as many as are needed.
	var lines []canvas.Line
	reached, cursorEnd := !l.focused, 0
	for i := len(l.events) - 1; i >= 0 && (!reached || len(lines) < max(l.scroll, cursorEnd)+a.H); i-- {
		if e := &l.events[i]; l.shows(e) {
			if l.focused && e.ID == l.cursor {
				reached, cursorEnd = true, max(len(lines)-a.H/3, 0)
			}
			own := m.eventLines(e, a.W)
			slices.Reverse(own)
			lines = append(lines, own...)
		}
	}
	slices.Reverse(lines)
	l.scroll = max(min(l.scroll, len(lines)-a.H), 0)
	a.Lines(lines, len(lines)-a.H-max(l.scroll, cursorEnd))
}
