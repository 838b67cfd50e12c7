package tui

import (
	"github.com/charmbracelet/colorprofile"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/tui/internal/canvas"
)

type (
	style = canvas.Style
	span  = canvas.Span
	area  = canvas.Area
)

// theme gives colours their meaning. Red is kept for failure, and every state
// also has a word or a shape.
type theme struct {
	hues                                []uint8
	plain, dim, accent, good, warn, bad style
	// lettered says that shards need letters, having no colours.
	lettered bool
}

func newTheme(profile colorprofile.Profile, dark bool) theme {
	paint := func(hues []uint8, dim, accent, good, warn, bad uint8) theme {
		return theme{
			hues: hues, dim: style{Colour: dim, Faint: dim == 0}, accent: style{Colour: accent},
			good: style{Colour: good}, warn: style{Colour: warn}, bad: style{Colour: bad, Bold: true}, lettered: len(hues) == 1,
		}
	}
	switch {
	case profile < colorprofile.ANSI:
		return paint([]uint8{0}, 0, 0, 0, 0, 0)
	case profile == colorprofile.ANSI && dark:
		return paint([]uint8{12, 3, 2, 5, 6, 13, 11, 10}, 0, 6, 2, 3, 9)
	case profile == colorprofile.ANSI:
		return paint([]uint8{4, 3, 2, 5, 6, 12, 13}, 0, 4, 2, 5, 1)
	case dark:
		return paint([]uint8{75, 215, 78, 141, 44, 211, 185, 110, 180, 150}, 245, 117, 78, 221, 203)
	}
	return paint([]uint8{26, 166, 28, 92, 30, 162, 100, 60, 94, 64}, 242, 25, 28, 130, 160)
}

func (t *theme) hue(hue int) style {
	if hue < 0 {
		return t.dim
	}
	return style{Colour: t.hues[hue%len(t.hues)]}
}

// block is what a shard's slots are drawn with.
func (t *theme) block(hue int, solid rune) rune {
	if t.lettered {
		return rune('A' + hue%26)
	}
	return solid
}

func (t *theme) tone(tone string) style {
	switch tone {
	case "good", "ok":
		return t.good
	case "warning", "degraded":
		return t.warn
	case "bad", "down":
		return t.bad
	}
	return t.plain
}

func (t *theme) belief(b lab.Belief) (rune, style) {
	switch b {
	case lab.BeliefPFail, lab.BeliefSDown:
		return '?', t.warn.Strong()
	case lab.BeliefFail, lab.BeliefODown:
		return '✕', t.bad
	case lab.BeliefHandshake:
		return 'h', t.accent
	case lab.BeliefUnknown:
		return '·', t.dim
	}
	return '●', t.good
}

// message is the mark of a type of message, on the wire and in the legend.
func (t *theme) message(kind string) (rune, style) {
	switch kind {
	case "ping":
		return '•', t.dim
	case "pong":
		return '◦', t.dim
	case "replication", "ack":
		return '∙', t.accent
	case "fail", "error":
		return 'F', t.bad.Inverted()
	case "vote-request":
		return '?', t.warn.Inverted()
	case "vote":
		return 'V', t.good.Inverted()
	case "update":
		return 'U', t.warn.Inverted()
	case "meet", "manual-start":
		return 'M', t.accent.Inverted()
	case "publish", "shard-publish":
		return 'P', t.accent.Inverted()
	}
	return '·', t.dim
}
