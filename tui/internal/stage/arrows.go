package stage

import (
	"image"
	"slices"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

func (p *picture) drawArrows() {
	p.drawLinks()
	routes := p.routes()
	// Labels lie along level lines, and keep off upright ones, corners and ends.
	for _, r := range routes {
		for i, at := range r.way {
			delete(p.bricks, at)
			if i == 0 || i == len(r.way)-1 || r.way[i-1].Y != r.way[i+1].Y {
				p.taken[at] = true
			}
		}
	}
	// The latest get their labels first, and minor ones last.
	labelled := map[[2]string]bool{}
	for _, minor := range []bool{false, true} {
		for _, r := range slices.Backward(routes) {
			// Each vote is worth its own label; of other arrows alike, one is enough.
			said := [2]string{"", r.text()}
			if r.Kind == scene.Vote || r.Kind == scene.Copy {
				said[0] = r.From + r.To
			}
			if r.Minor == minor && !labelled[said] {
				labelled[said] = p.labelRoute(r)
			}
		}
	}
	covered := map[image.Point]bool{}
	for _, l := range p.labels {
		for i := range lipgloss.Width(l.text) {
			covered[l.at.Add(image.Pt(i, 0))] = true
		}
	}
	lines := wires{}
	for _, r := range routes {
		at := headOf(r, covered)
		if lines.lay(r.way, p.arrowInk(r), at); r.still {
			continue
		}
		head := p.arrowInk(r).Strong().Of(heads[towards(r.way[max(at-1, 0)], r.way[at])])
		if r.Blocked && r.Progress >= 1 {
			head = p.Bad.Of("✕")
		}
		p.labels = append(p.labels, label{r.way[at], head, r.Message})
	}
	lines.draw(p.area)
}

// drawLinks ties each replica in the second row to its master.
func (p *picture) drawLinks() {
	lines := wires{}
	for _, b := range p.boxes {
		if master := p.seats[b.card.Master]; b.tier == 1 && b.card.Role == "replica" && master != nil && master.card != nil && master.tier == 0 {
			way, ink := p.link(master, b), p.Hue(b.card.Hue)
			if b.card.Linked {
				lines.lay(way, ink, len(way))
			} else if p.walledSide(b.card.Name) == p.walledSide(master.card.Name) {
				lines.lay(way, p.Dim, 0)
			}
		}
	}
	lines.draw(p.area)
}

// headOf is the cell that a message has come to. It is never under a label.
func headOf(r *route, covered map[image.Point]bool) int {
	if r.still {
		return 0
	}
	open := []int{}
	for i := 1; i < len(r.way)-1; i++ {
		if !covered[r.way[i]] {
			open = append(open, i)
		}
	}
	switch {
	case len(open) == 0 || r.Progress >= 1 && !r.Blocked:
		return len(r.way) - 1
	case r.Progress >= 1:
		return open[len(open)-1]
	}
	return open[int(max(r.Progress, 0)*float64(len(open)))]
}

func (p *picture) arrowInk(r *route) paint.Ink {
	switch {
	case r.Number > 0 && p.Command != nil && p.Command.Past:
		return p.Dim
	case r.Kind == scene.Copy && p.seats[r.From].card != nil:
		return p.Hue(p.seats[r.From].card.Hue)
	}
	return p.tone(r.Tone)
}

// labelRoute puts a label on its line, by the node that sends it or is asked; failing that, beside it; failing that, cut short.
func (p *picture) labelRoute(r *route) bool {
	low, high := r.near, r.near
	for _, at := range r.way {
		if at.Y == r.lane {
			low, high = min(low, at.X), max(high, at.X)
		}
	}
	ink, text := p.arrowInk(r), " "+r.text()+" "
	if ink != p.Dim && !r.Minor && !r.still {
		ink = ink.Strong().Inverted()
	}
	whole := lipgloss.Width(text)
	for width := whole; width >= min(whole, 8); width-- {
		if width == whole-1 {
			text, width = r.text(), whole-2
		}
		var places []int
		for x := low + 1; x+width <= high; x++ {
			places = append(places, x)
		}
		away := func(x int) int { return max(max(x-r.near, r.near-x-width+1)-2, 2-max(x-r.near, r.near-x-width+1)) }
		slices.SortStableFunc(places, func(a, b int) int { return away(a) - away(b) })
		// On a shared lane, a label beyond another node's line would be read as that node's.
		if r.Number > 0 {
			places = slices.DeleteFunc(places, func(x int) bool { return away(x) > 4 })
		}
		for _, x := range append(places, high+1, low-width) {
			if p.free(x, r.lane, width) {
				p.write(x, r.lane, ink.Of(paint.Fit(text, width)))
				p.labels[len(p.labels)-1].message = r.Message
				return true
			}
		}
		if r.Minor && width < whole {
			break
		}
	}
	return false
}
