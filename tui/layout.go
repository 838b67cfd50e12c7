package tui

import (
	"fmt"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/tui/internal/paint"
	"github.com/slotscope/slotscope/tui/internal/stage"
)

// The panes that the code speaks of. A lesson names them by the same ids.
const (
	stagePane   = "nodes"
	slotsPane   = "slots"
	logPaneID   = "log"
	hashingPane = "hashing"
)

type pane struct {
	id, title string
	draw      func(area)
}

func (m *model) panes() []pane {
	return []pane{
		{stagePane, m.tr("Stage"), m.drawStage}, {slotsPane, m.tr("Slots"), m.drawSlots}, {"beliefs", m.tr("Beliefs"), m.drawBeliefs},
		{"requests", m.tr("Requests"), m.drawRequests}, {"traffic", m.tr("Traffic"), m.drawTraffic}, {"messages", m.tr("Messages"), m.drawMessages},
		{"inspect", m.tr("Inspect"), m.drawInspector}, {"gossip", m.tr("Gossip"), m.drawGossip}, {logPaneID, m.tr("Log"), m.drawLog},
	}
}

func (m *model) showPane(id string) {
	m.pane, m.paneScroll, m.welcoming, m.log.focused = id, scroller{}, false, false
}

func (m *model) nextPane(by int) {
	panes := m.panes()
	at := slices.IndexFunc(panes, func(p pane) bool { return p.id == m.pane })
	m.showPane(panes[(at+by+len(panes))%len(panes)].id)
}

func (m *model) draw(all area) {
	if m.selectedAt = all.Sub(0, 0, 0, 0); all.W < 40 || all.H < 10 {
		text := m.scene.Status.Word + ": " + m.scene.Status.Text + ". " + m.tr("Slotscope needs 40x10, and is best from 80x24. ctrl+c quits.")
		all.Put(0, 0, strings.Join(paint.Wrap(all.W, "", paint.Safe(text)), "\n"))
		return
	}
	header, body := all.Top(1)
	m.drawHeader(header)
	if m.session != nil {
		m.drawLesson(body)
	} else {
		m.drawPlayground(body)
	}
	if m.popup != nil {
		m.drawPopup(body)
	}
}

func (m *model) drawPlayground(body area) {
	body, footer := body.Bottom(1)
	body, prompt := body.Bottom(1)
	switch m.console.mode {
	case closed:
		m.drawTimeline(prompt)
	case typing:
		// The prompt takes the footer's row, so that what a statement does to the traffic stays in sight.
		m.drawTimeline(prompt)
		m.drawPrompt(footer)
		const examples = 54
		if footer = footer.Sub(examples, 0, footer.W, 1); m.console.input.Value() != "" || len(m.console.offers) > 0 {
			footer.W = 0
		}
	default:
		m.drawPrompt(prompt)
	}
	if m.popup == nil {
		m.drawFooter(footer)
	}
	// A reply takes what the stage can spare, and a long one takes the stage.
	answer := m.answer(body.W)
	rows := min(max(len(answer), 1), body.H)
	body, reply := body.Bottom(rows)
	m.drawAnswer(reply, answer)
	if m.welcoming {
		m.drawOffers(reply)
	}
	if body.H >= 6 {
		m.drawPicture(body)
	}
}

// drawPicture is the stage with its caption. A pane goes under it if there is
// room, with the log, and in its place if not.
func (m *model) drawPicture(a area) {
	const roomy = 32
	if a.H >= roomy && (m.session == nil || m.pane != stagePane) {
		var panes area
		a, panes = a.Bottom(max(a.H/4, a.H-31, map[bool]int{true: a.H * 2 / 5}[m.pane != stagePane]))
		switch {
		case m.pane == stagePane:
			m.drawTabbed(panes, logPaneID)
		case m.pane != logPaneID && panes.W >= 150:
			left, right := panes.Left(panes.W*3/5, 2)
			m.drawTabbed(left, m.pane)
			m.drawLog(m.titled(right, m.tr("Log")))
		default:
			m.drawTabbed(panes, m.pane)
		}
	} else if m.pane != stagePane {
		top, caption := a.Bottom(1)
		m.drawTabbed(top, m.pane)
		m.drawCaption(caption)
		return
	}
	a, caption := a.Bottom(min(max(a.H-stage.SnugRows-1, 1), 3))
	m.drawStage(a)
	m.drawCaption(caption)
}

// titled draws a rule with a title, and returns what is under it.
func (m *model) titled(a area, title string) area {
	a.Put(0, 0, m.theme.Dim.Of(strings.Repeat("─", a.W)))
	a.Put(1, 0, m.theme.Plain.Strong().Of(" "+title+" "))
	return a.Sub(0, 1, a.W, a.H)
}

func (m *model) drawTabbed(a area, id string) {
	if id == hashingPane {
		m.drawHashing(m.titled(a, m.tr("Ways to place keys")))
		return
	}
	t, panes := &m.theme, m.panes()
	a.Put(0, 0, t.Dim.Of(strings.Repeat("─", a.W)))
	width := 0
	for _, p := range panes {
		width += lipgloss.Width(p.title) + 4
	}
	x := 0
	for i, p := range panes {
		text, look := fmt.Sprintf(" %d %s ", i+1, p.title), t.Dim
		switch {
		case width-2*len(panes)+3 > a.W && p.id != id:
			text = fmt.Sprint(" ", i+1)
		case m.session != nil:
			text = " " + p.title
		case width > a.W:
			text = fmt.Sprintf(" %d%s", i+1, p.title)
		}
		if p.id == id {
			look, text = t.Accent.Strong().Inverted(), strings.TrimRight(text, " ")+" "
			x = a.Put(x, 0, " ")
			p.draw(a.Sub(0, 1, a.W, a.H))
		}
		x = a.Button(x, 0, look.Of(text), func() { m.showPane(p.id) })
	}
	a.Put(x, 0, " "[:min(1, max(a.W-x, 0))])
}

// note fills an empty pane with a sentence.
func (m *model) note(a area, text string) {
	a.Sub(0, a.H/3, a.W, a.H).Centre(paint.Wrap(a.W-4, "", m.theme.Dim.Of(text))...)
}

func clock(ms float64) string { return fmt.Sprintf("%.2fs", ms/1000) }
