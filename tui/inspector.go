package tui

import (
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// drawInspector is the selected node's state, and its own account of it.
func (m *model) drawInspector(a area) {
	in, err := m.lab.Inspect(m.selected)
	if err != nil && m.view.Blind {
		m.note(a, err.Error())
		return
	} else if err != nil {
		m.note(a, m.tr("There is no node to inspect."))
		return
	}
	t, n, s := &m.theme, &in.Node, sheet{width: a.W}
	if why, err := m.lab.WhyNode(m.selected); err == nil {
		s.add("", t.Hue(n.Hue).Strong().Of(why.Subject))
		for _, reason := range why.Reasons[:min(len(why.Reasons), 6)] {
			if reason.Depth == 0 {
				s.add("· ", paint.Safe(reason.Text))
			}
		}
	}
	field := func(name, value string) { s.add(t.Dim.Of(paint.Pad(name, 10)), paint.Safe(strings.TrimSpace(value))) }
	field(m.tr("address"), n.Addr+"  "+n.Machine)
	field(m.tr("stream"), m.tr("%s at offset %d, lag %d B", fmt.Sprintf("%.8s", in.ReplicationID), n.Offset, n.LagBytes))
	if n.ID != "" {
		field("id", n.ID)
		field(m.tr("epochs"), m.tr("config %d, current %d, last vote %d", n.Epoch, n.CurrentEpoch, in.LastVoteEpoch))
	}
	field(m.tr("keys##data"), fmt.Sprint(n.Keys, "  ", strings.Join(in.Keys[:min(len(in.Keys), a.W/10)], " ")))
	if len(in.Named) > 0 {
		s.add("", t.Dim.Of(m.tr("What it knows (CLUSTER NODES, with names for ids):")))
	}
	for _, text := range in.Named {
		s.add("  ", paint.Safe(text))
	}
	m.paneScroll.show(a, s.lines)
}

func (m *model) explain(why lab.Explanation, err error) {
	if err != nil {
		m.report(err)
		return
	}
	t := &m.theme
	p := &popup{title: m.tr("Why"), items: []item{{text: t.Plain.Strong().Of(why.Subject)}}}
	for _, reason := range why.Reasons {
		lead := "· "
		if reason.EventID != 0 {
			lead = "← " + clock(float64(reason.TimeMs)) + " "
		}
		p.items = append(p.items, item{lead: strings.Repeat(" ", min(reason.Depth, 16)) + t.Accent.Of(lead), text: paint.Safe(reason.Text)})
	}
	if len(why.Reasons) == 0 {
		p.items = append(p.items, item{text: t.Dim.Of(m.tr("Nothing in the log led to this."))})
	}
	m.open(p)
}
