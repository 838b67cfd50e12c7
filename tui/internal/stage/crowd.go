package stage

import (
	"image"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// crowd is the shards that have no column: one box, with a few cells for each node.
type crowd struct {
	box
	shards []scene.Shard
	// chip is the width of a node, and pitch that of a shard.
	chip, pitch int
}

// gatherCrowd returns the shards that keep a column, and the width left to them.
func (p *picture) gatherCrowd(shards []scene.Shard) (shown []scene.Shard, width int) {
	c, deepest := &crowd{}, 1
	var ranked []int
	for i, s := range shards {
		ranked, deepest = append(ranked, i), max(deepest, len(s.Cards))
		for _, card := range s.Cards {
			c.chip = max(c.chip, len(card.Name)+2)
		}
	}
	c.pitch = c.chip * min(deepest, 4)
	slices.SortStableFunc(ranked, func(a, b int) int { return p.interest(shards[b]) - p.interest(shards[a]) })
	// The crowd gets the width that it needs, so long as one column is left.
	tall := max(p.area.H-divide(p.area.H, 1, true).masters.y-2, 1)
	needs := max((len(shards)+tall-2)/tall*c.pitch+4, narrowestColumn+4)
	columns := min(max((p.area.W-needs)/easyColumn, 1), len(shards)-1)
	if len(ranked) > 2 && shards[ranked[1]].Focus && p.area.W >= 3*easyColumn {
		columns = max(columns, 2)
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
	if slices.ContainsFunc(s.Cards, func(c scene.Card) bool { return c.Name == p.Selected }) {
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
	across, shards := max((inside.W+1)/c.pitch, 1), c.shards
	legend := p.Dim.Of(p.tr(" ■ master ○ replica ✕ down ! trouble "))
	if hidden := len(shards) - across*inside.H; hidden > 0 {
		// What is amiss must not be among what is left out.
		shards = slices.Clone(shards)
		slices.SortStableFunc(shards, func(a, b scene.Shard) int { return p.interest(b) - p.interest(a) })
		shards, legend = shards[:across*inside.H], p.Dim.Of(" "+p.tr("%d not shown", hidden)+" ")
	}
	a.Inset(1, 0).Put(0, a.H-1, legend)
	y := 0
	for row := range slices.Chunk(shards, across) {
		var line strings.Builder
		for i, s := range row {
			for j := range c.pitch / c.chip {
				text := ""
				if j < len(s.Cards) {
					text = p.chip(&s.Cards[j])
					inside.Sub(i*c.pitch+j*c.chip, y, c.chip, 1).OnClick(func(int, int) { p.OnNode(s.Cards[j].Name) })
				}
				line.WriteString(paint.Pad(text, c.chip))
			}
		}
		inside.Put(0, y, strings.TrimRight(line.String(), " "))
		y++
	}
}

func (p *picture) chip(c *scene.Card) string {
	mark, ink := "○", p.Hue(c.Hue)
	switch {
	case c.State != "running":
		mark, ink = "✕", p.Bad
	case c.Tone == scene.Bad || c.Tone == scene.Warning:
		mark, ink = "!", p.tone(c.Tone)
	case c.Role == "master":
		mark = "■"
	}
	if c.Name == p.Selected {
		ink = ink.Inverted()
	}
	return ink.Of(mark + c.Name)
}
