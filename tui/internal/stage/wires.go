package stage

import (
	"image"

	"github.com/slotscope/slotscope/tui/internal/paint"
)

// The sides of a cell that a line leaves by.
const (
	up = 1 << iota
	down
	left
	right
)

var (
	joints = []rune(" │││─╯╮┤─╰╭├─┴┬┼")
	heads  = map[int]string{up: "▲", down: "▼", left: "◀", right: "▶"}
)

// wires are lines on a grid. Where they meet, they join.
type wires map[image.Point]wire

type wire struct {
	sides int
	ink   paint.Ink
	// ahead is the part of a way that its message has yet to go.
	ahead bool
}

// trace lists each cell of a way, given its corners.
func trace(corners ...image.Point) []image.Point {
	sign := func(n int) int { return min(max(n, -1), 1) }
	cells := corners[:1:1]
	for _, to := range corners[1:] {
		for at := cells[len(cells)-1]; at != to; cells = append(cells, at) {
			if at.X != to.X {
				at.X += sign(to.X - at.X)
			} else {
				at.Y += sign(to.Y - at.Y)
			}
		}
	}
	return cells
}

func towards(from, to image.Point) int {
	switch {
	case to.Y < from.Y:
		return up
	case to.Y > from.Y:
		return down
	case to.X < from.X:
		return left
	}
	return right
}

// lay draws a way between its two ends, which are on boxes. It is solid up to the cell at reached.
func (w wires) lay(way []image.Point, ink paint.Ink, reached int) {
	for i := 1; i < len(way)-1; i++ {
		old, crossed := w[way[i]]
		cell := wire{towards(way[i], way[i-1]) | towards(way[i], way[i+1]), ink, i > reached}
		switch both := old.sides | cell.sides; {
		case crossed && old.sides&cell.sides == 0 && both == up|down|left|right:
			// Lines that only cross do not join: the upright one passes over.
			if old.sides&up != 0 {
				cell = old
			}
		case crossed && cell.ahead && !old.ahead:
			cell, cell.sides = old, both
		default:
			cell.sides = both
		}
		w[way[i]] = cell
	}
}

// draw makes one layer of each stretch of a row.
func (w wires) draw(a paint.Area) {
	for start := range w {
		if _, continued := w[start.Sub(image.Pt(1, 0))]; continued {
			continue
		}
		var cells []paint.Cell
		for at := start; w[at].sides != 0; at.X++ {
			cell := paint.Cell{Glyph: joints[w[at].sides], Ink: w[at].ink}
			if dashed := map[rune]rune{'─': '╌', '│': '╎'}[cell.Glyph]; w[at].ahead && dashed != 0 {
				cell.Glyph = dashed
			}
			cells = append(cells, cell)
		}
		a.Put(start.X, start.Y, paint.Cells(cells))
	}
}
