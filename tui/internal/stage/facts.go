package stage

import (
	"fmt"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// content is at most room lines: keys, then what the node is doing. Keys give way
// first, unless the moment is about one of them, and always to bad news.
func (p *picture) content(c *scene.Card, width, room int) []string {
	keys, kept := p.keyLines(c, width), 0
	urgent, later := p.notes(c, width)
	needed := len(slices.Concat(urgent...))
	if t := c.Tally; t != nil && (needed < room || t.Tone == scene.Good) {
		urgent, needed = slices.Insert(urgent, 0, []string{p.tally(t, width)}), needed+1
	}
	if c.Timer != nil {
		urgent = append(urgent, []string{p.timer(c.Timer, width)})
	}
	if slices.ContainsFunc(c.Keys, func(k scene.Key) bool { return k.Mark != "" }) {
		kept = min(len(keys), max(room-2, 1), max(room-needed, 0))
	}
	// Half a sentence misleads: one that does not fit is left out or, if it is the first, ends in an ellipsis.
	var facts []string
	for i, fact := range slices.Concat(urgent, later) {
		if left := room - kept - len(facts); len(fact) <= left {
			facts = append(facts, fact...)
		} else if i == 0 && left > 0 {
			facts = append(slices.Clone(fact[:left-1]), paint.Fit(strings.Join(fact[left-1:], " "), width))
		}
	}
	return append(keys[:min(len(keys), room-len(facts), max(room-1, 1))], facts...)
}

// notes has the lines of each note, the bad news apart.
func (p *picture) notes(c *scene.Card, width int) (urgent, later [][]string) {
	for _, note := range c.Notes {
		ink := p.tone(note.Tone)
		if note.Tone == scene.Neutral {
			ink = p.Dim
		}
		if text := paint.Wrap(width, "", ink.Of(note.Text)); note.Tone == scene.Bad && note.Text != "CLUSTERDOWN" {
			urgent = append(urgent, text)
		} else {
			later = append(later, text)
		}
	}
	if c.Role == "sentinel" && c.State == "running" && c.Master != "" {
		later = append(later, []string{p.Dim.Of(p.tr("watches %s", c.Master))})
	}
	return urgent, later
}

// fullest is the first way to say a thing that fits, or else the last.
func fullest(width int, ways ...string) string {
	if i := slices.IndexFunc(ways, func(way string) bool { return lipgloss.Width(way) <= width }); i >= 0 {
		return ways[i]
	}
	return ways[len(ways)-1]
}

func (p *picture) tally(t *scene.Tally, width int) string {
	have := len(t.Have)
	dots, bare := strings.Repeat("●", have)+strings.Repeat("○", max(t.Need-have, 0))+" ", fmt.Sprint(have, "/", t.Need)
	brief := p.tr("%s suspicions", bare)
	if t.Tone == scene.Good {
		brief = p.tr("%s votes##tally", bare)
	}
	return p.tone(t.Tone).Strong().Of(fullest(width, dots+t.Label, dots+brief, brief, dots+bare, bare))
}

// timer gives up its figure for its bar where the label does not fit.
func (p *picture) timer(t *scene.Timer, width int) string {
	label, least := t.Label, 3
	if lipgloss.Width(label) > width {
		if i := strings.LastIndexAny(label, ":："); i > 0 {
			label = label[:i]
		}
		label, least = paint.Fit(label, width-3), 2
	}
	line := p.Warn.Of(label)
	if track := min(width-lipgloss.Width(line)-1, 10); track >= least {
		left := min(max(int(t.Left*float64(track)+0.5), 0), track)
		line += " " + p.Warn.Of(strings.Repeat("■", left)) + p.Dim.Of(strings.Repeat("·", track-left))
	}
	return line
}
