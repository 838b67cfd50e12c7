package tui

import (
	"time"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/tui/internal/paint"
)

// drawTimeline is the run so far, with the traffic's totals. A real cluster has its address there.
func (m *model) drawTimeline(a area) {
	t, c := &m.theme, m.view.Clock
	if m.welcoming {
		a.Centre(t.Dim.Of(m.tr("or type: %s", "SET k v · n1> CLUSTER NODES · partition n1,app | rest")))
		return
	}
	if a.W >= 70 {
		a = a.Sub(0, 0, m.drawTotals(a), 1)
	}
	if c.Fixed != "" {
		text := m.tr("real time")
		if n := m.node(m.selected); n != nil {
			text += " · " + n.Name + " " + n.Addr
		}
		a.Put(0, 0, t.Dim.Of(text))
		return
	}
	// A young run is not stretched over the whole line.
	track, length := a.Sub(a.Put(0, 0, t.Dim.Of(m.tr("time")+" ")), 0, a.W, 1), max(c.EndMs-c.StartMs, 30000)
	column := func(ms float64) int { return min(max(int((ms-c.StartMs)/length*float64(track.W-1)), 0), track.W-1) }
	cells := make([]paint.Cell, track.W)
	for x := range column(c.EndMs) + 1 {
		if cells[x] = (paint.Cell{Glyph: '─', Ink: t.Dim}); x < column(c.NowMs) {
			cells[x] = paint.Cell{Glyph: '━', Ink: t.Dim}
		}
	}
	for _, mark := range m.lab.Marks() {
		glyph := '◆'
		if mark.Tone == "bad" {
			glyph = '✕'
		}
		cells[column(float64(mark.TimeMs))] = paint.Cell{Glyph: glyph, Ink: t.Tone(mark.Tone)}
	}
	cells[column(c.NowMs)] = paint.Cell{Glyph: '┃', Ink: t.Plain.Strong()}
	track.Put(0, 0, paint.Cells(cells))
	if legend := " " + m.tr("✕ fault ◆ event"); len(m.lab.Marks()) > 0 && column(c.EndMs)+lipgloss.Width(legend) < track.W-1 {
		track.Right(0, t.Dim.Of(legend+" "))
	}
	track.OnClick(func(x, _ int) { m.seek(min(c.StartMs+float64(x)*length/float64(track.W-1), c.EndMs)) })
}

var speeds = []float64{0.01, 0.03, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 100}

func (m *model) togglePause() { m.report(m.lab.SetPaused(!m.view.Clock.Paused)) }

func (m *model) togglePace() {
	m.paced = !m.paced
	m.lab.SetPaced(m.paced)
	if m.tell("neutral", m.tr("Slow motion is off: everything happens at its real speed.")); m.paced {
		m.tell("neutral", m.tr("Slow motion is on: time slows for each telling moment."))
	}
}

func (m *model) changeSpeed(by int) {
	at := 0
	for at < len(speeds)-1 && speeds[at] < m.view.Clock.Speed {
		at++
	}
	m.report(m.lab.SetSpeed(speeds[min(max(at+by, 0), len(speeds)-1)]))
}

func (m *model) seek(ms float64) {
	if m.welcoming = false; ms < m.view.Clock.NowMs && m.lab.SetPaused(true) == nil {
		m.tell("neutral", m.tr("Rewound. Space plays the same run again; any action starts a new one from here."))
	}
	m.report(m.lab.Seek(time.Duration(ms * float64(time.Millisecond))))
}

// seekMark goes back to just before the last notable event.
func (m *model) seekMark() {
	to := 0.0
	for _, mark := range m.lab.Marks() {
		if before := float64(mark.TimeMs - 1); before < m.view.Clock.NowMs {
			to = before
		}
	}
	m.seek(to)
}
