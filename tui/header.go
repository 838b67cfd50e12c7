package tui

import (
	"strconv"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/scene"
)

func (m *model) drawHeader(a area) {
	t, status := &m.theme, m.scene.Status
	edge := a.Right(0, " "+m.timeState())
	a.Sub(edge, 0, a.W, 1).OnClick(func(int, int) { m.togglePause() })
	a = a.Sub(0, 0, edge, 1)
	if status.Lost != "" {
		a = a.Sub(0, 0, a.Right(0, " "+t.Bad.Inverted().Of(" "+status.Lost+" ")), 1)
	}
	// A narrow window needs the room for the message.
	if status.Server != "" && m.width >= 70 {
		a = a.Sub(0, 0, a.Right(0, " "+t.Accent.Of(status.Server)+" "), 1)
	}
	title := map[string]string{"cluster": "Redis Cluster", "sentinel": "Redis Sentinel", "replication": m.tr("Redis replication")}[m.view.Shape] + " "
	if m.width >= 110 {
		title = "Slotscope · " + title
	}
	badge := t.Tone(string(status.Tone)).Strong()
	if status.Tone != scene.Good {
		badge = badge.Inverted()
	}
	text := badge.Of(" "+status.Word+" ") + " "
	if m.view.As != "" {
		text += t.Warn.Inverted().Of(" "+m.tr("as %s sees it", m.view.As)+" ") + " "
	}
	switch v, n := &m.view, len(m.view.Tasks); {
	case v.Procedure != "":
		text += t.Plain.Of(status.Text) + "  " + t.Accent.Of(m.tr("running: %s", v.Procedure))
	case n > 0 && (v.Clock.Seeking || strings.HasPrefix(v.Tasks[n-1].Statement, "fill")):
		text += t.Accent.Of(v.Tasks[n-1].String())
	default:
		text += t.Plain.Of(status.Text)
	}
	// The title gives way to the message.
	if lipgloss.Width(title+text) <= a.W {
		text = t.Accent.Strong().Of(title) + text
	}
	a.Put(0, 0, text)
}

func (m *model) timeState() string {
	t, c := &m.theme, m.view.Clock
	state := t.Plain.Strong().Of("▶ " + strconv.FormatFloat(c.Speed, 'g', 3, 64) + "×")
	switch {
	case c.Seeking:
		state = t.Warn.Of(m.tr("seeking"))
	case c.Paused:
		state = t.Warn.Strong().Of("❚❚ " + m.tr("paused"))
	case m.scene.Pace != "":
		state = t.Accent.Of(m.scene.Pace)
	case m.view.Mode == lab.Local:
		state = t.Plain.Strong().Of(m.tr("local"))
	case m.view.Mode == lab.Attached:
		state = t.Plain.Strong().Of(m.tr("attached"))
	}
	return state + " " + t.Dim.Of(clock(c.NowMs))
}
