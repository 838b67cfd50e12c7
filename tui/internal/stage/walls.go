package stage

import (
	"cmp"
	"image"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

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

// clientRoom is a wall of its own, for a client that is cut off and does not sit above a master of its side.
func (p *picture) clientRoom(name string) (room image.Rectangle, apart bool) {
	seat, side := p.seats[name], p.walledSide(name)
	above := slices.ContainsFunc(p.boxes, func(b *box) bool { return b.tier == 0 && b.Min.X == seat.Min.X && p.walledSide(b.card.Name) == side })
	return image.Rect(seat.Min.X-1, seat.Min.Y-1, seat.Max.X, seat.Max.Y+1), side >= 0 && !above
}

// writeOnWall keeps some wall on both sides of a text, so that it is not read as an arrow's label.
func (p *picture) writeOnWall(room image.Rectangle, text string) bool {
	text = p.Bad.Of(" " + text + " ")
	width := lipgloss.Width(text)
	for _, y := range []int{room.Max.Y - 1, room.Min.Y} {
		run := 0
		for x := room.Min.X; x < room.Max.X; x++ {
			if run++; !p.bricks[image.Pt(x, y)] || !p.free(x, y, 1) {
				run = 0
			}
			if run == width+2 {
				p.write(x-width, y, text)
				return true
			}
		}
	}
	return false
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
		for _, c := range p.Clients {
			if room, apart := p.clientRoom(c.Name); apart && p.walledSide(c.Name) == side {
				rooms = append(rooms, room)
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
					for x := r.Min.X; x < r.Max.X; x++ {
						p.bricks[image.Pt(x, y)] = y >= 0 && y < p.area.H
					}
				}
			}
		}
	}
}

// nameWall writes "partition" on a wall, and in words whatever of the network could not be drawn.
func (p *picture) nameWall() {
	var faults []string
	if len(p.Sides) > 1 {
		named := slices.ContainsFunc(p.boxes, func(b *box) bool {
			return p.walledSide(b.card.Name) >= 0 && p.writeOnWall(p.enclosure(b), p.tr("partition"))
		})
		crowded := p.crowd != nil && slices.ContainsFunc(p.Sides[0], func(name string) bool { return p.seats[name] == &p.crowd.box })
		if !named || crowded {
			faults = append(faults, p.tr("partition")+": "+strings.Join(p.Sides[0], ","))
		}
	}
	for _, c := range p.Clients {
		if room, apart := p.clientRoom(c.Name); apart {
			with := slices.DeleteFunc(slices.Clone(p.Sides[p.walledSide(c.Name)]), func(name string) bool { return p.seats[name] == nil || p.seats[name].client })
			if len(with) > 0 {
				p.writeOnWall(room, p.tr("cut off with %s", strings.Join(with, ",")))
			}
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
