package stage

import (
	"image"
	"slices"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// crowd is the shards that have no column: one box, with a few cells for each node.
type crowd struct {
	box
	shards []scene.Shard
	// chip is the width of a node with its name, and deepest the most nodes in a shard.
	chip, deepest int
}

// pitch is the width of a shard. Where names do not fit, a replica is only its mark.
func (c *crowd) pitch(named bool) int {
	if named {
		return c.chip * c.deepest
	}
	return c.chip + c.deepest - 1
}

// gatherCrowd returns the shards that keep a column, and the width left to them.
func (p *picture) gatherCrowd(shards []scene.Shard) (shown []scene.Shard, width int) {
	c := &crowd{}
	var ranked []int
	for i, s := range shards {
		ranked, c.deepest = append(ranked, i), max(c.deepest, len(s.Cards))
		for _, card := range s.Cards {
			c.chip = max(c.chip, len(card.Name)+2)
		}
	}
	slices.SortStableFunc(ranked, func(a, b int) int { return p.interest(shards[b]) - p.interest(shards[a]) })
	// The crowd gets the width that it needs, so long as one column is left.
	tall, columns := max(p.area.H-divide(p.area.H, 1, true).masters.y-2, 1), 0
	for _, named := range []bool{true, false} {
		if columns < 2 {
			needs := max((len(shards)+tall-3)/tall*c.pitch(named)+4, narrowestColumn+4)
			columns = min(max((p.area.W-needs)/easyColumn, 1), len(shards)-1)
		}
	}
	for i, s := range shards {
		if slices.Contains(ranked[:columns], i) {
			shown = append(shown, s)
		} else {
			c.shards = append(c.shards, s)
		}
	}
	p.crowd = c
	return shown, min(columns*easyColumn, p.area.W-narrowestColumn)
}

// interest ranks a shard for a column.
func (p *picture) interest(s scene.Shard) (rank int) {
	if s.Focus {
		rank = 2
	}
	if slices.ContainsFunc(s.Cards, func(c scene.Card) bool { return c.Tally != nil || c.Tone == scene.Bad }) {
		rank += 2
	}
	has := func(name string) bool {
		return slices.ContainsFunc(s.Cards, func(c scene.Card) bool { return c.Name == name })
	}
	if c := p.Command; c != nil && !c.Past && slices.ContainsFunc(c.Keys, func(k scene.Hash) bool { return has(k.Owner) }) {
		rank += 4
	}
	if has(p.Selected) {
		rank++
	}
	return rank
}

func (p *picture) seatCrowd(x int) {
	if c := p.crowd; c != nil {
		c.Rectangle = image.Rect(x+1, p.rows.masters.y, p.area.W, p.area.H)
		for _, s := range c.shards {
			for _, card := range s.Cards {
				p.seats[card.Name] = &c.box
			}
		}
	}
}

func (p *picture) drawCrowd() {
	c := p.crowd
	if c == nil {
		return
	}
	a := p.within(c.Rectangle)
	inside := a.Box(p.Dim, lipgloss.RoundedBorder()).Inset(1, 0)
	a.Inset(1, 0).Put(0, 0, p.Dim.Of(" "+say.Count(len(c.shards), "more shard").In(p.Language)+" "))
	named := (inside.W+1)/c.pitch(true)*inside.H >= len(c.shards)
	pitch := c.pitch(named)
	across, shards := max((inside.W+1)/pitch, 1), c.shards
	legend := p.tr(" ■ master ○ replica ✕ down ! trouble ")
	if hidden := len(shards) - across*inside.H; hidden > 0 {
		// What is amiss must not be among what is left out.
		shards = slices.Clone(shards)
		slices.SortStableFunc(shards, func(a, b scene.Shard) int { return p.interest(b) - p.interest(a) })
		shards, legend = shards[:across*inside.H], " "+p.tr("%d not shown", hidden)+" "
	}
	if lipgloss.Width(legend) <= a.W-2 {
		a.Put(1, a.H-1, p.Dim.Of(legend))
	}
	for i, s := range shards {
		cell, text := inside.Sub(i%across*pitch, i/across, pitch, 1), ""
		for j, card := range s.Cards {
			cell.Sub(lipgloss.Width(text), 0, pitch, 1).OnClick(func(int, int) { p.OnNode(card.Name) })
			if text += p.chip(&card, named || j == 0); named && j < len(s.Cards)-1 {
				text = paint.Pad(text, (j+1)*c.chip)
			}
		}
		cell.Put(0, 0, text)
	}
}

func (p *picture) chip(c *scene.Card, named bool) string {
	mark, ink := "○", p.Hue(c.Hue)
	switch {
	case c.State != "running" && c.State != scene.Unknown:
		mark, ink = "✕", p.Bad
	case c.Tone == scene.Bad || c.Tone == scene.Warning:
		mark, ink = "!", p.tone(c.Tone)
	case c.Role == "master":
		mark = "■"
	}
	if c.Name == p.Selected {
		ink = ink.Inverted()
	}
	if named {
		mark += c.Name
	}
	return ink.Of(mark)
}
