package tui

import (
	"fmt"

	"github.com/slotscope/slotscope/engine/lab"
)

var bars = []rune(" ▁▂▃▄▅▆▇█")

func bar(value, most, rows, row int) rune {
	eighths := (value*rows*8 + most - 1) / max(most, 1)
	return bars[min(max(eighths-row*8, 0), 8)]
}

// drawTrafficStrip has a cell for each half second, which shows the worst of it.
func (m *model) drawTrafficStrip(a area) {
	t, totals := &m.theme, m.view.Totals
	a.Text(0, 0, t.dim, "traffic")
	if m.view.Mode == lab.Attached {
		a.Text(8, 0, t.dim, "not visible from outside")
		return
	}
	count := func(n int, word string, look style) span {
		if n == 0 {
			look = t.dim
		}
		return span{Style: look, Text: fmt.Sprint(" ", n, " ", word)}
	}
	sums := []span{count(totals.OK, "ok", t.good), count(totals.Redirects, "redirected", t.warn), count(totals.Errors, "failed", t.bad), count(totals.Lost, "lost", t.bad)}
	width := 0
	for _, s := range sums {
		width += len(s.Text)
	}
	a.Spans(max(a.W-width, 8), 0, sums...)
	strip := a.Sub(8, 0, a.W-width-8, 1)
	buckets, most := m.lab.Traffic(strip.W).Buckets, 1
	for _, b := range buckets {
		most = max(most, b.OK)
	}
	for x, b := range buckets {
		glyph, look := bar(b.OK, 2*most, 1, 0), t.good
		switch {
		case b.Lost > 0:
			glyph, look = 'L', t.bad.Inverted()
		case b.Errors > 0:
			glyph, look = '✕', t.bad
		case b.Redirects > 0:
			glyph, look = '→', t.warn
		}
		strip.Put(x, 0, look, glyph)
	}
	a.OnClick(func(int, int) { m.showPane(paneIndex("traffic")) })
}

func (m *model) drawTraffic(a area) {
	t := &m.theme
	series := []struct {
		name string
		look style
		of   func(lab.Tally) int
	}{
		{"ok", t.good, func(b lab.Tally) int { return b.OK }}, {"redirected", t.warn, func(b lab.Tally) int { return b.Redirects }},
		{"failed", t.bad, func(b lab.Tally) int { return b.Errors }}, {"lost writes", t.bad, func(b lab.Tally) int { return b.Lost }},
	}
	a, axis := a.Bottom(1)
	labels, charts := a.Left(11, 1)
	traffic, rows := m.lab.Traffic(charts.W), max(a.H/len(series), 1)
	for i, s := range series {
		most := 0
		for _, b := range traffic.Buckets {
			most = max(most, s.of(b))
		}
		labels.Text(0, (i+1)*rows-1, s.look, s.name)
		if rows > 1 {
			labels.Text(0, (i+1)*rows-2, t.dim, fmt.Sprint("peak ", most))
		}
		for x, b := range traffic.Buckets {
			for row := range rows {
				// The top is kept clear, to part one chart from the next.
				charts.Put(x, (i+1)*rows-1-row, s.look, bar(s.of(b)*7, most*8, rows, row))
			}
			if s.of(b) == 0 {
				charts.Put(x, (i+1)*rows-1, t.dim, '_')
			}
		}
	}
	axis.Text(12, 0, t.dim, fmt.Sprintf("from %s, %g ms a column", clock(traffic.FromMs), traffic.BucketMs))
}
