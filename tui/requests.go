package tui

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

func (m *model) drawRequests(a area) {
	requests := m.lab.Requests(8)
	if len(requests) == 0 {
		m.note(a, `No request yet. Press : and type a command, such as "GET user:1". "client d dummy" makes a client without a slot cache.`)
		return
	}
	// Typed ones come first, or the traffic would sweep them away at once.
	slices.Reverse(requests)
	slices.SortStableFunc(requests, func(a, b lab.Request) int { return map[bool]int{true: 1}[b.Typed] - map[bool]int{true: 1}[a.Typed] })
	t := &m.theme
	var lines []canvas.Line
	for _, q := range requests {
		about := fmt.Sprintf("  %s, %s", q.Client, q.ClientKind)
		if q.Slot >= 0 {
			about += fmt.Sprint(", slot ", q.Slot)
		}
		lines = append(lines, canvas.Line{Spans: []span{{Style: t.plain.Strong(), Text: q.Command}, {Style: t.dim, Text: about}}})
		for i, hop := range q.Hops {
			lines = append(lines, canvas.Wrap(a.W, 5, m.hopSpans(i, hop, q.Command)...)...)
		}
	}
	m.paneScroll = a.Lines(lines, m.paneScroll)
}

func (m *model) hopSpans(i int, hop lab.Hop, command string) []span {
	t := &m.theme
	node, how := t.plain, ""
	if n := m.node(hop.Node); n != nil {
		node = t.hue(n.Hue)
	}
	switch {
	case hop.Sent != command:
		how = " " + hop.Sent
	case hop.Cached && hop.Outcome == "moved":
		how = " from a stale cache"
	case hop.Cached:
		how = " from its cache"
	}
	look := map[string]style{"reply": t.good, "moved": t.warn, "ask": t.warn, "tryagain": t.warn, "error": t.bad, "silence": t.bad}[hop.Outcome]
	return []span{{Style: t.dim, Text: fmt.Sprintf(" %d → ", i+1)}, {Style: node.Strong(), Text: hop.Node}, {Style: t.dim, Text: how + " ← "}, {Style: look, Text: hop.Text}}
}
