package tui

import (
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/tui/internal/paint"
	"github.com/slotscope/slotscope/tui/internal/stage"
)

func (m *model) drawStage(a area) {
	if len(m.view.Nodes) == 0 {
		m.note(a, m.tr("There are no nodes yet. The statement \"cluster\" starts some."))
		return
	}
	painter := stage.Painter{Theme: &m.theme, Language: m.language(), OnNode: m.choose, OnMessage: m.inspectMessage}
	if m.session != nil {
		painter.Pointed = m.lesson.page.Nodes
	}
	if m.session == nil || m.lesson.selecting {
		painter.Selected = m.selected
	}
	if m.session == nil && m.console.mode == closed {
		painter.Offer = " " + m.theme.Accent.Strong().Of("enter") + m.theme.Dim.Of(" "+m.tr("act")+" ")
	}
	// Beyond this width, a few shards would be too far apart to follow a line between.
	widest := max(len(m.scene.Shards)+len(m.scene.Sentinels), 3) * 50
	m.selectedAt = painter.Paint(a.Inset(max(a.W-widest, 0)/2, 0), &m.scene)
}

// choose selects a node, or opens the actions of the one that is selected.
func (m *model) choose(name string) {
	if m.selected == name {
		m.listActions()
	}
	m.selected, m.lesson.selecting = name, true
}

func (m *model) drawCaption(a area) {
	t, c := &m.theme, m.scene.Caption
	if m.welcoming {
		c.Text = m.tr("This is Redis Cluster, simulated. Break it, and watch why it recovers.")
		a.Sub(0, 1, a.W, 1).Centre(m.legend())
		c.Detail = ""
	}
	lines := paint.Wrap(a.W, "", t.Tone(string(c.Tone)).Strong().Of(c.Text))
	if c.Detail != "" {
		lines = append(lines, paint.Wrap(min(a.W-2, 140), "", t.Dim.Of(c.Detail))...)
	}
	if len(lines) > a.H && a.H > 1 {
		lines[a.H-1] = paint.Fit(lines[a.H-1]+" "+lines[a.H], a.W)
	}
	a.Centre(lines...)
	if c.Event != 0 {
		a.OnClick(func(int, int) { m.explain(m.lab.WhyEvent(c.Event)) })
	}
}

func (m *model) legend() string {
	hue, dim := m.theme.Hue(0), m.theme.Dim
	parts := []string{
		hue.Of("██") + dim.Of(" "+m.tr("slots##legend")), hue.Of("┏━┓") + dim.Of(" "+m.tr("master: owns slots")),
		hue.Of("╭─╮") + dim.Of(" "+m.tr("replica: its copy")), hue.Of("▪") + dim.Of(" "+m.tr("key##legend")),
	}
	if m.width >= 100 {
		parts = append(parts, dim.Of(m.tr("one colour, one shard")))
	}
	return strings.Join(parts, "    ")
}

// drawOffers is three things for a newcomer to do.
func (m *model) drawOffers(a area) {
	offers := []binding{
		bind("S", m.tr("store a key"), "", m.storeKey), bind("k", m.tr("kill a master"), "", func() { m.actOn("kill") }), bind("N", m.tr("add a shard"), "", m.addShard),
	}
	texts := make([]string, len(offers))
	for i, b := range offers {
		texts[i] = m.theme.Accent.Strong().Inverted().Of(" "+b.Help().Key+" ") + m.theme.Accent.Strong().Of(" "+b.Help().Desc)
	}
	const gap = "     "
	x := max(a.W-lipgloss.Width(strings.Join(texts, gap)), 0) / 2
	for i, text := range texts {
		x = a.Button(x, 0, text, offers[i].do) + len(gap)
	}
}

// storeKey writes the next of a few keys, which between them show what a hash tag does.
func (m *model) storeKey() {
	writes := []string{"SET greeting hello", "SET {user:1}:name ada", "SET {user:1}:cart book", "SET colour teal", "MSET foo 1 bar 2"}
	m.run("> " + writes[m.console.stored%len(writes)])
	m.console.stored++
}

func (m *model) addShard() { m.actOn("add-shard") }
