package tui

import (
	"strings"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"
	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/tui/internal/paint"
)

// drawFooter has the keys of whatever has the focus, as many as fit. Each can be clicked.
func (m *model) drawFooter(a area) {
	view := help.New()
	view.Styles = help.Styles{ShortKey: m.theme.Accent.Strong().Style(), ShortDesc: m.theme.Dim.Style()}
	brief := func(b binding) string { return " " + view.ShortHelpView([]key.Binding{b.Binding}) + " " }
	if m.popup == nil && (m.session != nil || m.console.mode == closed) {
		all := bind(map[bool]string{true: "F1", false: "?"}[m.session != nil], m.tr("keys##keyboard"), "", m.listKeys)
		edge := max(a.W-lipgloss.Width(brief(all)), 0)
		a.Button(edge, 0, brief(all), all.do)
		a = a.Sub(0, 0, edge, 1)
	}
	x := 0
	for _, b := range m.bindings() {
		if b.Help().Desc == "" {
			continue
		}
		if text := brief(b); x+lipgloss.Width(text) <= a.W {
			x = a.Button(x, 0, text, b.do)
		}
	}
}

func (m *model) listKeys() {
	t := &m.theme
	p := &popup{title: m.tr("Keys (the mouse works too)")}
	p.items = append(p.items, item{text: t.Plain.Strong().Of(m.tr("On stage"))}, item{lead: "  ", text: m.legend()},
		item{lead: "  ", text: m.tr("Keys: ▸ in the command, ! only this node has it, ✕ lost. Ruler and maps: ▼ a slot, ░ not served, ▒ mixed owners, ! stale.")},
		item{lead: "  ", text: m.tr("map ▄▄!!▄▄ is a client's own copy of the ruler.")},
		item{lead: "  ", text: m.tr("time") + ": " + m.tr("✕ fault ◆ event")})
	for _, group := range m.groupsOfKeys() {
		p.items = append(p.items, item{text: t.Plain.Strong().Of(group.title)})
		for _, b := range group.bindings {
			if b.full != "" {
				p.items = append(p.items, item{lead: t.Accent.Of(paint.Pad("  "+arrowNames.Replace(strings.Join(b.Keys(), " ")), 15)), text: b.full})
			}
		}
	}
	m.open(p)
}
