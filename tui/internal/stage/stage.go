// Package stage paints a scene in the terminal. Data flows down it, as on the
// page: clients, the hashing of a key, the slot ruler, masters, replicas.
package stage

import (
	"image"

	"charm.land/lipgloss/v2"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// SnugRows is the least height at which the whole story can be told.
const SnugRows = 12

// Painter holds what the picture needs beside the scene.
type Painter struct {
	*paint.Theme
	Language say.Language
	// Selected is the node that actions apply to, and Offer what to show on its card.
	Selected, Offer string
	// Pointed are the nodes that a lesson speaks of.
	Pointed   []string
	OnNode    func(name string)
	OnMessage func(id int)
}

// picture is one scene being painted.
type picture struct {
	Painter
	*scene.Scene
	area paint.Area
	rows rows
	// boxes are the cards in order, and seats says where each card and client is.
	boxes []*box
	seats map[string]*box
	crowd *crowd
	// taken marks the cells that a label must not cover.
	taken map[image.Point]bool
	// bricks are the cells of level walls that no line has covered.
	bricks map[image.Point]bool
	// labels go on last, over the lines.
	labels []label
}

type label struct {
	at      image.Point
	text    string
	message int
}

// Paint draws a scene, and returns where the selected node is.
func (p Painter) Paint(a paint.Area, s *scene.Scene) (selected paint.Area) {
	pic := &picture{Painter: p, Scene: s, area: a, seats: map[string]*box{}, taken: map[image.Point]bool{}, bricks: map[image.Point]bool{}}
	pic.arrange()
	pic.seatClients()
	pic.drawRuler()
	for _, b := range pic.boxes {
		pic.drawCard(b)
	}
	pic.drawCrowd()
	pic.drawWalls()
	pic.drawArrows()
	pic.drawClients()
	pic.drawHashing()
	pic.drawTicks()
	pic.nameSpans()
	pic.nameWall()
	for _, l := range pic.labels {
		if end := a.Put(l.at.X, l.at.Y, l.text); l.message != 0 {
			a.Sub(l.at.X, l.at.Y, end-l.at.X, 1).OnClick(func(int, int) { p.OnMessage(l.message) })
		}
	}
	if b := pic.seats[p.Selected]; b != nil {
		return pic.within(b.Rectangle)
	}
	return a.Sub(0, 0, 0, 0)
}

func (p *picture) tr(format string, args ...any) string {
	return say.New(format, args...).In(p.Language)
}

func (p *picture) tone(tone scene.Tone) paint.Ink { return p.Tone(string(tone)) }

func (p *picture) within(r image.Rectangle) paint.Area {
	return p.area.Sub(r.Min.X, r.Min.Y, r.Dx(), r.Dy())
}

// free reports whether a label of some width could start at a point.
func (p *picture) free(x, y, width int) bool {
	for i := range width {
		if p.taken[image.Pt(x+i, y)] {
			return false
		}
	}
	return x >= 0 && x+width <= p.area.W
}

// write sets a label, and keeps others off it.
func (p *picture) write(x, y int, text string) {
	for i := range lipgloss.Width(text) {
		p.taken[image.Pt(x+i, y)] = true
	}
	p.labels = append(p.labels, label{at: image.Pt(x, y), text: text})
}

// writeNear sets a label at the free place nearest to x, up to reach cells away.
func (p *picture) writeNear(x, y, reach int, text string) bool {
	width := lipgloss.Width(text)
	for d := range reach + 1 {
		for _, at := range []int{x + d, x - d} {
			if p.free(at, y, width) {
				p.write(at, y, text)
				return true
			}
		}
	}
	return false
}
