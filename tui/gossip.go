package tui

import (
	"image"
	"math"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// flightMs is how long a routine message is on screen. A real one takes a
// fraction of a millisecond, which nobody could see.
const flightMs = 450

// progress is from 0 to 1 while a message is on its way. A telling one keeps to the slowed clock.
func (m *model) progress(message *lab.Message) float64 {
	clock, takes := m.view.Clock, message.ArrivesMs-message.SentMs
	if message.Routine || takes <= 0 || !m.paced || m.view.Mode != lab.Simulated {
		takes = max(takes, flightMs*clock.Speed)
	}
	return (clock.NowMs - message.SentMs) / takes
}

// drawGossip is the mesh: every node, and all that they send each other.
func (m *model) drawGossip(a area) {
	a, legend := a.Bottom(1)
	var kinds []string
	for _, kind := range []string{"ping", "pong", "replication", "meet", "fail", "vote-request", "vote", "update"} {
		kinds = append(kinds, m.messageMark(kind)+m.theme.Dim.Of(" "+kind))
	}
	legend.Centre(strings.Join(kinds, " "))
	places := meshPlaces(m.view.Nodes, a.W, a.H)
	// The telling ones are drawn last, on top.
	for _, routine := range []bool{true, false} {
		for i := range m.wire.messages {
			message := &m.wire.messages[i]
			from, fromNode := places[message.From]
			to, toNode := places[message.To]
			done := m.progress(message)
			if message.Routine != routine || !fromNode || !toNode || done >= 1 {
				continue
			}
			mark, id := m.messageMark(message.Type), message.ID
			if message.ArrivesMs == 0 && done > 0.4 {
				done, mark = 0.4, m.theme.Bad.Of("✕")
			}
			a.Button(from.X+int(math.Round(float64(to.X-from.X)*done)), from.Y+int(math.Round(float64(to.Y-from.Y)*done)), mark, func() { m.inspectMessage(id) })
		}
	}
	for i := range m.view.Nodes {
		n := &m.view.Nodes[i]
		text, at := m.meshMark(n)+m.nameOf(n), places[n.Name]
		a.Button(max(at.X-lipgloss.Width(text)/2, 0), at.Y, text, func() { m.choose(n.Name) })
	}
}

func (m *model) meshMark(n *lab.Node) string {
	switch {
	case n.State != lab.Running && m.view.As == "":
		return m.theme.Bad.Of("✕")
	case n.Believed != lab.BeliefOK:
		return paint.Cells([]paint.Cell{m.beliefMark(n.Believed)})
	case n.Role == lab.Master:
		return m.theme.Hue(n.Hue).Of("■")
	}
	return m.theme.Hue(n.Hue).Of("○")
}

// meshPlaces sets nodes round an ellipse, or in a grid if they are too many for that.
func meshPlaces(nodes []lab.Node, width, height int) map[string]image.Point {
	places := map[string]image.Point{}
	across := max(min(int(math.Sqrt(float64(len(nodes)*width)/float64(3*max(height, 1))))+1, width/5), 1)
	down := (len(nodes) + across - 1) / across
	for i, n := range nodes {
		at := image.Pt((2*(i%across)+1)*width/(2*across), (2*(i/across)+1)*height/(2*down))
		if len(nodes) <= height+2 {
			sin, cos := math.Sincos(2 * math.Pi * (float64(i) - 1) / float64(len(nodes)))
			at = image.Pt(width/2+int(sin*float64(min(width/2-4, 3*height))), int(math.Round((1-cos)*float64(height-1)/2)))
		}
		places[n.Name] = at
	}
	return places
}
