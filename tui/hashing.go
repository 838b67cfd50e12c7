package tui

import (
	"fmt"

	"github.com/slotscope/slotscope/tui/internal/paint"
)

// drawHashing compares the lesson's ways of placing keys.
func (m *model) drawHashing(a area) {
	t, schemes := &m.theme, m.lesson.page.Hashing
	rows := min(max(a.H/max(len(schemes), 1), 2), 4)
	for i, s := range schemes {
		part := a.Sub(0, i*rows, a.W, rows)
		figures := t.Warn.Of(" " + m.tr("moved %d%%, busiest %.1f×", s.MovedPercent, s.Busiest))
		part.Sub(0, 0, part.Right(0, figures), 1).Put(0, 0, t.Plain.Strong().Of(s.Name))
		band := make([]paint.Cell, a.W)
		for x := range band {
			if owner := s.Band[x*len(s.Band)/a.W]; owner >= 0 {
				band[x] = t.Block(owner, '█')
			}
		}
		part.Put(0, 1, paint.Cells(band))
		counts := ""
		for k, name := range s.Masters {
			counts += t.Hue(k).Of(fmt.Sprintf("%s %d  ", name, s.Keys[k]))
		}
		part.Put(0, 2, counts)
	}
}
