package tui

import (
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

func (m *model) field(width int, name, value string) []canvas.Line {
	return canvas.Wrap(width, 10, span{Style: m.theme.dim, Text: fmt.Sprintf("%-10s", name)}, span{Text: value})
}

// summary is the selected node's state, and its own account of it.
func (m *model) summary(width int, in *lab.Inspection) (lines []canvas.Line) {
	if why, err := m.lab.WhyNode(m.selected); err == nil {
		lines = canvas.Wrap(width, 2, span{Style: m.theme.hue(in.Node.Hue).Strong(), Text: why.Subject})
		for _, reason := range why.Reasons[:min(len(why.Reasons), 6)] {
			if reason.Depth == 0 {
				lines = append(lines, canvas.Wrap(width, 2, span{Text: "· " + reason.Text})...)
			}
		}
	}
	n := &in.Node
	lines = append(lines, m.field(width, "address", strings.TrimSpace(n.Addr+"  "+n.Machine))...)
	lines = append(lines, m.field(width, "stream", fmt.Sprintf("%.8s at offset %d, lag %d B", in.ReplicationID, n.Offset, n.LagBytes))...)
	if n.ID != "" {
		lines = append(lines, m.field(width, "id", n.ID)...)
		lines = append(lines, m.field(width, "epochs", fmt.Sprintf("config %d, current %d, last vote %d", n.Epoch, n.CurrentEpoch, in.LastVoteEpoch))...)
	}
	return lines
}

func (m *model) drawSummary(a area) {
	if in, err := m.lab.Inspect(m.selected); err == nil {
		a.Lines(m.summary(a.W, &in), 0)
	}
}

func (m *model) drawInspector(a area) {
	in, err := m.lab.Inspect(m.selected)
	if err != nil {
		m.note(a, "There is no node to inspect.")
		return
	}
	lines := m.summary(a.W, &in)
	lines = append(lines, m.field(a.W, "keys", strings.TrimSpace(fmt.Sprint(in.Node.Keys, "  ", strings.Join(in.Keys[:min(len(in.Keys), a.W/10)], " "))))...)
	if len(in.Named) > 0 {
		lines = append(lines, canvas.Line{Spans: []span{{Style: m.theme.dim, Text: "What it knows (CLUSTER NODES, with names for ids):"}}})
	}
	for _, line := range in.Named {
		lines = append(lines, canvas.Wrap(a.W, 4, span{Text: line})...)
	}
	m.paneScroll = a.Lines(lines, m.paneScroll)
}

func (m *model) explain(why lab.Explanation, err error) {
	if err != nil {
		m.report(err)
		return
	}
	p := &popup{title: "Why", items: []item{{text: []span{{Style: m.theme.plain.Strong(), Text: why.Subject}}, indent: 2}}}
	for _, reason := range why.Reasons {
		lead := strings.Repeat(" ", min(reason.Depth, 16)) + "· "
		if reason.EventID != 0 {
			lead = strings.TrimSuffix(lead, "· ") + "← " + clock(float64(reason.TimeMs)) + " "
		}
		p.items = append(p.items, item{text: []span{{Style: m.theme.accent, Text: lead}, {Text: reason.Text}}, indent: canvas.Width(lead)})
	}
	if len(why.Reasons) == 0 {
		p.items = append(p.items, item{text: []span{{Style: m.theme.dim, Text: "Nothing in the log led to this."}}})
	}
	m.open(p)
}
