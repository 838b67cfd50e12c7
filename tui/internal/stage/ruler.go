package stage

import (
	"fmt"
	"image"
	"maps"
	"slices"
	"strconv"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/engine/slot"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// column is where a slot is on the ruler, which has a margin of one cell.
func (p *picture) column(s int) int { return 1 + s*(p.area.W-2)/slot.Count }

// strip draws spans in some cells. A cell shows the most remarkable of its
// spans, so that one slot out of place is still seen.
func (p *picture) strip(spans []scene.Span, width int, draw func(s scene.Span, sliver bool) paint.Cell) []paint.Cell {
	cells, ranks := make([]paint.Cell, max(width, 0)), make([]int, max(width, 0))
	for _, s := range spans {
		first, last := s.First*width/slot.Count, s.Last*width/slot.Count
		rank := 1
		if first == last {
			rank = 2
		}
		if s.Stale || s.Down || s.Owner == "" {
			rank = 3
		}
		for x := first; x <= last && x < width; x++ {
			if rank >= ranks[x] {
				cells[x], ranks[x] = draw(s, first == last), rank
			}
		}
	}
	return cells
}

func (p *picture) rulerCell(s scene.Span, sliver bool) paint.Cell {
	switch {
	case s.Stale:
		return paint.Cell{Glyph: '!', Ink: p.Warn.Inverted()}
	case s.Owner == "":
		return paint.Cell{Glyph: '·', Ink: p.Bad}
	case s.Down:
		return paint.Cell{Glyph: '░', Ink: p.Bad}
	case s.Mixed:
		return paint.Cell{Glyph: '▒', Ink: p.Hue(s.Hue)}
	case sliver:
		return p.Block(s.Hue, '█')
	}
	return paint.Cell{Glyph: '█', Ink: p.Hue(s.Hue)}
}

func (p *picture) drawRuler() {
	if p.Ruler == nil || p.rows.ruler.h == 0 {
		return
	}
	width := p.area.W - 2
	cells := p.strip(p.Ruler.Spans, width, p.rulerCell)
	for _, s := range p.Ruler.Spans {
		first, end := p.column(s.First), p.column(s.Last+1)
		// A gap parts one span from the next where there is no colour to.
		if end-first > 2 && s.Last < slot.Count-1 && cells[end-2].Glyph == '█' {
			cells[end-2].Glyph = '▌'
		}
	}
	p.drawStems()
	p.area.Put(1, p.rows.ruler.y, paint.Cells(cells))
	p.drawPiles(cells)
}

// drawStems ties each master to its slots, unless one of them is not under its own.
func (p *picture) drawStems() {
	stems := map[*box]int{}
	for _, s := range p.Ruler.Spans {
		if b := p.seats[s.Owner]; b != nil && b.card != nil && b.tier == 0 && !s.Down && stems[b] == 0 {
			stems[b] = 0
			if x := max(p.column(s.First), b.Min.X+2); x < min(p.column(s.Last+1), b.Max.X-1) {
				stems[b] = x
			}
		}
	}
	if p.rows.funnel.h == 0 || slices.Contains(slices.Collect(maps.Values(stems)), 0) {
		return
	}
	for b, x := range stems {
		p.area.Put(x, p.rows.funnel.y, p.Hue(b.card.Hue).Of("│"))
	}
}

// drawPiles heaps the keys on the ruler. Without a row of their own, only those that stand out are drawn.
func (p *picture) drawPiles(ruler []paint.Cell) {
	piles, y := p.Ruler.Piles, p.rows.ruler.y-1
	if len(piles) == 0 || p.rows.piles.h == 0 && !slices.ContainsFunc(p.Ruler.Ticks, func(t scene.Tick) bool { return t.Kind == scene.HotTick }) {
		return
	}
	cells := make([]paint.Cell, len(ruler))
	for x := range cells {
		first := x * len(piles) / len(cells)
		tallest := slices.Max(piles[first:max((x+1)*len(piles)/len(cells), first+1)])
		cells[x] = paint.Cell{Glyph: paint.Bar(tallest, 1, 0), Ink: paint.Ink{Colour: ruler[x].Ink.Colour}}
	}
	p.area.Put(1, y, paint.Cells(cells))
}

// nameSpans writes the bounds and the owner on each span that has room.
func (p *picture) nameSpans() {
	if p.Ruler == nil || p.rows.ruler.h == 0 {
		return
	}
	p.spaceRulerLabels()
	var names []func()
	for _, s := range p.Ruler.Spans {
		first, end, y := p.column(s.First), p.column(s.Last+1)-1, p.rows.ruler.y
		ink, name := p.Hue(s.Hue).Inverted(), s.Owner
		switch {
		case s.Owner == "":
			ink, name = p.Bad, p.tr("no owner")
		case s.Down:
			ink, name = p.Bad, p.tr("%s down", s.Owner)
		case s.Stale:
			ink = p.Warn.Inverted()
		}
		low, high, width := strconv.Itoa(s.First), strconv.Itoa(s.Last), lipgloss.Width(name)
		if end-first >= len(low+high)+width+6 {
			if p.free(first+len(low), y, 1) {
				p.writeNear(first, y, 0, ink.Of(low))
			}
			// A bound gives way to a tick: moved aside, it would put the tick beyond the span's end.
			ticked := func(x int) bool {
				return slices.ContainsFunc(p.Ruler.Ticks, func(t scene.Tick) bool { return x <= p.column(t.Slot) && p.column(t.Slot) <= end })
			}
			for x := end - len(high); x > end-len(high)-5 && !ticked(x) && (!p.free(x-1, y, 1) || !p.writeNear(x, y, 0, ink.Of(high))); {
				x--
			}
		}
		if spare := end - first - width; spare >= 1 {
			names = append(names, func() { p.writeNear(first+(spare+1)/2, y, spare/2, ink.Strong().Of(name)) })
		}
	}
	p.spaceRulerLabels()
	for _, write := range names {
		write()
	}
}

func (p *picture) drawTicks() {
	if p.Ruler == nil || p.rows.ruler.h == 0 {
		return
	}
	// Of several ticks on one slot, an open or hot one has more to say.
	ticks := slices.DeleteFunc(slices.Clone(p.Ruler.Ticks), func(t scene.Tick) bool {
		return t.Kind == scene.KeyTick && slices.ContainsFunc(p.Ruler.Ticks, func(o scene.Tick) bool { return o.Slot == t.Slot && o.Kind != t.Kind })
	})
	y := p.rows.ruler.y
	if p.rows.ticks.h > 0 {
		y = p.rows.ticks.y
	}
	inks := map[scene.TickKind]paint.Ink{scene.KeyTick: p.Plain.Strong(), scene.OpenTick: p.Warn.Strong(), scene.HotTick: p.Warn.Strong()}
	for _, t := range ticks {
		x := p.column(t.Slot)
		p.write(x, p.rows.ruler.y, inks[t.Kind].Of("┃"))
		if t.Kind != scene.HotTick || p.rows.piles.h > 0 || p.rows.ticks.h == 0 {
			p.write(x, y, inks[t.Kind].Of("▼"))
		}
		p.taken[image.Pt(x, y)] = true
	}
	for _, t := range ticks {
		text := t.Label
		if t.Kind == scene.KeyTick && t.Count > 1 {
			text += fmt.Sprint(" ×", t.Count)
		}
		if y == p.rows.ruler.y && t.Kind != scene.KeyTick {
			text = " " + text + " "
		}
		x, width := p.column(t.Slot), lipgloss.Width(text)
		text = inks[t.Kind].Of(text)
		_ = p.writeNear(x+1, y, 0, text) || p.writeNear(x-width, y, 0, text) || p.writeNear(x-width/2, y, width/2+6, text) ||
			p.writeNear(x-width/2, y-1, width, text)
	}
}

// spaceRulerLabels keeps a cell free beside what is written on the ruler, so that two numbers are not read as one.
func (p *picture) spaceRulerLabels() {
	for _, l := range p.labels {
		if l.at.Y == p.rows.ruler.y {
			p.taken[l.at.Sub(image.Pt(1, 0))], p.taken[l.at.Add(image.Pt(lipgloss.Width(l.text), 0))] = true, true
		}
	}
}
