package paint

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"
)

// Ink is a Lip Gloss style small enough to keep for each cell, and to compare.
// Colour is one of the terminal's 256, or zero for the terminal's own.
type Ink struct {
	Colour                       uint8
	Bold, Faint, Inverse, Struck bool
}

// Strong returns the ink in bold.
func (i Ink) Strong() Ink { i.Bold, i.Faint = true, false; return i }

// Inverted returns the ink with its colour as the background.
func (i Ink) Inverted() Ink { i.Inverse, i.Faint = true, false; return i }

func (i Ink) colour() color.Color {
	switch {
	case i.Colour == 0:
		return lipgloss.NoColor{}
	case i.Colour < 16:
		return ansi.BasicColor(i.Colour)
	}
	return lipgloss.ANSIColor(i.Colour)
}

// Style is for the components that style their own text.
func (i Ink) Style() lipgloss.Style {
	return lipgloss.NewStyle().Foreground(i.colour()).Bold(i.Bold).Faint(i.Faint).Reverse(i.Inverse).Strikethrough(i.Struck)
}

// Of styles one line of anybody's text.
func (i Ink) Of(text string) string {
	if text = Safe(text); text == "" || i == (Ink{}) {
		return text
	}
	// A frame has thousands of pieces in a few inks, so Lip Gloss renders each ink once.
	codes, known := rendered.Load(i)
	if !known {
		before, after, _ := strings.Cut(i.Style().Render("*"), "*")
		codes, _ = rendered.LoadOrStore(i, [2]string{before, after})
	}
	around, _ := codes.([2]string)
	return around[0] + text + around[1]
}

var rendered sync.Map

// Safe replaces control characters. It drops joiners and combining marks, since
// terminals disagree about their width.
func Safe(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r):
			return '?'
		case r > unicode.MaxASCII && (unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) || 0x1f3fb <= r && r <= 0x1f3ff):
			return -1
		}
		return r
	}, text)
}

// Cell is one character of a chart.
type Cell struct {
	Glyph rune
	Ink   Ink
}

// Cells styles a row of a chart, a run at a time. An empty cell is a space.
func Cells(cells []Cell) string {
	var row, run strings.Builder
	for i, c := range cells {
		if run.WriteRune(max(c.Glyph, ' ')); i == len(cells)-1 || cells[i+1].Ink != c.Ink {
			row.WriteString(c.Ink.Of(run.String()))
			run.Reset()
		}
	}
	return row.String()
}

// Pad fills a line with spaces up to a width.
func Pad(line string, width int) string {
	return line + strings.Repeat(" ", max(width-lipgloss.Width(line), 0))
}

// Wrap breaks styled text into lines. The first starts with lead, and the rest line up after it.
func Wrap(width int, lead, text string) []string {
	indent := lipgloss.Width(lead)
	lines := []string{text}
	if room := max(width-indent, 2); lipgloss.Width(text) > room {
		wrapped := lipgloss.Wrap(withBreaks(strings.ReplaceAll(text, "-", firmHyphen)), room, "")
		lines = strings.Split(unmark.Replace(wrapped), "\n")
	}
	for i := range lines {
		lines[i], lead = lead+lines[i], strings.Repeat(" ", indent)
	}
	return lines
}

// mayBreak is white space of no width.
const mayBreak = "\u2028"

// firmHyphen stands in for a hyphen, at which Lip Gloss would break an option or a command's name.
const firmHyphen = "\u2011"

var unmark = strings.NewReplacer(mayBreak, "", firmHyphen, "-")

// withBreaks lets Chinese, which has no spaces, break between any two characters
// but before a closing mark or after an opening one.
func withBreaks(text string) string {
	var out strings.Builder
	previous := ' '
	for _, r := range text {
		if (unicode.Is(unicode.Han, r) || strings.ContainsRune("（“", r)) && !strings.ContainsRune(" （“", previous) {
			out.WriteString(mayBreak)
		}
		out.WriteRune(r)
		previous = r
	}
	return out.String()
}

var plain = func() map[rune]rune {
	table := map[rune]rune{}
	for ascii, symbols := range map[rune]string{
		'+': "╭╮╰╯┬┴├┤┼▒", '-': "─╌▃▄–—", '|': "│┃▌❚", '#': "┏┓┗┛█▇■", '=': "━▅▆╍", ':': "╎╏", '~': "…", '%': "▓", '.': "░·∙", '_': "▁▂",
		'*': "•●▪", 'o': "◦○", '@': "◆", 'x': "✕✗×", 'v': "✓↓▼", '>': "▶▸→", '<': "←◀", '^': "↑▲", '"': "“”",
	} {
		for _, symbol := range symbols {
			table[symbol] = ascii
		}
	}
	return table
}()

// ASCII redraws the interface's own symbols with plain characters.
func ASCII(frame string) string {
	return strings.Map(func(r rune) rune {
		if ascii, ok := plain[r]; ok {
			return ascii
		}
		return r
	}, frame)
}
