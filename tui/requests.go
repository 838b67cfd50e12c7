package tui

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
)

func (m *model) drawRequests(a area) {
	requests := m.lab.Requests(8)
	if len(requests) == 0 {
		m.note(a, m.tr("No request yet. Type a command, such as \"GET user:1\". \"client d dummy\" makes a client without a slot cache."))
		return
	}
	// Typed ones come first, or the traffic would sweep them away at once.
	slices.Reverse(requests)
	slices.SortStableFunc(requests, func(a, b lab.Request) int { return map[bool]int{true: 1}[b.Typed] - map[bool]int{true: 1}[a.Typed] })
	t, s := &m.theme, sheet{width: a.W}
	for _, q := range requests {
		about := fmt.Sprintf("  %s, %s", q.Client, m.labelOf(clientKinds, q.ClientKind))
		if q.Slot >= 0 {
			about += fmt.Sprint(", ", m.tr("slot##ruler"), " ", q.Slot)
		}
		s.add("", t.Plain.Strong().Of(q.Command)+t.Dim.Of(about))
		for i, hop := range q.Hops {
			s.add(t.Dim.Of(fmt.Sprintf(" %d → ", i+1)), m.hopText(hop, q.Command))
		}
	}
	m.paneScroll.show(a, s.lines)
}

func (m *model) hopText(hop lab.Hop, command string) string {
	t := &m.theme
	node, how := t.Plain, ""
	if n := m.node(hop.Node); n != nil {
		node = t.Hue(n.Hue)
	}
	switch {
	case hop.Sent != command:
		how = " " + hop.Sent
	case hop.Cached && hop.Outcome == "moved":
		how = " " + m.tr("from a stale cache")
	case hop.Cached:
		how = " " + m.tr("from its cache")
	}
	look := map[string]ink{"reply": t.Good, "moved": t.Warn, "ask": t.Warn, "tryagain": t.Warn, "error": t.Bad, "silence": t.Bad}[hop.Outcome]
	return node.Strong().Of(hop.Node) + t.Dim.Of(how+" ← ") + look.Of(hop.Text)
}
