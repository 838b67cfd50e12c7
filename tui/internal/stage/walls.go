package stage

import (
	"cmp"
	"image"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/scene"
)

// walledSide is the side of a partition that someone is on, or -1. The largest side gets no wall.
func (p *picture) walledSide(name string) int {
	return slices.IndexFunc(p.Sides[:max(len(p.Sides)-1, 0)], func(side []string) bool { return slices.Contains(side, name) })
}

// enclosure is a card with its margin, and with the client that is cut off above it.
func (p *picture) enclosure(b *box) image.Rectangle {
	r := b.Inset(-1)
	if b.tier == 0 && p.rows.funnel.h == 0 {
		r.Min.Y++
	}
	for _, c := range p.Clients {
		if seat := p.seats[c.Name]; b.tier == 0 && seat.Min.X == b.Min.X && p.walledSide(c.Name) == p.walledSide(b.card.Name) {
			r.Min.Y = seat.Min.Y - 1
		}
	}
	for _, other := range p.boxes {
		if other.Min.X == b.Min.X && other.tier == b.tier+1 && p.walledSide(other.card.Name) == p.walledSide(b.card.Name) {
			r.Max.Y = other.Min.Y + 1
		}
	}
	return r
}

// drawWalls outlines all that is cut off together.
func (p *picture) drawWalls() {
	for side := range len(p.Sides) - 1 {
		var rooms []image.Rectangle
		for _, b := range p.boxes {
			if p.walledSide(b.card.Name) == side {
				rooms = append(rooms, p.enclosure(b))
			}
		}
		open := func(at image.Point) bool {
			return slices.ContainsFunc(rooms, func(r image.Rectangle) bool { return at.In(r.Inset(1)) }) ||
				slices.ContainsFunc(p.boxes, func(b *box) bool { return at.In(b.Rectangle) })
		}
		for _, r := range rooms {
			for y := r.Min.Y; y < r.Max.Y; y++ {
				if y != r.Min.Y && y != r.Max.Y-1 || open(image.Pt(r.Min.X+1, y)) {
					p.area.Put(r.Min.X, y, p.Bad.Of("╏"))
					p.area.Put(r.Max.X-1, y, p.Bad.Of("╏"))
				} else {
					p.area.Put(r.Min.X, y, p.Bad.Of(strings.Repeat("╍", r.Dx())))
				}
			}
		}
	}
}

// nameWall writes "partition" on a wall, and in words whatever of the network could not be drawn.
func (p *picture) nameWall() {
	var faults []string
	if len(p.Sides) > 1 {
		i := slices.IndexFunc(p.boxes, func(b *box) bool { return p.walledSide(b.card.Name) >= 0 })
		word := p.Bad.Of(" " + p.tr("partition") + " ")
		if i < 0 {
			faults = append(faults, p.tr("partition")+": "+strings.Join(p.Sides[0], ","))
		} else if b := p.boxes[i]; b.tier > 0 {
			p.writeNear(b.Min.X+4, p.rows.lanes.end()-1, b.Dx()/2, word)
		} else {
			p.writeNear(b.Min.X+4, p.rows.lanes.y, b.Dx()/2, word)
		}
	}
	for _, cut := range p.Cuts {
		if !p.drawable(cut) {
			faults = append(faults, p.cutLabel(cut))
		}
	}
	if len(faults) > 0 {
		text := p.Bad.Of(strings.Join(faults[:min(len(faults), 8)], "; "))
		if y := p.rows.hops.y; !p.writeNear(p.area.W, y, p.area.W, text) {
			p.write(1, y, text)
		}
	}
}

// drawable is a cut between two cards, among few enough to tell apart.
func (p *picture) drawable(cut scene.Cut) bool {
	from, to := p.seats[cut.From], p.seats[cut.To]
	return len(p.Cuts) <= 3 && from != nil && to != nil && from.card != nil && to.card != nil
}

func (p *picture) cutLabel(cut scene.Cut) string {
	link, all := "–", p.tr("all##nodes")
	if cut.OneWay {
		link = "→"
	}
	return cmp.Or(cut.From, all) + link + cmp.Or(cut.To, all) + " " + cut.Label
}
