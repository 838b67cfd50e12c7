package tui

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

func (m *model) drawBeliefs(a area) {
	t, matrix := &m.theme, m.lab.Beliefs()
	if !slices.ContainsFunc(matrix.Rows, func(row []lab.Belief) bool { return len(row) > 0 }) {
		m.note(a, "No node here judges another: that takes cluster mode, or sentinels.")
		return
	}
	a, legend := a.Bottom(1)
	words := " ● ok  ? PFAIL  ✕ FAIL  · unknown  h handshake  "
	if m.view.Shape == "sentinel" {
		words = " ● ok  ? SDOWN  ✕ ODOWN  · unknown  "
	}
	legend.Spans(0, 0, span{Style: t.dim, Text: "row sees column:" + words}, span{Style: t.dim.Inverted(), Text: "untrue"})
	const labelWidth = 6
	count := len(matrix.Nodes)
	pitch := min(max((a.W-labelWidth)/count, 1), 7)
	selected := slices.Index(matrix.Nodes, m.selected)
	firstRow, firstColumn := max(selected-(a.H-1)+1, 0), max(selected-(a.W-labelWidth)/pitch+1, 0)
	wrong := map[[2]int]bool{}
	for _, cell := range matrix.Wrong {
		wrong[cell] = true
	}
	for j, free := firstColumn, 0; j < count; j++ {
		if n, x := m.node(matrix.Nodes[j]), labelWidth+(j-firstColumn)*pitch; n != nil && x >= free && x+len(n.Name) <= a.W {
			free = a.Text(x, 0, m.nameStyle(n), n.Name) + 1
		}
	}
	for i := firstRow; i < min(count, firstRow+a.H-1); i++ {
		row, n := a.Row(1+i-firstRow), m.node(matrix.Nodes[i])
		if n == nil {
			continue
		}
		row.Text(0, 0, m.nameStyle(n), n.Name)
		row.OnClick(func(int, int) { m.selected = n.Name })
		if len(matrix.Rows[i]) == 0 && n.State != lab.Running {
			row.Text(labelWidth, 0, t.bad, string(n.State))
		}
		for j, belief := range matrix.Rows[i][min(firstColumn, len(matrix.Rows[i])):] {
			glyph, look := t.belief(belief)
			if wrong[[2]int{i, j + firstColumn}] {
				look = look.Inverted()
			}
			if row.Put(labelWidth+j*pitch, 0, look, glyph); pitch == 7 && (glyph == '?' || glyph == '✕') {
				row.Text(labelWidth+j*pitch+1, 0, look, strings.ToUpper(string(belief)))
			}
		}
	}
}
