package stage

import (
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/scene"
)

var broken = lipgloss.Border{Top: "╌", Bottom: "╌", Left: "╎", Right: "╎", TopLeft: "╭", TopRight: "╮", BottomLeft: "╰", BottomRight: "╯"}

func (p *picture) drawCard(b *box) {
	a, c := p.within(b.Rectangle), b.card
	a.OnClick(func(int, int) { p.OnNode(c.Name) })
	edge, border := p.Hue(c.Hue), lipgloss.RoundedBorder()
	switch {
	case c.State != "running" && c.State != scene.Unknown:
		edge, border = p.Bad, broken
	case c.Role == "master":
		border = lipgloss.ThickBorder()
	}
	if a.H > 1 && lipgloss.Width(p.title(c)) > a.W-2 {
		// A label too long for the edge is the first thing inside.
		short := *c
		short.Label, short.Notes = "", append([]scene.Note{{Text: c.Label, Tone: c.Tone}}, c.Notes...)
		c = &short
	}
	title, machine := p.title(c), ""
	if c.Machine != "" {
		machine = p.Dim.Of("@" + c.Machine + " ")
	}
	if c.Server != "" {
		// A narrow card has room for the product alone.
		product, _, _ := strings.Cut(c.Server, " ")
		machine = p.Accent.Of(fullest(a.W-3-lipgloss.Width(title), c.Server, product)+" ") + machine
	}
	if lipgloss.Width(title+machine) <= a.W-2 {
		title, machine = title+machine, ""
	}
	if a.H == 1 {
		if lines := p.content(c, a.W, 1); len(lines) > 0 {
			title += lines[0]
		}
		a.Put(1, 0, title)
		return
	}
	inside, rim := a.Box(edge, border), a.Inset(1, 0)
	if inside.W >= 20 {
		inside = inside.Inset(1, 0)
	}
	rim.Put(0, 0, title)
	// The bottom edge holds one more line, or else the count of keys.
	lines := p.content(c, inside.W, inside.H+1)
	inside.Put(0, 0, strings.Join(lines[:min(len(lines), inside.H)], "\n"))
	switch count := " " + machine + p.Dim.Of(c.Count+" "); {
	case len(lines) > inside.H:
		last := lines[inside.H]
		rim.Put(0, a.H-1, fullest(rim.W, " "+last+" ", " "+last, last))
	case c.Name == p.Selected && p.Offer != "" && lipgloss.Width(count+p.Offer) < rim.W:
		if c.Count+machine != "" {
			rim.Put(0, a.H-1, count)
		}
		rim.Right(a.H-1, p.Offer)
	case c.Count+machine != "":
		rim.Put(0, a.H-1, count)
	}
}

// title is solid for a master, as its part of the ruler is.
func (p *picture) title(c *scene.Card) string {
	name, label, lead := p.Hue(c.Hue).Strong(), p.Hue(c.Hue), " "
	switch {
	case c.Tone == scene.Bad || c.Tone == scene.Warning:
		label = p.tone(c.Tone).Strong()
	case c.Role == "master":
		name, label = name.Inverted(), label.Inverted()
	}
	if c.Name == p.Selected || slices.Contains(p.Pointed, c.Name) {
		lead = "▶"
	}
	return name.Of(lead+c.Name+" ") + label.Of(strings.TrimLeft(c.Label+" ", " "))
}

func (p *picture) keyLines(c *scene.Card, width int) (lines []string) {
	for _, key := range c.Keys {
		text := p.key(key, c.Hue)
		if n := len(lines) - 1; n >= 0 && lipgloss.Width(lines[n]+text) < width {
			lines[n] += " " + text
		} else {
			lines = append(lines, text)
		}
	}
	return lines
}

func (p *picture) key(key scene.Key, hue int) string {
	switch name := key.String(); key.Mark {
	case scene.Asked:
		return p.Hue(hue).Strong().Of("▸") + p.Plain.Strong().Of(name)
	case scene.Gone:
		return p.Dim.Of("◦" + p.tr("%s (gone)", name))
	case scene.Hidden:
		return p.Dim.Of("◦" + name)
	case scene.AtRisk:
		return p.Bad.Of("!" + name)
	case scene.Lost:
		struck := p.Bad
		struck.Struck = true
		return p.Bad.Of("✕") + struck.Of(name)
	default:
		return p.Hue(hue).Of("▪" + name)
	}
}
