package stage

import (
	"fmt"
	"image"
	"slices"

	"github.com/slotscope/slotscope/engine/scene"
)

// route is the way of an arrow, or of several alike that share their ends.
type route struct {
	scene.Arrow
	way []image.Point
	// lane is the row that it runs along, and near the column that its label belongs by.
	lane, near int
	count      int
	// still is a cut link, along which nothing moves.
	still bool
}

func (r *route) text() string {
	switch {
	case r.Number > 0:
		return fmt.Sprint(r.Number, " ", r.Label)
	case r.count > 1:
		return fmt.Sprint(r.Label, " ×", r.count)
	}
	return r.Label
}

// routes finds a way for each arrow whose ends are both in the picture.
func (p *picture) routes() (routes []*route) {
	add := func(a scene.Arrow, still bool) {
		from, to := p.seats[a.From], p.seats[a.To]
		if from == nil || to == nil || from == to {
			return
		}
		if a.Number > 0 && !to.client && to.card == nil {
			a.Label = a.To + ": " + a.Label
		}
		i := slices.IndexFunc(routes, func(r *route) bool {
			return p.seats[r.From] == from && p.seats[r.To] == to && r.Label == a.Label && r.Number == a.Number
		})
		if i < 0 {
			routes = append(routes, &route{Arrow: a, count: 1, still: still})
		} else {
			routes[i].count, routes[i].Progress = routes[i].count+1, max(routes[i].Progress, a.Progress)
		}
	}
	for _, cut := range p.Cuts {
		if p.drawable(cut) {
			add(scene.Arrow{From: cut.From, To: cut.To, Label: p.cutLabel(cut), Tone: map[bool]scene.Tone{true: scene.Warning, false: scene.Bad}[cut.Slow]}, true)
		}
	}
	for _, a := range p.Arrows {
		if !p.aside(a) {
			add(a, false)
		}
	}
	routes = p.foldHops(routes)
	var hops, rest []*route
	for _, r := range routes {
		if p.seats[r.From].client || p.seats[r.To].client {
			hops = append(hops, r)
		} else {
			rest = append(rest, r)
		}
	}
	p.routeHops(hops)
	p.routeBetweenNodes(rest)
	return routes
}

// foldHops makes one line of a request and its reply, the oldest first, until each
// line has a lane: two on one lane would be read as one.
func (p *picture) foldHops(routes []*route) []*route {
	excess := -p.rows.hops.h
	for _, r := range routes {
		if r.Number > 0 {
			excess++
		}
	}
	for i := 0; i < len(routes) && excess > 0; i++ {
		request := routes[i]
		j := slices.IndexFunc(routes, func(r *route) bool { return r.Number == request.Number+1 && r.From == request.To })
		if request.Number > 0 && request.Kind == scene.Request && j > i {
			routes[j].Label, routes[j].Number = request.Label+" → "+routes[j].text(), request.Number
			routes, excess, i = slices.Delete(routes, i, i+1), excess-1, i-1
		}
	}
	return routes
}

// aside is an arrow that would only clutter the few lanes that a terminal has.
func (p *picture) aside(a scene.Arrow) bool {
	if a.Kind == scene.Copy {
		return a.Progress >= 1 && p.Command != nil && p.Command.Past
	}
	return a.Minor && a.Kind != scene.Vote && slices.ContainsFunc(p.Arrows, func(other scene.Arrow) bool { return other.Kind == scene.Vote })
}

// routeHops gives each hop a lane. If lanes are short, requests share one and replies the next.
func (p *picture) routeHops(hops []*route) {
	lanes := p.rows.hops
	for i, r := range hops {
		client, node, back := p.seats[r.From], p.seats[r.To], 0
		if node.client {
			client, node, back = node, client, 1
		}
		if r.lane = lanes.y + back; len(hops) <= lanes.h {
			r.lane = lanes.y + i
		}
		// The request is the outer of the two lines, so that they do not cross.
		start, port := image.Pt(client.Min.X+3-2*back, client.Min.Y), node.Max.X-2-2*back
		if port < start.X {
			start.X, port = client.Min.X+1+2*back, node.Max.X-4+2*back
		}
		if r.near = port; node.tier == 0 {
			r.way = trace(start, image.Pt(start.X, r.lane), image.Pt(port, r.lane), image.Pt(port, node.Min.Y))
		} else {
			gutter, y := node.Max.X+1-back, min(node.Min.Y+1-back, node.Max.Y-1)
			gutter = min(gutter, p.area.W-1)
			r.way, r.near = trace(start, image.Pt(start.X, r.lane), image.Pt(gutter, r.lane), image.Pt(gutter, y), image.Pt(node.Max.X-1, y)), gutter
		}
		if back == 1 {
			slices.Reverse(r.way)
			// Its head stops under the client's name.
			r.way = r.way[:len(r.way)-1]
		}
	}
}

// routeBetweenNodes runs the arrows that say the same along one lane.
func (p *picture) routeBetweenNodes(routes []*route) {
	lanes := p.rows.lanes
	var sayings []string
	for _, r := range routes {
		from, to := p.seats[r.From], p.seats[r.To]
		if r.Kind == scene.Copy && from.tier == 0 && to.tier == 1 && from.card != nil {
			r.way = p.link(from, to)
			r.way, r.lane, r.near = r.way[:len(r.way)-1], lanes.end()-1, to.Min.X+2
			continue
		}
		if !slices.Contains(sayings, r.Label) {
			sayings = append(sayings, r.Label)
		}
		// A wall takes the first lane, so they fill from the last.
		r.lane = lanes.end() - 1 - (slices.Index(sayings, r.Label)+(lanes.h-1)/2)%lanes.h
		out, in := p.exit(from, r.lane, 4), p.exit(to, r.lane, 2)
		slices.Reverse(in)
		r.way, r.near = trace(append(out, in...)...), out[len(out)-1].X
	}
}

// exit is the corners from a box's edge to a lane. It leaves some cells from the box's right corner.
func (p *picture) exit(b *box, lane, inset int) []image.Point {
	x := b.Max.X - inset
	switch {
	case b.card == nil:
		return []image.Point{{b.Min.X, lane}}
	case b.tier == 0:
		return []image.Point{{x, b.Max.Y - 1}, {x, lane}}
	case b.tier == 1:
		return []image.Point{{x, b.Min.Y}, {x, lane}}
	}
	return []image.Point{{b.Max.X - 1, b.Min.Y}, {b.Max.X, b.Min.Y}, {b.Max.X, lane}}
}

// link is the way from a master down to a replica in the row below.
func (p *picture) link(master, replica *box) []image.Point {
	from, to, y := master.Min.X+2, replica.Min.X+2, p.rows.lanes.y
	return trace(image.Pt(from, master.Max.Y-1), image.Pt(from, y), image.Pt(to, y), image.Pt(to, replica.Min.Y))
}
