package stage

import (
	"fmt"
	"image"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// seatClients shares out the top row. A client that is cut off with a master sits above it.
func (p *picture) seatClients() {
	row := func(from, to int) *box {
		return &box{Rectangle: image.Rect(from, p.rows.clients.y, to, p.rows.clients.end()), client: true}
	}
	from, to := 1, p.area.W
	var rest []string
	for _, c := range p.Clients {
		side := p.walledSide(c.Name)
		i := slices.IndexFunc(p.boxes, func(b *box) bool { return b.tier == 0 && side >= 0 && p.walledSide(b.card.Name) == side })
		if i < 0 || to-from < p.area.W-1 {
			rest = append(rest, c.Name)
			continue
		}
		b := p.boxes[i]
		if p.seats[c.Name] = row(b.Min.X, b.Max.X); b.Min.X > p.area.W-b.Max.X {
			to = b.Min.X - 1
		} else {
			from = b.Max.X + 2
		}
	}
	// Each gets what it needs if there is room, and its share if not.
	needs, total := map[string]int{}, 0
	for _, c := range p.Clients {
		if p.seats[c.Name] == nil {
			needs[c.Name] = lipgloss.Width(p.clientLine(c, p.area.W)) + 2
			total += needs[c.Name]
		}
	}
	for i, name := range rest {
		// A third of the row at least, so that a note does not shift the next client.
		share := (to - from) / (len(rest) - i)
		width := min(max(needs[name], min(share, p.area.W/3)), max(share, to-from-total+needs[name]))
		if i == len(rest)-1 {
			width = share
		}
		p.seats[name], from, total = row(from, from+width), from+width, total-needs[name]
	}
}

// clientLine is a name, a cached map, and as many notes as fit.
func (p *picture) clientLine(c scene.Client, width int) string {
	line, notes := p.Plain.Strong().Inverted().Of(" "+c.Label+" "), ""
	if p.walledSide(c.Name) >= 0 {
		line = p.Bad.Inverted().Of(" " + c.Label + " ")
	}
	cached := ""
	if len(c.Map) > 0 {
		cached = " " + p.Dim.Of(p.tr("map")) + " " + paint.Cells(p.strip(c.Map, min(max(p.area.W/8, 9), 24), func(s scene.Span, _ bool) paint.Cell {
			if s.Stale {
				return paint.Cell{Glyph: '!', Ink: p.Warn.Inverted()}
			}
			return p.Block(s.Hue, '▄')
		}))
	}
	for i, note := range c.Notes {
		ink := p.tone(note.Tone)
		if note.Tone == scene.Neutral {
			ink = p.Dim
		}
		text := " " + ink.Of(note.Text)
		if i > 0 {
			text = p.Dim.Of(" ·") + text
		}
		if lipgloss.Width(line+cached+notes+text) <= width || i == 0 && note.Tone != scene.Neutral {
			notes += text
		}
	}
	if lipgloss.Width(line+cached+notes) > width {
		cached = ""
	}
	return line + cached + notes
}

func (p *picture) drawClients() {
	for _, c := range p.Clients {
		a := p.within(p.seats[c.Name].Rectangle)
		a.Put(0, 0, p.clientLine(c, a.W-1))
	}
}

// drawHashing shows the way from each key of the command to its slot.
func (p *picture) drawHashing() {
	c, rows := p.Command, p.rows.hash
	if rows.h == 0 {
		return
	}
	if c == nil {
		if p.Ruler != nil && len(p.Arrows) == 0 && p.Status.Tone == scene.Good {
			p.area.Row(p.rows.ruler.y - 1 - p.rows.piles.h).Centre(p.idleNote())
		}
		return
	}
	x := 1
	if b := p.seats[c.Client]; b != nil {
		x = b.Min.X + 5
	}
	for _, lines := range p.hashLines(c) {
		if width := lipgloss.Width(strings.Join(lines, "\n")); len(lines) <= rows.h && width <= p.area.W-7 {
			for i, line := range lines {
				if !p.writeNear(min(x, p.area.W-width), rows.y+i, p.area.W, line) {
					p.write(min(x, p.area.W-width), rows.y+i, line)
				}
			}
			p.drawFalling(c, x)
			return
		}
	}
	all := p.hashLines(c)
	p.write(6, rows.y, all[len(all)-1][0])
	p.drawFalling(c, x)
}

// idleNote names the ruler while nothing else is above it.
func (p *picture) idleNote() string {
	if len(p.Ruler.Ticks) > 0 {
		return ""
	}
	return p.Dim.Of(p.tr("every key hashes to one of these 16,384 slots"))
}

// hashLines gives ways to write the hashing, from the fullest to the shortest.
func (p *picture) hashLines(c *scene.Command) (ways [][]string) {
	strong := p.Plain.Strong()
	if c.Past {
		strong = p.Dim
	}
	if len(c.Keys) == 0 {
		return [][]string{{strong.Of(c.Text)}}
	}
	name := strong.Of(c.Name) + " "
	var full, brief, bare []string
	for _, k := range c.Keys {
		lit, hue := p.Hue(k.Hue).Strong().Inverted(), p.Hue(k.Hue).Strong()
		if c.Past {
			lit, hue = p.Dim, p.Dim
		}
		key, sum, at, number := p.Dim.Of(k.Before)+lit.Of(k.Hashed)+p.Dim.Of(k.After), "", "", ""
		if c.Step >= scene.Summed {
			number = hue.Of(fmt.Sprint(k.Slot))
			sum, at, number = p.Dim.Of(fmt.Sprint(" → CRC16 ", k.CRC16)), p.Dim.Of(" → "+p.tr("slot##ruler")+" ")+number, p.Dim.Of("→")+number
		}
		full, brief, bare = append(full, key+sum+at), append(brief, key+at), append(bare, key+number)
	}
	if c.More > 0 {
		for _, way := range [][]string{full, brief, bare} {
			way[len(way)-1] += strong.Of(fmt.Sprint(" +", c.More))
		}
	}
	stacked := slices.Clone(full)
	for i := range stacked {
		stacked[i] = paint.Pad(map[bool]string{true: name}[i == 0], lipgloss.Width(name)) + stacked[i]
	}
	return [][]string{stacked, {name + strings.Join(full, "   ")}, {name + strings.Join(brief, "   ")}, {name + strings.Join(bare, " ")}}
}

// drawFalling moves each key from the hash line to its slot.
func (p *picture) drawFalling(c *scene.Command, from int) {
	if c.Step != scene.Falling {
		return
	}
	between := func(a, b int) int { return a + int(float64(b-a)*c.Progress+0.5) }
	for _, k := range c.Keys {
		text := p.Hue(k.Hue).Strong().Of("▼" + k.String() + " ")
		x := min(between(from, p.column(k.Slot)), p.area.W-lipgloss.Width(text))
		// Keys that are bound for one tick fall side by side.
		p.writeNear(max(x, 0), between(p.rows.hash.end(), p.rows.ruler.y-1), p.area.W, text)
		from += lipgloss.Width(text) + 2
	}
}
