package stage

import (
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/tui/internal/paint"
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
		rim.Put(0, a.H-1, paint.Fit(" "+lines[inside.H], rim.W)+" "[:min(max(rim.W-lipgloss.Width(lines[inside.H])-1, 0), 1)])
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

// content is at most room lines: keys, then what the node is doing. Keys give way
// first, unless the moment is about one of them.
func (p *picture) content(c *scene.Card, width, room int) []string {
	keys, facts, kept := p.keyLines(c, width), p.facts(c, width), 0
	// The first note is not broken off for a key.
	whole := 0
	if len(c.Notes) > 0 && c.Notes[0].Tone == scene.Bad && lipgloss.Width(c.Notes[0].Text) > width {
		whole = 2
	}
	if slices.ContainsFunc(c.Keys, func(k scene.Key) bool { return k.Mark != "" }) && (room > 1 || c.Tally == nil) {
		kept = min(len(keys), max(room-2, 1), max(room-whole, 0))
	}
	facts = facts[:min(len(facts), room-kept)]
	return append(keys[:min(len(keys), room-len(facts), max(room-1, 1))], facts...)
}

func (p *picture) facts(c *scene.Card, width int) (lines []string) {
	if t := c.Tally; t != nil {
		line := t.Label
		if dots := strings.Repeat("●", len(t.Have)) + strings.Repeat("○", max(t.Need-len(t.Have), 0)); lipgloss.Width(dots+line) < width {
			line = dots + " " + line
		}
		lines = paint.Wrap(width, "", p.tone(t.Tone).Strong().Of(line))
	}
	var later []string
	for _, note := range c.Notes {
		ink := p.tone(note.Tone)
		if note.Tone == scene.Neutral {
			ink = p.Dim
		}
		if text := paint.Wrap(width, "", ink.Of(note.Text)); note.Tone == scene.Bad && len(later) == 0 && note.Text != "CLUSTERDOWN" {
			lines = append(lines, text...)
		} else {
			later = append(later, text...)
		}
	}
	if t := c.Timer; t != nil {
		line := p.Warn.Of(t.Label)
		if track := min(width-lipgloss.Width(line)-1, 10); track >= 3 {
			left := min(max(int(t.Left*float64(track)+0.5), 0), track)
			line += " " + p.Warn.Of(strings.Repeat("■", left)) + p.Dim.Of(strings.Repeat("·", track-left))
		}
		lines = append(lines, line)
	}
	if c.Role == "sentinel" && c.State == "running" && c.Master != "" {
		later = append(later, p.Dim.Of(p.tr("watches %s", c.Master)))
	}
	return append(lines, later...)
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
