package tui

import (
	"slices"

	"github.com/slotscope/slotscope/tui/internal/canvas"
)

// popup is a menu, or text to read if none of its items can be picked.
type popup struct {
	title string
	items []item
	// keys are its own, beside those of every popup.
	keys []binding
	// cursor is an item of a menu, and scroll the first line shown.
	cursor, scroll int
}

type item struct {
	text   []span
	indent int
	// detail shows under the menu while the cursor is on the item.
	detail string
	pick   func()
}

func (p *popup) isMenu() bool {
	return slices.ContainsFunc(p.items, func(it item) bool { return it.pick != nil })
}

func (m *model) open(p *popup) {
	if m.popup = p; p.isMenu() && p.items[p.cursor].pick == nil {
		p.move(1)
	}
}

func (p *popup) move(by int) {
	if !p.isMenu() {
		p.scroll += by
		return
	}
	step := min(max(by, -1), 1)
	for at := p.cursor + step; by != 0 && 0 <= at && at < len(p.items); at += step {
		if p.items[at].pick != nil {
			p.cursor, by = at, by-step
		}
	}
}

func (m *model) pick(it item) {
	if m.popup = nil; it.pick != nil {
		it.pick()
	}
}

func (m *model) popupBindings() []binding {
	p, label := m.popup, m.language().Label
	move, enter := label("scroll"), binding{"enter", "", "", func() { m.popup = nil }}
	if p.isMenu() {
		move, enter = label("choose"), binding{"enter", label("open"), "", func() { m.pick(p.items[p.cursor]) }}
	}
	return append([]binding{
		{"down", move, "", func() { p.move(1) }}, {"up", "", "", func() { p.move(-1) }},
		{"pgdown space", "", "", func() { p.move(8) }}, {"pgup", "", "", func() { p.move(-8) }},
		enter, {"esc q ?", label("close"), "", func() { m.popup = nil }},
	}, p.keys...)
}

func (m *model) drawPopup(screen area) {
	p, t := m.popup, &m.theme
	width, detailRows := min(screen.W, 100), 0
	var lines []canvas.Line
	cursorLine := 0
	for i, it := range p.items {
		text := it.text
		if p.isMenu() && it.pick != nil {
			text = append([]span{{Text: "  "}}, text...)
		}
		if p.isMenu() && i == p.cursor {
			text[0], cursorLine = span{Style: t.accent.Strong(), Text: "▶ "}, len(lines)
		}
		own := canvas.Wrap(width-4, it.indent, text...)
		if it.pick != nil {
			own = []canvas.Line{{Spans: text, Click: func() { m.pick(it) }}}
		}
		if lines = append(lines, own...); it.detail != "" {
			detailRows = 3
		}
	}
	screen.OnClick(func(int, int) { m.popup = nil })
	height := min(len(lines)+detailRows+2, screen.H)
	box := screen.Sub((screen.W-width)/2, (screen.H-height)/2, width, height)
	box.Fill(t.plain, ' ')
	box.OnClick(func(int, int) {})
	inside := box.Box(t.accent, canvas.Round)
	box.Sub(2, 0, width-4, 1).Text(0, 0, t.accent.Strong(), " "+p.title+" ")
	list, detail := inside.Sub(1, 0, inside.W-2, inside.H).Bottom(detailRows)
	if p.isMenu() {
		p.scroll = min(max(p.scroll, cursorLine-list.H+1), max(cursorLine-1, 0))
		detail.Sub(0, 1, detail.W, 2).Lines(canvas.Wrap(detail.W, 0, span{Style: t.accent, Text: p.items[p.cursor].detail}), 0)
	}
	if p.scroll = list.Lines(lines, p.scroll); p.scroll+list.H < len(lines) {
		box.Sub(0, height-1, width-2, 1).Right(0, t.accent, " ↓ "+m.language().Label("more")+" ")
	}
}
