package tui

import (
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
)

// drawChips is the topology of a cluster too large for cards: a shard in a few cells.
func (m *model) drawChips(a area) {
	t, groups := &m.theme, m.groups()
	chip, widest := len(m.view.Nodes[len(m.view.Nodes)-1].Name)+2, 1
	for _, group := range groups {
		widest = max(widest, len(group))
	}
	a, legend := a.Bottom(min(a.H/4, 1))
	legend.Spans(0, 0, span{Style: t.dim, Text: "■ master  ○ replica  "}, span{Style: t.warn, Text: "? suspected  ! no service  "}, span{Style: t.bad, Text: "✕ down  ╍ cut off"})
	widest = max(min(widest, a.W/chip), 1)
	columns, y := max(a.W/(widest*chip+1), 1), 0
	type spot struct{ x, y int }
	spots := map[string]spot{}
	for row := range slices.Chunk(groups, columns) {
		tallest := 1
		for column, group := range row {
			for i, name := range group {
				spots[name], tallest = spot{column*(widest*chip+1) + i%widest*chip, y + i/widest}, max(tallest, i/widest+1)
			}
		}
		y += tallest
	}
	selectedRow := max(spots[m.selected].y-a.H+1, 0)
	if y > a.H {
		legend.Right(0, t.dim, " ↑↓ more")
	}
	sending := m.wire.senders(m.view.Clock)
	for i := range m.view.Nodes {
		n, at := &m.view.Nodes[i], spots[m.view.Nodes[i].Name]
		if at.y < selectedRow {
			continue
		}
		cell := a.Sub(at.x, at.y-selectedRow, chip, 1)
		glyph, look := m.chipMark(n)
		cell.Put(0, 0, look, glyph)
		if x := cell.Text(1, 0, m.nameStyle(n), n.Name); sending[n.Name] != "" {
			glyph, look = t.message(sending[n.Name])
			cell.Put(x, 0, look, glyph)
		}
		cell.OnClick(func(int, int) { m.choose(n.Name) })
	}
}

func (m *model) chipMark(n *lab.Node) (rune, style) {
	switch word, look := m.trouble(n); {
	case n.State != lab.Running && m.view.As == "":
		return '✕', look
	case m.sideOf(n.Name) >= 0 && len(m.view.Network.Sides[m.sideOf(n.Name)]) < m.largestSide():
		return '╍', m.theme.bad
	case n.Believed != lab.BeliefOK:
		return m.theme.belief(n.Believed)
	case word != "" || n.Wrong != "":
		return '!', m.theme.warn
	case n.Role == lab.Master:
		return '■', m.theme.hue(n.Hue)
	}
	return '○', m.theme.hue(n.Hue)
}
