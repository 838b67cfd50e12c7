package tui

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
)

func (m *model) drawHeader(a area) {
	t, v := &m.theme, &m.view
	state := "▶ " + strconv.FormatFloat(v.Clock.Speed, 'g', 3, 64) + "×"
	switch {
	case v.Mode != lab.Simulated:
		state = string(v.Mode)
	case v.Clock.Seeking:
		state = "seeking"
	case v.Clock.Paused:
		state = "❚❚ paused"
	}
	edge := a.Right(0, t.plain.Strong(), fmt.Sprintf(" %s  %s", clock(v.Clock.NowMs), state))
	a.Sub(edge, 0, a.W, 1).OnClick(func(int, int) { m.togglePause() })
	a = a.Sub(0, 0, edge, 1)
	badge := t.tone(v.Health).Strong()
	if v.Health != "ok" {
		badge = badge.Inverted()
	}
	x := a.Spans(0, 0, span{Style: t.accent.Strong(), Text: "Slotscope "}, span{Style: badge, Text: " " + strings.ToUpper(v.Health) + " "})
	if v.As != "" {
		x = a.Text(x+1, 0, t.warn.Inverted(), " as "+v.As+" sees it ")
	}
	x = a.Text(x+1, 0, t.plain, v.Summary)
	if v.Procedure != "" {
		a.Text(x+2, 0, t.accent, "running: "+v.Procedure)
	} else if n := len(v.Tasks); n > 0 && (v.Clock.Seeking || strings.HasPrefix(v.Tasks[n-1].Statement, "fill")) {
		a.Text(x+2, 0, t.accent, v.Tasks[n-1].String())
	}
}

// drawSlotBar is all the slots in one row.
func (m *model) drawSlotBar(a area) {
	if m.view.Shape != "cluster" {
		return
	}
	for x := range a.W {
		glyph, look := m.slotCell(x*slot.Count/a.W, (x+1)*slot.Count/a.W-1, '▄')
		a.Put(x, 0, look, glyph)
	}
	a.OnClick(func(int, int) { m.showPane(paneIndex("slots")) })
}

func (m *model) drawTimeline(a area) {
	t, c := &m.theme, m.view.Clock
	a.Text(0, 0, t.dim, "time")
	if c.Fixed != "" {
		a.Text(8, 0, t.dim, c.Fixed)
		return
	}
	// A young run is not stretched over the whole line.
	track, length := a.Sub(8, 0, a.W, 1), max(c.EndMs-c.StartMs, 30000)
	column := func(ms float64) int { return int((ms - c.StartMs) / length * float64(track.W-1)) }
	track.Sub(0, 0, column(c.EndMs)+1, 1).Fill(t.dim, '─')
	track.Sub(0, 0, column(c.NowMs), 1).Fill(t.accent, '━')
	for _, mark := range m.lab.Marks() {
		glyph := '◆'
		if mark.Tone == "bad" {
			glyph = '✕'
		}
		track.Put(column(float64(mark.TimeMs)), 0, t.tone(mark.Tone), glyph)
	}
	track.Put(column(c.NowMs), 0, t.plain.Strong(), '┃')
	track.OnClick(func(x, _ int) { m.seek(min(c.StartMs+float64(x)*length/float64(track.W-1), c.EndMs)) })
}

var speeds = []float64{0.01, 0.03, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 100}

func (m *model) togglePause() { m.report(m.lab.SetPaused(!m.view.Clock.Paused)) }

func (m *model) changeSpeed(by int) {
	at := 0
	for at < len(speeds)-1 && speeds[at] < m.view.Clock.Speed {
		at++
	}
	m.report(m.lab.SetSpeed(speeds[min(max(at+by, 0), len(speeds)-1)]))
}

func (m *model) seek(ms float64) {
	if ms < m.view.Clock.NowMs && m.lab.SetPaused(true) == nil {
		m.tell("neutral", "Rewound. Space plays the same run again; any action starts a new one from here.")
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
