package tui

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// series is one kind of outcome of the traffic.
type series struct {
	name string
	look ink
	of   func(lab.Tally) int
}

func (m *model) series() []series {
	t := &m.theme
	return []series{
		{m.tr("ok##requests"), t.Good, func(b lab.Tally) int { return b.OK }}, {m.tr("redirected"), t.Warn, func(b lab.Tally) int { return b.Redirects }},
		{m.tr("failed##requests"), t.Bad, func(b lab.Tally) int { return b.Errors }}, {m.tr("lost##writes"), t.Bad, func(b lab.Tally) int { return b.Lost }},
	}
}

// drawTotals is at the right of a row, and returns where it starts. What has not happened is left out.
func (m *model) drawTotals(a area) int {
	text := ""
	for _, s := range m.series() {
		if n := s.of(m.view.Totals); n > 0 {
			text += s.look.Of(fmt.Sprint(" ", n, " ", s.name))
		}
	}
	if text == "" {
		return a.W
	}
	edge := a.Right(0, m.theme.Dim.Of(" "+m.tr("requests:"))+text)
	a.Sub(edge, 0, a.W, 1).OnClick(func(int, int) { m.showPane("traffic") })
	return edge
}

func (m *model) drawTraffic(a area) {
	if m.view.Mode == lab.Attached {
		m.note(a, m.tr("That cannot be seen from outside a cluster."))
		return
	}
	t, all := &m.theme, m.series()
	a, axis := a.Bottom(1)
	labels, charts := a.Left(11, 1)
	traffic, rows := m.lab.Traffic(charts.W), max(a.H/len(all), 1)
	for i, s := range all {
		most := 0
		for _, b := range traffic.Buckets {
			most = max(most, s.of(b))
		}
		bottom := (i+1)*rows - 1
		if labels.Put(0, bottom, s.look.Of(s.name)); rows > 1 {
			labels.Put(0, bottom-1, t.Dim.Of(m.tr("peak %d", most)))
		}
		for row := range rows {
			cells := make([]paint.Cell, len(traffic.Buckets))
			for x, b := range traffic.Buckets {
				// The top is kept clear, to part one chart from the next.
				if cells[x] = (paint.Cell{Glyph: paint.Bar(0.85*float64(s.of(b))/float64(max(most, 1)), rows, row), Ink: s.look}); s.of(b) == 0 && row == 0 {
					cells[x] = paint.Cell{Glyph: '_', Ink: t.Dim}
				}
			}
			charts.Put(0, bottom-row, paint.Cells(cells))
		}
	}
	axis.Put(12, 0, t.Dim.Of(m.tr("from %s, %g ms a column", clock(traffic.FromMs), traffic.BucketMs)))
}
