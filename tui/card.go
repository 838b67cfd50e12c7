package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

// trouble is the one word that says what is wrong with a node, if anything is.
func (m *model) trouble(n *lab.Node) (word string, look style) {
	switch t := &m.theme; {
	case n.State != lab.Running && m.view.As == "":
		return strings.ToUpper(string(n.State)), t.bad
	case n.Believed != lab.BeliefOK:
		_, look = t.belief(n.Believed)
		return strings.ToUpper(string(n.Believed)), look
	case m.view.As != "" && m.view.As != n.Name:
	case !n.ClusterOK:
		return "CLUSTERDOWN", t.warn
	case n.Role == lab.Replica && !n.LinkUp:
		return "LINK DOWN", t.warn
	}
	return "", style{}
}

func (m *model) nameStyle(n *lab.Node) style {
	if n.Name == m.selected {
		return m.theme.hue(n.Hue).Strong().Inverted()
	}
	return m.theme.hue(n.Hue).Strong()
}

func (m *model) drawCard(a area, n *lab.Node) {
	t := &m.theme
	edge, border := t.hue(n.Hue), canvas.Round
	if n.Role == lab.Master {
		border = canvas.Double
	}
	if n.State != lab.Running && m.view.As == "" {
		edge, border = t.bad, canvas.Broken
	}
	inside := a.Box(edge, border)
	if inside.W >= 16 {
		inside = inside.Sub(1, 0, inside.W-2, inside.H)
	}
	title := a.Sub(1, 0, a.W-2, 1)
	if slices.Contains(m.lesson.page.Nodes, n.Name) && m.session != nil {
		a.Put(0, 0, t.accent.Strong(), '▶')
	}
	x := title.Text(0, 0, m.nameStyle(n), " "+n.Name+" ")
	if role := string(n.Role) + " "; x+len(role) <= title.W {
		x = title.Text(x, 0, edge, role)
	}
	if x+len(n.Machine)+2 < title.W && n.Machine != "" {
		title.Right(0, t.dim, " "+n.Machine+" ")
	}
	for y, line := range m.cardLines(n, inside.W) {
		inside.Spans(0, y, line...)
	}
	m.drawCountdown(a.Sub(1, a.H-1, a.W-2, 1), n.Name)
	a.OnClick(func(int, int) { m.choose(n.Name) })
}

// choose selects a node, or opens the actions of the one that is selected.
func (m *model) choose(name string) {
	if m.selected == name {
		m.listActions()
	}
	m.selected = name
}

// cardLines puts first what matters most, since a small card shows only two.
func (m *model) cardLines(n *lab.Node, width int) (lines [][]span) {
	t := &m.theme
	add := func(look style, short, more string) {
		if len(short)+len(more) <= width {
			short += more
		}
		lines = append(lines, []span{{Style: look, Text: short}})
	}
	if word, look := m.trouble(n); word != "" {
		verdict := ""
		if n.State != lab.Running && n.Believed != lab.BeliefOK && m.view.As == "" {
			verdict = ", " + strings.ToUpper(string(n.Believed))
		}
		add(look, word, verdict)
	}
	if n.Wrong != "" {
		add(t.warn, "! "+strings.Replace(n.Wrong, "in truth "+n.Name+" is", "really", 1), "")
	}
	epoch := fmt.Sprint(", epoch ", n.Epoch)
	switch {
	case n.Role == lab.Sentinel:
		add(t.plain, "watching", epoch)
		return lines
	case n.Role == lab.Replica:
		add(t.plain, "of "+n.Master, fmt.Sprintf(", lag %d B", n.LagBytes))
	case m.view.Shape == "cluster":
		add(t.plain, fmt.Sprint(n.Slots, " slots"), epoch)
	case n.State == lab.Running:
		add(t.plain, "takes writes", "")
	}
	keys := fmt.Sprint(n.Keys, " keys")
	if n.Keys == 1 {
		keys = "1 key"
	}
	add(t.dim, keys, "")
	add(t.dim, fmt.Sprint("offset ", n.Offset), "")
	add(t.dim, n.Addr, "")
	return lines
}

// drawCountdown shows the node's timer that runs out first.
func (m *model) drawCountdown(a area, name string) {
	now := m.view.Clock.NowMs
	timers := slices.DeleteFunc(slices.Clone(m.view.Timers), func(t lab.Timer) bool { return t.Node != name || t.UntilMs <= now })
	if len(timers) == 0 {
		return
	}
	timer := slices.MinFunc(timers, func(a, b lab.Timer) int { return int(a.UntilMs - b.UntilMs) })
	text := fmt.Sprintf("%s %.1fs", timer.Label, (timer.UntilMs-now)/1000)
	if len(text) > a.W {
		text = text[len(timer.Label)+1:]
	}
	x := a.Text(0, 0, m.theme.warn, text+" "[:min(1, max(a.W-len(text), 0))])
	left := (timer.UntilMs - now) / max(timer.UntilMs-timer.SinceMs, 1)
	a.Sub(x, 0, int(float64(a.W-x)*left+0.5), 1).Fill(m.theme.warn, '■')
}
