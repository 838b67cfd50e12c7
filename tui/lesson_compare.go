package tui

import (
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/lessons"
)

// writeComparison has what both runs did, and then where each parted and how it ended.
func (m *model) writeComparison(w *pageWriter, c *lessons.Comparison) {
	width := 0
	for _, run := range c.Runs {
		width = max(width, lipgloss.Width(run.Server))
	}
	pad := func(name string) string { return name + strings.Repeat(" ", max(width-lipgloss.Width(name), 0)+1) }
	w.part()
	if w.airy {
		w.add("", w.Plain.Strong().Of(m.tr("The same statements and seed, on both servers")))
	}
	if len(c.Both) > 0 {
		w.add(w.Dim.Of(pad(m.tr("Both"))), w.Dim.Of(strings.Join(c.Both, " · ")))
	}
	for i, run := range c.Runs {
		w.add(w.Hue(i).Strong().Of(pad(run.Server)), w.Plain.Of(run.Parting))
		outcomes := make([]string, len(c.Measures))
		for k, measure := range c.Measures {
			outcomes[k] = w.Dim.Of(measure+": ") + w.Hue(i).Strong().Of(run.Outcomes[k])
		}
		w.add(pad(""), strings.Join(outcomes, w.Dim.Of(" · ")))
	}
}
