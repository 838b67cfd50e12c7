package stage

import (
	"image"
	"slices"

	"github.com/slotscope/slotscope/engine/scene"
)

const (
	// A column is a card and the gutter on its right, where lines run.
	narrowestColumn = 16
	easyColumn      = 26
	widestCard      = 38
)

// band is some rows of the picture. It has none if there is no room for it.
type band struct{ y, h int }

func (b band) end() int { return b.y + b.h }

// rows divides the height. Arrows run in hops, between clients and nodes, and
// in lanes, between nodes.
type rows struct {
	clients, hash, hops, ticks, piles, ruler, funnel, masters, lanes, replicas band
}

// box is the place of a card, a client, or the crowd.
type box struct {
	image.Rectangle
	card *scene.Card
	// tier is 0 for the top card of a column, and counts downwards.
	tier   int
	client bool
}

// divide starts from the least that makes a picture, and gives each further row
// to what needs it most. depth is the number of cards under a master.
func divide(height, depth int, ruler bool) (r rows) {
	r.clients.h, r.hops.h, r.masters.h, r.lanes.h, r.replicas.h = 1, 2, 2, 1, depth
	var top, air band
	left := height - 6 - depth
	for _, b := range []*band{
		&r.ruler, &r.hash, &r.masters, &r.masters, &r.replicas, // SnugRows
		&r.replicas, &r.ticks, &r.lanes, &r.masters, &r.funnel, &r.replicas, &r.hash, &r.hops, &r.hops, &r.lanes, &r.masters,
		&top, &r.piles, &r.hash, &r.lanes, &air,
	} {
		cost := 1
		if b == &r.replicas {
			cost = depth
		}
		if cost <= left && (ruler || !slices.Contains([]*band{&r.ruler, &r.ticks, &r.piles, &r.funnel}, b)) {
			b.h, left = b.h+cost, left-cost
		}
	}
	y := max(left, 0) / 2
	for _, b := range []*band{&top, &r.clients, &air, &r.hash, &r.hops, &r.ticks, &r.piles, &r.ruler, &r.funnel, &r.masters, &r.lanes, &r.replicas} {
		b.y, y = y, y+b.h
	}
	r.replicas.h = min(r.replicas.h, height-r.replicas.y)
	return r
}

// arrange gives each card its place. Where the shards are too many, those in
// focus get columns and the rest are a crowd.
func (p *picture) arrange() {
	if p.Ruler == nil && len(p.Shards) == 1 && p.arrangeOneShard() {
		return
	}
	shards, width := slices.Clone(p.Shards), p.area.W
	if len(p.Sentinels) > 0 {
		shards = append(shards, scene.Shard{Cards: p.Sentinels, Hue: scene.NoHue, Focus: true})
	}
	if len(shards)*narrowestColumn > width {
		shards, width = p.gatherCrowd(shards)
	}
	depth := 0
	for _, s := range shards {
		depth = max(depth, len(s.Cards)-1)
	}
	p.rows = divide(p.area.H, min(depth, max(p.area.H-SnugRows+2, 1)), p.Ruler != nil)
	for i, s := range shards {
		p.seat(&s.Cards[0], 0, i, len(shards), width, p.rows.masters)
		under := p.fitting(s.Cards[1:], p.rows.replicas.h)
		for j, card := range under {
			h := p.rows.replicas.h / min(depth, p.rows.replicas.h)
			p.seat(card, j+1, i, len(shards), width, band{p.rows.replicas.y + j*h, h})
		}
	}
	p.seatCrowd(width)
}

// fitting keeps the cards that have a row. The last stands for those left out.
func (p *picture) fitting(cards []scene.Card, room int) (kept []*scene.Card) {
	for i := range cards[:max(min(len(cards), room), 0)] {
		kept = append(kept, &cards[i])
	}
	if n := len(kept); n > 0 && n < len(cards) {
		last := cards[max(slices.IndexFunc(cards, func(c scene.Card) bool { return c.Name == p.Selected }), n-1)]
		last.Label += " " + p.tr("+%d more", len(cards)-n)
		kept[n-1] = &last
	}
	return kept
}

// arrangeOneShard has the master with its sentinels beside it, and its replicas in a row below.
func (p *picture) arrangeOneShard() bool {
	const narrowest = 13
	cards := p.Shards[0].Cards
	top, under := slices.Concat(cards[:1], p.Sentinels), cards[1:]
	columns := max(len(top), len(under))
	if columns*narrowest > p.area.W {
		return false
	}
	p.rows = divide(p.area.H, min(len(under), 1), false)
	for i := range top {
		p.seat(&top[i], 0, i, len(top), p.area.W, p.rows.masters)
	}
	if len(top) == 1 {
		columns = len(under)
	}
	for i := range under {
		p.seat(&under[i], 1, i, columns, p.area.W, p.rows.replicas)
	}
	return true
}

func (p *picture) seat(card *scene.Card, tier, column, columns, width int, rows band) {
	pitch := width / columns
	w := min(pitch-2, widestCard)
	x := column*width/columns + (pitch-w)/2
	b := &box{Rectangle: image.Rect(x, rows.y, x+w, rows.end()), card: card, tier: tier}
	p.boxes, p.seats[card.Name] = append(p.boxes, b), b
}
