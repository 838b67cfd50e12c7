package stage

import (
	"slices"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/engine/slot"
)

func spansOf(owners *fleet.Owners) (spans []scene.Span) {
	for first, s := 0, 1; s <= slot.Count; s++ {
		if s < slot.Count && owners[s] == owners[first] {
			continue
		}
		spans, first = append(spans, spanOf(first, s-1, owners[first])), s
	}
	return spans
}

func spanOf(first, last int, owner *fleet.Member) scene.Span {
	if owner == nil {
		return scene.Span{First: first, Last: last, Hue: scene.NoHue, Down: true}
	}
	return scene.Span{First: first, Last: last, Owner: owner.Name, Hue: owner.Hue, Down: !owner.Running()}
}

// compared splits a belief where it parts from the truth.
func compared(believed, truth []scene.Span) (spans []scene.Span) {
	for _, span := range believed {
		for piece := span; piece.First <= span.Last; piece.First = piece.Last + 1 {
			for truth[0].Last < piece.First {
				truth = truth[1:]
			}
			// Whoever holds this belief does not know that the owner is down.
			piece.Down = false
			piece.Last, piece.Stale = min(span.Last, truth[0].Last), span.Owner != truth[0].Owner
			if n := len(spans) - 1; n >= 0 && spans[n].Owner == piece.Owner && spans[n].Stale == piece.Stale {
				spans[n].Last = piece.Last
			} else {
				spans = append(spans, piece)
			}
		}
	}
	return spans
}

// coarse gives scattered slots to whoever has most of each stretch. A slot that
// is down or stale shows, however few there are.
func coarse(spans []scene.Span) []scene.Span {
	if len(spans) <= scene.MaxSpans {
		return spans
	}
	const width = slot.Count / scene.MaxSpans
	var merged []scene.Span
	for first := 0; first < slot.Count; first += width {
		for spans[0].Last < first {
			spans = spans[1:]
		}
		last, shares, best := first+width-1, map[string]int{}, spans[0]
		down, stale := false, false
		for _, span := range spans {
			if span.First > last {
				break
			}
			if shares[span.Owner] += min(span.Last, last) - max(span.First, first) + 1; shares[span.Owner] > shares[best.Owner] {
				best = span
			}
			down, stale = down || span.Down, stale || span.Stale
		}
		merged = append(merged, scene.Span{First: first, Last: last, Owner: best.Owner, Hue: best.Hue, Down: down, Stale: stale, Mixed: len(shares) > 1})
	}
	return merged
}

func (p *picture) ruler(spans []scene.Span, c *scene.Command) *scene.Ruler {
	const mostOpen = 3
	r := &scene.Ruler{Spans: coarse(spans), Ticks: []scene.Tick{}, Piles: p.piles.heights}
	for i, o := range p.open[:min(len(p.open), mostOpen)] {
		label := say.New("%d moving", o.Slot)
		if len(p.open) > mostOpen {
			if label = say.New("%v moving", say.Count(len(p.open), "slot")); i > 0 {
				break
			}
		}
		r.Ticks = append(r.Ticks, scene.Tick{Slot: o.Slot, Kind: scene.OpenTick, Label: p.in(label)})
	}
	for _, h := range p.handovers[:min(len(p.handovers), mostOpen)] {
		r.Ticks = append(r.Ticks, h.tick(p))
	}
	if hot := p.piles.hot; hot.label != nil {
		r.Ticks = append(r.Ticks, scene.Tick{Slot: hot.slot, Kind: scene.HotTick, Label: p.in(*hot.label), Count: hot.keys})
	}
	if c != nil && c.Step == scene.Placed {
		for _, key := range c.Keys {
			i := slices.IndexFunc(r.Ticks, func(t scene.Tick) bool { return t.Slot == key.Slot && t.Kind == scene.KeyTick })
			if i < 0 {
				i, r.Ticks = len(r.Ticks), append(r.Ticks, scene.Tick{Slot: key.Slot, Kind: scene.KeyTick, Label: strconv.Itoa(key.Slot)})
			}
			r.Ticks[i].Count++
		}
	}
	slices.SortStableFunc(r.Ticks, func(a, b scene.Tick) int { return a.Slot - b.Slot })
	return r
}

// pileCache saves looking into every slot for each frame.
type pileCache struct {
	at                    host.Time
	keys, event, notables int
	heights               []float64
	hot                   hotSlot
}

type hotSlot struct {
	slot, keys int
	label      *say.Message
}

func (p *picture) countPiles() {
	const parts, fewest = 128, 20
	c, keys := &p.piles, 0
	for _, m := range p.nodes {
		keys += m.KeyCount()
	}
	if age := p.since(c.at); age < time.Second && (c.keys == keys && c.notables == p.fleet.Log.Notables() || age < time.Second/4 && c.event == p.fleet.Log.LastID()) {
		return
	}
	*c = pileCache{at: p.now(), keys: keys, event: p.fleet.Log.LastID(), notables: p.fleet.Log.Notables(), heights: []float64{}}
	heights, total, heat, hottest := make([]float64, parts), 0, float32(0), 0
	for s, owner := range p.truth {
		if heat += p.fleet.Meter.Heat(s); p.fleet.Meter.Heat(s) > p.fleet.Meter.Heat(hottest) {
			hottest = s
		}
		if owner == nil || owner.Node == nil {
			continue
		}
		n := owner.Node.CountInSlot(s)
		if heights[s*parts/slot.Count], total = heights[s*parts/slot.Count]+float64(n), total+n; n > c.hot.keys {
			c.hot = hotSlot{slot: s, keys: n}
		}
	}
	if total >= fewest {
		// An even spread stays low, so that only a real pile stands out.
		top := max(slices.Max(heights), 5*float64(total)/parts, fewest)
		for i := range heights {
			heights[i] /= top
		}
		c.heights = heights
	}
	switch share := p.fleet.Meter.Heat(hottest) / heat; {
	case c.hot.keys >= fewest && 20*c.hot.keys >= total:
		c.hot.label = new(say.New("%s: %v", p.tagIn(c.hot.slot), say.Count(c.hot.keys, "key")))
	case heat >= 5*fewest && share >= 0.25:
		c.hot = hotSlot{slot: hottest, label: new(say.New("%s: %d%% of requests", p.tagIn(hottest), int(100*share)))}
	}
}

// tagIn names a slot by the tag of a key in it, or else by its number.
func (p *picture) tagIn(s int) string {
	if owner := p.truth[s]; owner != nil && owner.Node != nil {
		for _, key := range owner.Node.KeysInSlot(s, 1) {
			if slot.Explain(key).Tagged {
				return "{" + nameOf(key).Hashed + "}"
			}
		}
	}
	return strconv.Itoa(s)
}
