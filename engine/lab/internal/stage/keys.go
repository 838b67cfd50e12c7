package stage

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/engine/slot"
)

const (
	mostKeys    = 4
	longestName = 24
)

// nameOf makes a key safe and short, and keeps its hashed part in view.
func nameOf(key string) scene.Name {
	e := slot.Explain(key)
	part := func(text string, most int) string { return resp.Printable(syntax.Shorten(text, most)) }
	if key == "" {
		return scene.Name{Hashed: `""`}
	}
	if !e.Tagged {
		return scene.Name{Hashed: part(key, longestName)}
	}
	return scene.Name{Before: part(key[:e.Start-1], longestName/2) + "{", Hashed: part(e.Hashed(), longestName), After: part(key[e.End:], longestName/2)}
}

func holds(m *fleet.Member, key string) bool { return m != nil && m.Node != nil && m.Node.Has(key) }

// keysIn chooses the keys to name in a node. A replica names the same as the
// head of its column, so that a copy can be seen, and a missing one too.
func (p *picture) keysIn(m, head *fleet.Member) (keys []scene.Key) {
	var chosen []string
	add := func(mark scene.KeyMark, names ...string) {
		for _, key := range names {
			if len(keys) < mostKeys && !slices.Contains(chosen, key) && (mark == scene.Gone || mark == scene.Lost || holds(m, key)) {
				chosen, keys = append(chosen, key), append(keys, scene.Key{Name: nameOf(key), Slot: slot.Of(key), Mark: mark})
				if holds(m, key) && m.Node.Hides(key) {
					keys[len(keys)-1].Mark = scene.Hidden
				}
			}
		}
	}
	add(scene.AtRisk, p.atRisk()[m].keys...)
	add(scene.Lost, p.lostOn(m.Name).keys...)
	if q := p.request; q != nil {
		add(scene.Asked, q.keys[:min(len(q.keys), 4*mostKeys)]...)
	}
	for _, f := range slices.Backward(p.flights) {
		if p.since(f.sent) < linger && (f.from == m.Name || f.to == m.Name) {
			add("", f.keys...)
			if to := p.fleet.Members.Named(f.to); f.from == m.Name {
				add(scene.Gone, slices.DeleteFunc(slices.Clone(f.keys), func(key string) bool { return !holds(to, key) })...)
			}
		}
	}
	for _, o := range p.open[:min(len(p.open), mostKeys)] {
		if o.From == m.Name || o.To == m.Name {
			add("", keysInSlot(m, o.Slot)...)
		}
		if o.From == m.Name && m.Node != nil {
			add(scene.Gone, keysInSlot(p.fleet.Members.Named(o.To), o.Slot)...)
		}
	}
	if hot := p.piles.hot; hot.label != nil && p.request == nil {
		add("", keysInSlot(head, hot.slot)...)
	}
	_, hidden := hiddenIn(m, mostKeys/2)
	add("", hidden...)
	add("", p.named...)
	for _, source := range []*fleet.Member{head, m} {
		if source.Node != nil && len(keys) < mostKeys-1 {
			add("", source.Node.SampleKeys(mostKeys-1-len(keys))...)
		}
	}
	return keys
}

func keysInSlot(m *fleet.Member, s int) []string {
	if m == nil || m.Node == nil {
		return nil
	}
	return m.Node.KeysInSlot(s, mostKeys/2)
}

// risk is a node's acknowledged writes that no other has.
type risk struct {
	count int
	// keys are those of the latest, and slot is that of one.
	keys []string
	slot int
}

// riskCache saves comparing every such write with its copies for each frame.
type riskCache struct {
	risks        map[*fleet.Member]risk
	at           host.Time
	event, acked int
}

func (s *Stage) atRisk() map[*fleet.Member]risk {
	c, f := &s.risks, s.fleet
	if c.event == f.Log.LastID() && (c.acked == f.Meter.Totals().Acked || len(c.risks) > 0) && s.since(c.at) < 50*time.Millisecond {
		return c.risks
	}
	*c = riskCache{map[*fleet.Member]risk{}, s.now(), f.Log.LastID(), f.Meter.Totals().Acked}
	for holder, key := range f.Ledger.Uncopied(f.Network.HasCuts()) {
		m := f.Members.Named(holder.String())
		r := c.risks[m]
		c.risks[m] = risk{r.count + 1, toFront(r.keys, key, mostKeys), slot.Of(key)}
	}
	return c.risks
}

// cutOffFromReplicas is true of a master whose writes reach no replica.
func (s *Stage) cutOffFromReplicas(m *fleet.Member) bool {
	return m != nil && !slices.ContainsFunc(s.fleet.Members.ReplicasOf(m), func(replica *fleet.Member) bool { return !s.fleet.Network.CutBetween(m, replica) })
}

// stillWrites reports whether a node has just acknowledged one more write that only it has.
func (s *Stage) stillWrites(m *fleet.Member) bool {
	w := s.lastWrite
	return w != nil && s.since(w.Ended) < time.Second && m.ClusterState() == "ok" && s.atRisk()[m].count > 0 && s.fleet.Members.Find("", w.LastHop().To) == m
}
