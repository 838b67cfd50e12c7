package tui

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

func (m *model) beliefMark(b lab.Belief) paint.Cell {
	switch t := &m.theme; b {
	case lab.BeliefPFail, lab.BeliefSDown:
		return paint.Cell{Glyph: '?', Ink: t.Warn.Strong()}
	case lab.BeliefFail, lab.BeliefODown:
		return paint.Cell{Glyph: '✕', Ink: t.Bad}
	case lab.BeliefHandshake:
		return paint.Cell{Glyph: 'h', Ink: t.Accent}
	case lab.BeliefUnknown:
		return paint.Cell{Glyph: '·', Ink: t.Dim}
	default:
		return paint.Cell{Glyph: '●', Ink: t.Good}
	}
}

func (m *model) nameOf(n *lab.Node) string {
	look := m.theme.Hue(n.Hue).Strong()
	if n.Name == m.selected {
		look = look.Inverted()
	}
	return look.Of(n.Name)
}

func (m *model) drawBeliefs(a area) {
	t, matrix := &m.theme, m.lab.Beliefs()
	if !slices.ContainsFunc(matrix.Rows, func(row []lab.Belief) bool { return len(row) > 0 }) {
		m.note(a, m.tr("No node here judges another: that takes cluster mode, or sentinels."))
		return
	}
	a, legend := a.Bottom(1)
	suspected, failed := "PFAIL", "FAIL"
	if m.view.Shape == "sentinel" {
		suspected, failed = "SDOWN", "ODOWN"
	}
	legend.Put(0, 0, t.Dim.Of(m.tr("row sees column: ● ok  ? %s  ✕ %s  · unknown  h handshake", suspected, failed)+"  ")+t.Dim.Inverted().Of(m.tr("untrue")))
	const labelWidth, widest = 6, 7
	count := len(matrix.Nodes)
	pitch := min(max((a.W-labelWidth)/count, 1), widest)
	selected, across := slices.Index(matrix.Nodes, m.selected), (a.W-labelWidth)/pitch
	firstRow, firstColumn := max(selected-(a.H-1)+1, 0), max(selected-across+1, 0)
	wrong := map[[2]int]bool{}
	for _, cell := range matrix.Wrong {
		wrong[cell] = true
	}
	for j, free := firstColumn, 0; j < count; j++ {
		if n, x := m.node(matrix.Nodes[j]), labelWidth+(j-firstColumn)*pitch; n != nil && x >= free && x+len(n.Name) <= a.W {
			free = a.Put(x, 0, m.nameOf(n)) + 1
		}
	}
	for i := firstRow; i < min(count, firstRow+a.H-1); i++ {
		row, n := a.Row(1+i-firstRow), m.node(matrix.Nodes[i])
		if n == nil {
			continue
		}
		row.Put(0, 0, m.nameOf(n))
		row.OnClick(func(int, int) { m.selected = n.Name })
		if len(matrix.Rows[i]) == 0 && n.State != lab.Running {
			row.Put(labelWidth, 0, t.Bad.Of(m.tr("not running")))
		}
		var cells []paint.Cell
		for j := firstColumn; j < min(len(matrix.Rows[i]), firstColumn+across); j++ {
			mark := m.beliefMark(matrix.Rows[i][j])
			word, blank := when(pitch == widest && strings.ContainsRune("?✕", mark.Glyph), strings.ToUpper(string(matrix.Rows[i][j]))), paint.Cell{Ink: mark.Ink}
			if wrong[[2]int{i, j}] {
				mark.Ink = mark.Ink.Inverted()
			}
			for _, r := range string(mark.Glyph) + word {
				cells = append(cells, paint.Cell{Glyph: r, Ink: mark.Ink})
			}
			cells = append(cells, slices.Repeat([]paint.Cell{blank}, pitch-1-len(word))...)
		}
		row.Put(labelWidth, 0, paint.Cells(cells))
	}
}
