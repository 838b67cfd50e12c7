package tui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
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
	// answered is the event after which replies are shown at the prompt.
	answered int
	// focused gives it the arrow keys, to move the cursor: an event's id.
	focused bool
	cursor  int
	// back is how many lines it has been scrolled from its end.
	back int
	// folded is kept for as long as what it was made from stays the same.
	folded     []lab.Line
	foldedFrom foldKey
}

type foldKey struct {
	lastID  int
	details bool
	filter  string
}

// forget has the events read again.
func (l *logPane) forget() { l.events, l.lastID, l.foldedFrom = nil, 0, foldKey{lastID: -1} }

func (l *logPane) follow(from *lab.Lab, generation int) {
	if generation != l.generation {
		*l = logPane{generation: generation, details: l.details, filter: l.filter, answered: math.MaxInt}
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

func (l *logPane) shows(e lab.Event) bool {
	if l.filter != "" {
		return strings.Contains(strings.ToLower(e.Kind+" "+e.Text), strings.ToLower(l.filter))
	}
	return l.details || e.Notable || e.Console || slices.Contains(storyKinds, e.Kind)
}

// logLines folds repeats, unless the user has asked for details or for some in particular.
func (m *model) logLines() []lab.Line {
	l := &m.log
	if from := (foldKey{l.lastID, l.details, l.filter}); from != l.foldedFrom {
		var shown []lab.Event
		for _, e := range l.events {
			if l.shows(e) {
				shown = append(shown, e)
			}
		}
		if l.folded, l.foldedFrom = nil, from; !l.details && l.filter == "" {
			l.folded, shown = m.lab.Fold(shown), nil
		}
		for _, e := range shown {
			l.folded = append(l.folded, lab.Line{Event: e})
		}
	}
	return l.folded
}

func (m *model) moveInLog(by int) {
	lines := m.logLines()
	at := slices.IndexFunc(lines, func(l lab.Line) bool { return l.ID == m.log.cursor })
	if at < 0 {
		at, by = len(lines), -1
	}
	if at += by; 0 <= at && at < len(lines) {
		m.log.cursor = lines[at].ID
	}
}

func (m *model) browseLog() {
	m.showPane(logPaneID)
	m.log.focused, m.log.cursor = true, 0
	m.moveInLog(-1)
	for _, l := range m.logLines() {
		if l.Notable {
			m.log.cursor = l.ID
		}
	}
}

func (m *model) logBindings() []binding {
	return []binding{
		bind("enter w", m.tr("why"), "", func() { m.explain(m.lab.WhyEvent(m.log.cursor)) }),
		bind("up", m.tr("earlier"), "", func() { m.moveInLog(-1) }), bind("down", m.tr("later"), "", func() { m.moveInLog(1) }),
		bind("d", m.tr("details"), "", func() { m.log.details = !m.log.details }), bind("esc e q", m.tr("close"), "", func() { m.showPane(stagePane) }),
		bind(":", "", "", func() { m.openInput(typing, "") }), bind("space", "", "", m.togglePause), bind("?", "", "", m.listKeys),
	}
}

func (m *model) eventInk(e *lab.Event) ink {
	switch t := &m.theme; {
	case e.Kind == "statement":
		return t.Accent
	case e.Notable:
		return t.Tone(e.Tone).Strong()
	case !e.Console && e.Tone == "neutral":
		return t.Dim
	default:
		return t.Tone(e.Tone)
	}
}

func (m *model) eventLines(e *lab.Event, width int) []line {
	stamp, look := m.theme.Dim, m.eventInk(e)
	if m.log.focused && e.ID == m.log.cursor {
		stamp, look = m.theme.Accent.Inverted(), look.Inverted()
	}
	s, id, time := sheet{width: width}, e.ID, fmt.Sprintf("%7s ", clock(float64(e.TimeMs)))
	lead := stamp.Of(time)
	for text := range strings.SplitSeq(when(e.Kind == "statement", "▸ ")+e.Text, "\n") {
		s.addButton(lead, look.Of(text), func() { m.explain(m.lab.WhyEvent(id)) })
		lead = strings.Repeat(" ", len(time))
	}
	return s.lines
}

func (m *model) drawLog(a area) {
	l, events := &m.log, m.logLines()
	// Lines are made from the end, and only as many as are needed.
	var lines []line
	reached, cursorEnd := !l.focused, 0
	for i := len(events) - 1; i >= 0 && (!reached || len(lines) < max(l.back, cursorEnd)+a.H); i-- {
		if l.focused && events[i].ID == l.cursor {
			reached, cursorEnd = true, max(len(lines)-a.H/3, 0)
		}
		own := m.eventLines(&events[i].Event, a.W)
		slices.Reverse(own)
		lines = append(lines, own...)
	}
	slices.Reverse(lines)
	l.back = max(min(l.back, len(lines)-a.H), 0)
	(&scroller{offset: len(lines) - a.H - max(l.back, cursorEnd)}).show(a, lines)
	switch mark := m.theme.Accent.Inverted(); {
	case l.back > 0:
		a.Right(a.H-1, mark.Of(" ↓ "+m.tr("more")+" "))
	case l.filter != "":
		a.Right(0, mark.Of(" "+m.tr("only %s", l.filter)+" "))
	case l.details:
		a.Right(0, mark.Of(" "+m.tr("details")+" "))
	}
}
