package tui

import (
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/tui/internal/paint"
)

// popup is a menu, or text to read if none of its items can be picked.
type popup struct {
	title string
	items []item
	// keys are its own, beside those of every popup.
	keys []binding
	// beside puts it by the selected node.
	beside bool
	// cursor is an item of a menu.
	cursor int
	scroll scroller
}

// item is styled text, which lines up after lead.
type item struct {
	lead, text string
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
		p.scroll.offset += by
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
	p, dismiss := m.popup, func() { m.popup = nil }
	move, enter := m.tr("scroll"), bind("enter", "", "", dismiss)
	if p.isMenu() {
		move, enter = m.tr("choose"), bind("enter", m.tr("go##menu"), "", func() { m.pick(p.items[p.cursor]) })
	}
	return append([]binding{
		bind("down", move, "", func() { p.move(1) }), bind("up", "", "", func() { p.move(-1) }),
		bind("pgdown space", "", "", func() { p.move(8) }), bind("pgup", "", "", func() { p.move(-8) }),
		enter, bind("esc q ? f1 ctrl+o", m.tr("close"), "", dismiss),
	}, p.keys...)
}

func (m *model) drawPopup(screen area) {
	p, t := m.popup, &m.theme
	width := min(screen.W, 100)
	if p.beside {
		width = min(screen.W, 53)
	}
	list, cursorLine, details := sheet{width: width - 4}, 0, []string{}
	detailRows := 0
	for i, it := range p.items {
		if it.pick == nil {
			list.add(it.lead, it.text)
			continue
		}
		// The menu has room for the longest detail, so that it keeps its size.
		mark, detail := "  ", paint.Wrap(list.width, "", t.Accent.Of(it.detail))
		if i == p.cursor {
			mark, cursorLine, details = t.Accent.Strong().Of("▶ "), len(list.lines), detail
		}
		if list.lines = append(list.lines, line{mark + it.lead + it.text, func() { m.pick(it) }}); it.detail != "" {
			detailRows = max(detailRows, len(detail)+1)
		}
	}
	screen.OnClick(func(int, int) { m.popup = nil })
	box := m.popupPlace(screen, width, min(max(len(list.lines), 1)+detailRows+2, screen.H))
	box.OnClick(func(int, int) {})
	inside, detail := box.Box(t.Accent, lipgloss.RoundedBorder()).Inset(1, 0).Bottom(min(detailRows, box.H/2))
	box.Inset(1, 0).Put(0, 0, t.Accent.Strong().Of(" "+p.title+" "))
	if p.isMenu() {
		p.scroll.offset = min(max(p.scroll.offset, cursorLine-inside.H+1), max(cursorLine-1, 0))
		detail.Put(0, 1, strings.Join(details, "\n"))
	}
	rim := box.Inset(1, 0).Row(box.H - 1)
	if p.scroll.show(inside, list.lines) {
		rim = rim.Sub(0, 0, rim.Right(0, t.Warn.Of(" ↓ "+m.tr("more")+" ")), 1)
	}
	m.drawFooter(rim)
}

// popupPlace is the middle of the screen, or the roomier side of the selected node.
func (m *model) popupPlace(screen area, width, height int) area {
	x, y, node := (screen.W-width)/2, (screen.H-height)/2, m.selectedAt
	if m.popup.beside && node.W > 0 {
		if x, y = node.X+node.W, node.Y-screen.Y-1; node.X > screen.W-x {
			x = node.X - width
		}
	}
	return screen.Sub(min(x, screen.W-width), min(y, screen.H-height), width, height)
}
