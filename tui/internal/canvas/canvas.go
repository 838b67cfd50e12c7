// Package canvas is a grid of terminal cells. All text goes through it, so no
// control character reaches the terminal, and nothing spills out of its area.
package canvas

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

// Style is how a cell looks. Colour is one of the terminal's 256, or zero for
// the terminal's own.
type Style struct {
	Colour               uint8
	Bold, Faint, Inverse bool
}

// Strong returns the style in bold.
func (s Style) Strong() Style { s.Bold, s.Faint = true, false; return s }

// Inverted returns the style with its colour as the background.
func (s Style) Inverted() Style { s.Inverse, s.Faint = true, false; return s }

// covered is the second cell of a wide character.
const covered = -1

type cell struct {
	char  rune
	style Style
}

type target struct {
	Area
	click func(x, y int)
}

// Canvas is one frame.
type Canvas struct {
	// ASCII draws the interface's own symbols with plain characters.
	ASCII bool

	width, height int
	cells         []cell
	targets       []target
}

// Area is a rectangle of a Canvas, with its own origin.
type Area struct {
	canvas     *Canvas
	X, Y, W, H int
}

// Reset blanks the canvas at a size, and returns all of it.
func (c *Canvas) Reset(width, height int) Area {
	c.width, c.height, c.targets = max(width, 0), max(height, 0), c.targets[:0]
	if size := c.width * c.height; cap(c.cells) < size {
		c.cells = make([]cell, size)
	} else {
		c.cells = c.cells[:size]
		clear(c.cells)
	}
	return Area{c, 0, 0, c.width, c.height}
}

// Sub returns the part of a rectangle that is inside the area.
func (a Area) Sub(x, y, w, h int) Area {
	x, y = min(max(x, 0), a.W), min(max(y, 0), a.H)
	return Area{a.canvas, a.X + x, a.Y + y, max(min(w, a.W-x), 0), max(min(h, a.H-y), 0)}
}

// Top splits off the first rows.
func (a Area) Top(rows int) (top, rest Area) { return a.Sub(0, 0, a.W, rows), a.Sub(0, rows, a.W, a.H) }

// Bottom splits off the last rows.
func (a Area) Bottom(rows int) (rest, bottom Area) { return a.Top(max(a.H-rows, 0)) }

// Left splits off the first columns, with a gap after them.
func (a Area) Left(columns, gap int) (left, rest Area) {
	return a.Sub(0, 0, columns, a.H), a.Sub(columns+gap, 0, a.W, a.H)
}

// Row returns one line.
func (a Area) Row(y int) Area {
	if y < 0 {
		return a.Sub(0, 0, a.W, 0)
	}
	return a.Sub(0, y, a.W, 1)
}

// Contains reports whether a point of the canvas is in the area.
func (a Area) Contains(x, y int) bool { return a.X <= x && x < a.X+a.W && a.Y <= y && y < a.Y+a.H }

var widths = &runewidth.Condition{StrictEmojiNeutral: true}

// RuneWidth is zero for whatever is not drawn: terminals disagree about the
// width of joined and combined characters.
func RuneWidth(r rune) int {
	switch {
	case r < unicode.MaxASCII || unicode.IsControl(r):
		return 1
	case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) || 0x1f3fb <= r && r <= 0x1f3ff:
		return 0
	}
	return widths.RuneWidth(r)
}

// Width is the cells that text takes.
func Width(text string) (width int) {
	for _, r := range text {
		width += RuneWidth(r)
	}
	return width
}

// Put draws one character.
func (a Area) Put(x, y int, style Style, r rune) {
	width := RuneWidth(r)
	if width == 0 || x < 0 || y < 0 || x+width > a.W || y >= a.H {
		return
	}
	if unicode.IsControl(r) {
		r = '?'
	}
	row := a.canvas.cells[(a.Y+y)*a.canvas.width:][:a.canvas.width]
	x += a.X
	// Half of a wide character cannot stay.
	if row[x].char == covered {
		row[x-1].char = ' '
	}
	if end := x + width; end < len(row) && row[end].char == covered {
		row[end].char = ' '
	}
	if row[x] = (cell{r, style}); width == 2 {
		row[x+1] = cell{covered, style}
	}
}

// Text draws text, ending in an ellipsis if it does not fit, and returns the
// column after it.
func (a Area) Text(x, y int, style Style, text string) int {
	for _, r := range text {
		width := RuneWidth(r)
		if x+width > a.W {
			a.Put(a.W-1, y, style, '…')
			return a.W
		}
		a.Put(x, y, style, r)
		x += width
	}
	return x
}

// Right draws text against the right edge, and returns the column where it starts.
func (a Area) Right(y int, style Style, text string) int {
	x := max(a.W-Width(text), 0)
	a.Text(x, y, style, text)
	return x
}

// Fill draws one character all over.
func (a Area) Fill(style Style, r rune) {
	for y := range a.H {
		for x := range a.W {
			a.Put(x, y, style, r)
		}
	}
}

// Borders, as the corners and then the two edges.
const (
	Round  = "╭╮╰╯─│"
	Double = "╔╗╚╝═║"
	Broken = "++++╌╎"
)

// Box draws a border, and returns what is inside it.
func (a Area) Box(style Style, border string) Area {
	parts := []rune(border)
	a.Row(0).Fill(style, parts[4])
	a.Row(a.H-1).Fill(style, parts[4])
	a.Sub(0, 1, 1, a.H-2).Fill(style, parts[5])
	a.Sub(a.W-1, 1, 1, a.H-2).Fill(style, parts[5])
	for i, corner := range parts[:4] {
		a.Put(i%2*(a.W-1), i/2*(a.H-1), style, corner)
	}
	return a.Sub(1, 1, a.W-2, a.H-2)
}

// OnClick makes the area answer the mouse, with a point in the area's own terms.
func (a Area) OnClick(click func(x, y int)) {
	a.canvas.targets = append(a.canvas.targets, target{a, click})
}

// Click calls the last area that was made to answer at a point.
func (c *Canvas) Click(x, y int) {
	for i := len(c.targets) - 1; i >= 0; i-- {
		if t := c.targets[i]; t.Contains(x, y) {
			t.click(x-t.X, y-t.Y)
			return
		}
	}
}

var plain = func() map[rune]rune {
	symbols, ascii := []rune("╭╮╰╯─│╔╗╚╝═║╌╎╍…█▓▒░▁▂▃▄▅▆▇·•◦●○◆◇■✕✓✗▶▸←→↑↓━┃×∙❚▌"), "++++-|####=#-:=~#%+.__--==#.*o*o@?#xvx>><>^v=|x.||"
	table := map[rune]rune{}
	for i, symbol := range symbols {
		table[symbol] = rune(ascii[i])
	}
	return table
}()

// String writes the frame with its styles.
func (c *Canvas) String() string {
	var out strings.Builder
	out.Grow(2 * len(c.cells))
	for y := range c.height {
		if y > 0 {
			out.WriteByte('\n')
		}
		row, style := c.cells[y*c.width:][:c.width], Style{}
		for len(row) > 0 && row[len(row)-1].char == 0 {
			row = row[:len(row)-1]
		}
		for _, cell := range row {
			if cell.style != style {
				style = cell.style
				writeStyle(&out, style)
			}
			switch {
			case cell.char == covered:
			case cell.char == 0:
				out.WriteByte(' ')
			case c.ASCII && plain[cell.char] != 0:
				out.WriteRune(plain[cell.char])
			default:
				out.WriteRune(cell.char)
			}
		}
		if style != (Style{}) {
			writeStyle(&out, Style{})
		}
	}
	return out.String()
}

func writeStyle(out *strings.Builder, s Style) {
	out.WriteString("\x1b[0")
	if s.Bold {
		out.WriteString(";1")
	}
	if s.Faint {
		out.WriteString(";2")
	}
	if s.Inverse {
		out.WriteString(";7")
	}
	switch colour := int(s.Colour); {
	case colour >= 16:
		out.WriteString(";38;5;" + strconv.Itoa(colour))
	case colour >= 8:
		out.WriteString(";" + strconv.Itoa(82+colour))
	case colour > 0:
		out.WriteString(";" + strconv.Itoa(30+colour))
	}
	out.WriteByte('m')
}
