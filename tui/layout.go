package tui

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/tui/internal/canvas"
)

type pane struct {
	// id is what a lesson calls it.
	id, title string
	draw      func(*model, area)
}

var panes []pane

func init() {
	panes = []pane{
		{"nodes", "Nodes", (*model).drawTopology}, {"slots", "Slots", (*model).drawSlots}, {"beliefs", "Beliefs", (*model).drawBeliefs},
		{"requests", "Requests", (*model).drawRequests}, {"traffic", "Traffic", (*model).drawTraffic},
		{"messages", "Messages", (*model).drawMessages}, {"inspect", "Inspect", (*model).drawInspector},
	}
}

func paneIndex(id string) int {
	return max(slices.IndexFunc(panes, func(p pane) bool { return p.id == id }), 0)
}

func (m *model) showPane(i int) {
	m.pane, m.paneScroll, m.lesson.hashing = (i+len(panes))%len(panes), 0, false
}

// roomy is a screen with space for the nodes, another pane and the log at once.
func (m *model) roomy() bool { return m.width >= 130 && m.height >= 36 }

func (m *model) draw(all area) {
	if all.W < 40 || all.H < 10 {
		text := fmt.Sprintf("%s\n%s\nSlotscope needs 40x10, and is best from 80x24. q quits.", m.view.Health, m.view.Summary)
		all.Lines(canvas.Wrap(all.W, 0, span{Text: text}), 0)
		return
	}
	header, body := all.Top(2)
	body, footer := body.Bottom(2)
	m.drawHeader(header.Row(0))
	m.drawSlotBar(header.Row(1))
	if all.H >= 20 {
		var strips area
		body, strips = body.Bottom(2)
		m.drawTrafficStrip(strips.Row(0))
		m.drawTimeline(strips.Row(1))
	}
	if m.session != nil {
		var side area
		side, body = body.Left(min(body.W*12/25, 64), 1)
		m.drawLesson(side)
	}
	if m.roomy() {
		m.drawRoomy(body)
	} else {
		m.drawCompact(body)
	}
	m.drawPrompt(footer.Row(0))
	m.drawFooter(footer.Row(1))
	if m.popup != nil {
		m.drawPopup(all.Sub(0, 1, all.W, all.H-2))
	}
}

func (m *model) drawCompact(body area) {
	rows := body.H * 2 / 3
	if m.session != nil {
		rows = body.H * 3 / 5
	}
	// A long reply needs the room more than the picture does.
	if m.log.focused || m.console.mode == typing && m.session == nil && m.log.lastIsLong() {
		rows = body.H / 3
	}
	top, bottom := body.Top(rows)
	m.drawTabbed(top, 0)
	m.drawLog(bottom)
}

func (m *model) drawRoomy(body area) {
	left, right := body.Left(body.W*3/5, 2)
	if m.session != nil {
		left, right = body.Bottom(body.H * 3 / 10)
	} else {
		var inspector area
		inspector, right = right.Top(min(right.H/3, 16))
		m.drawSummary(m.titled(inspector, "Node "+m.selected))
	}
	nodes, tabbed := left.Top(max(min(left.H/2, 22), 12))
	m.drawTopology(m.titled(nodes, "Nodes"))
	m.drawTabbed(tabbed, 1)
	m.drawLog(right)
}

// titled draws a rule with a title, and returns what is under it.
func (m *model) titled(a area, title string) area {
	a.Row(0).Fill(m.theme.dim, '─')
	a.Text(1, 0, m.theme.plain.Strong(), " "+title+" ")
	return a.Sub(0, 1, a.W, a.H)
}

// drawTabbed shows the chosen pane among those from first on.
func (m *model) drawTabbed(a area, first int) {
	shown, short := max(m.pane, first), a.W < 76
	a.Row(0).Fill(m.theme.dim, '─')
	for i, x := first, 1; i < len(panes); i++ {
		text, look := fmt.Sprintf(" %d %s ", i+1, panes[i].title), m.theme.dim
		if i == shown && !m.lesson.hashing {
			look = m.theme.accent.Strong().Inverted()
		} else if short {
			text = fmt.Sprintf(" %d ", i+1)
		}
		a.Sub(x, 0, len(text), 1).OnClick(func(int, int) { m.showPane(i) })
		x = a.Text(x, 0, look, text)
	}
	if m.paneArea = a.Sub(0, 1, a.W, a.H); m.lesson.hashing {
		m.drawHashing(m.paneArea)
	} else {
		panes[shown].draw(m, m.paneArea)
	}
}

// note fills an empty pane with a sentence.
func (m *model) note(a area, text string) {
	a.Sub(1, min(1, a.H-1), a.W-2, a.H).Lines(canvas.Wrap(a.W-2, 0, span{Style: m.theme.dim, Text: text}), 0)
}

func clock(ms float64) string { return fmt.Sprintf("%.2fs", ms/1000) }
