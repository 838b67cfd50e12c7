// Package paint places blocks of styled text as Lip Gloss layers, each clipped
// to its area, and holds the colours. Text is styled only by an Ink, which
// keeps control characters from reaching the terminal.
package paint

import (
	"image"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"
)

// Frame is the layers of one screen, in the order in which they were put.
type Frame struct {
	canvas  *lipgloss.Canvas
	layers  []*lipgloss.Layer
	targets []target
}

type target struct {
	image.Rectangle
	click func(x, y int)
}

// Area is a rectangle of a Frame, with its own origin.
type Area struct {
	frame      *Frame
	X, Y, W, H int
}

// Reset empties the frame, and returns all of it.
func (f *Frame) Reset(width, height int) Area {
	width, height = max(width, 0), max(height, 0)
	if f.canvas == nil || f.canvas.Width() != width || f.canvas.Height() != height {
		f.canvas = lipgloss.NewCanvas(width, height)
	}
	f.layers, f.targets = f.layers[:0], f.targets[:0]
	return Area{f, 0, 0, width, height}
}

// Render composes the layers.
func (f *Frame) Render() string {
	f.canvas.Clear()
	return f.canvas.Compose(lipgloss.NewCompositor(f.layers...)).Render()
}

// Click calls the last area that was made to answer at a point.
func (f *Frame) Click(x, y int) {
	for _, t := range slices.Backward(f.targets) {
		if image.Pt(x, y).In(t.Rectangle) {
			t.click(x-t.Min.X, y-t.Min.Y)
			return
		}
	}
}

// OnClick makes the area answer the mouse, with a point in the area's own terms.
func (a Area) OnClick(click func(x, y int)) {
	a.frame.targets = append(a.frame.targets, target{a.bounds(), click})
}

func (a Area) bounds() image.Rectangle { return image.Rect(a.X, a.Y, a.X+a.W, a.Y+a.H) }

// Contains reports whether a point of the frame is in the area.
func (a Area) Contains(x, y int) bool { return image.Pt(x, y).In(a.bounds()) }

// Sub returns the part of a rectangle that is inside the area.
func (a Area) Sub(x, y, w, h int) Area {
	x, y = min(max(x, 0), a.W), min(max(y, 0), a.H)
	return Area{a.frame, a.X + x, a.Y + y, max(min(w, a.W-x), 0), max(min(h, a.H-y), 0)}
}

// Top splits off the first rows.
func (a Area) Top(rows int) (top, rest Area) { return a.Sub(0, 0, a.W, rows), a.Sub(0, rows, a.W, a.H) }

// Bottom splits off the last rows.
func (a Area) Bottom(rows int) (rest, bottom Area) { return a.Top(max(a.H-rows, 0)) }

// Left splits off the first columns, with a gap after them.
func (a Area) Left(columns, gap int) (left, rest Area) {
	return a.Sub(0, 0, columns, a.H), a.Sub(columns+gap, 0, a.W, a.H)
}

// Inset leaves a margin on each side.
func (a Area) Inset(x, y int) Area { return a.Sub(x, y, a.W-2*x, a.H-2*y) }

// Row returns one line.
func (a Area) Row(y int) Area {
	if y < 0 {
		return a.Sub(0, 0, a.W, 0)
	}
	return a.Sub(0, y, a.W, 1)
}

// Put lays styled text over what is there, and returns the column after it.
// A line that does not fit ends in an ellipsis.
func (a Area) Put(x, y int, block string) int {
	if block == "" || x < 0 || y < 0 || x >= a.W || y >= a.H {
		return x
	}
	layer := lipgloss.NewLayer(block)
	if x+layer.Width() > a.W || y+layer.Height() > a.H {
		lines := strings.Split(block, "\n")
		lines = lines[:min(len(lines), a.H-y)]
		for i, line := range lines {
			lines[i] = Fit(line, a.W-x)
		}
		layer = lipgloss.NewLayer(strings.Join(lines, "\n"))
	}
	a.frame.layers = append(a.frame.layers, layer.X(a.X+x).Y(a.Y+y).Z(len(a.frame.layers)+1))
	return x + layer.Width()
}

// Right puts text against the right edge, and returns the column where it starts.
func (a Area) Right(y int, text string) int {
	x := max(a.W-lipgloss.Width(text), 0)
	a.Put(x, y, text)
	return x
}

// Centre puts each line in the middle of its row.
func (a Area) Centre(lines ...string) {
	for y, line := range lines {
		a.Put(max(a.W-lipgloss.Width(line), 0)/2, y, line)
	}
}

// Button puts one line that answers the mouse, and returns the column after it.
func (a Area) Button(x, y int, text string, click func()) int {
	end := a.Put(x, y, text)
	a.Sub(x, y, end-x, 1).OnClick(func(int, int) { click() })
	return end
}

// Box covers the area with an empty box, and returns what is inside it.
func (a Area) Box(ink Ink, border lipgloss.Border) Area {
	if a.W < 3 || a.H < 2 {
		return a.Sub(0, 0, 0, 0)
	}
	box := lipgloss.NewStyle().Border(border).BorderForeground(ink.colour()).Width(a.W).Height(a.H).Render("")
	if a.H == 2 {
		// Lip Gloss gives every box a line of content.
		lines := strings.Split(box, "\n")
		box = lines[0] + "\n" + lines[len(lines)-1]
	}
	a.Put(0, 0, box)
	return a.Inset(1, 1)
}

// Fit shortens a line to a width.
func Fit(line string, width int) string { return ansi.Truncate(line, max(width, 0), "…") }
