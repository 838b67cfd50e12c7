package paint

import "github.com/charmbracelet/colorprofile"

// Theme gives colours their meaning. Red is kept for failure, and every state
// also has a word or a shape.
type Theme struct {
	Plain, Dim, Accent, Good, Warn, Bad Ink
	// Lettered says that shards need letters, having no colours.
	Lettered bool
	hues     []uint8
}

// NewTheme suits a terminal's depth of colour and its background.
func NewTheme(profile colorprofile.Profile, dark bool) Theme {
	theme := func(hues []uint8, dim, accent, good, warn, bad uint8) Theme {
		return Theme{
			hues: hues, Dim: Ink{Colour: dim, Faint: dim == 0}, Accent: Ink{Colour: accent},
			Good: Ink{Colour: good}, Warn: Ink{Colour: warn}, Bad: Ink{Colour: bad, Bold: true}, Lettered: len(hues) == 1,
		}
	}
	switch {
	case profile < colorprofile.ANSI:
		return theme([]uint8{0}, 0, 0, 0, 0, 0)
	case profile == colorprofile.ANSI && dark:
		return theme([]uint8{12, 5, 6, 3, 13, 2, 11, 10}, 0, 6, 2, 3, 9)
	case profile == colorprofile.ANSI:
		return theme([]uint8{4, 5, 6, 12, 13, 2, 3}, 0, 4, 2, 5, 1)
	case dark:
		return theme([]uint8{75, 177, 44, 150, 211, 146, 141, 215, 79, 180}, 245, 117, 78, 221, 203)
	}
	return theme([]uint8{26, 127, 30, 64, 162, 60, 56, 166, 23, 94}, 242, 25, 28, 130, 160)
}

// Hue is a shard's colour.
func (t *Theme) Hue(hue int) Ink {
	if hue < 0 {
		return t.Dim
	}
	return Ink{Colour: t.hues[hue%len(t.hues)]}
}

// Block is what a shard's slots are drawn with.
func (t *Theme) Block(hue int, solid rune) Cell {
	if t.Lettered && hue >= 0 {
		solid = rune('A' + hue%26)
	}
	return Cell{solid, t.Hue(hue)}
}

// Tone is the ink for "good", "warning", "bad" or anything else.
func (t *Theme) Tone(tone string) Ink {
	switch tone {
	case "good":
		return t.Good
	case "warning":
		return t.Warn
	case "bad":
		return t.Bad
	}
	return t.Plain
}

// Bar is one cell of a column that is some rows high, counted from the bottom.
func Bar(share float64, rows, row int) rune {
	eighths := int(share*float64(rows*8) + 0.99)
	return []rune(" ▁▂▃▄▅▆▇█")[min(max(eighths-row*8, 0), 8)]
}
