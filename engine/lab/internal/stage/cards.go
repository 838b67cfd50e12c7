package stage

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// shards puts each shard in a column. Hues are given out in order, so a column
// stays where it is through reshards; nodes in no shard come last.
func (p *picture) shards(sc *scene.Scene) (shards []scene.Shard, sentinels []scene.Card) {
	// Beyond this many, only the shards in focus have room for keys.
	const mostInFull = 12
	var columns [][]*fleet.Member
	sentinels = []scene.Card{}
	at, owned := map[int]int{}, p.truth.Counts()
	for _, m := range p.nodes {
		switch i, ok := at[m.Hue]; {
		case m.Role() == fleet.Sentinel:
			sentinels = append(sentinels, p.card(m, nil))
		case ok && m.Hue != fleet.NoHue:
			columns[i] = append(columns[i], m)
		default:
			at[m.Hue], columns = len(columns), append(columns, []*fleet.Member{m})
		}
	}
	slices.SortStableFunc(columns, func(a, b []*fleet.Member) int { return cmp.Compare(uint(a[0].Hue), uint(b[0].Hue)) })
	shards = make([]scene.Shard, len(columns))
	focus := p.focus(sc)
	for i, column := range columns {
		slices.SortStableFunc(column, func(a, b *fleet.Member) int {
			return cmp.Or(owned[b]-owned[a], strings.Compare(string(a.Role()), string(b.Role())))
		})
		shard := &shards[i]
		shard.Hue = column[0].Hue
		shard.Focus = slices.ContainsFunc(column, func(m *fleet.Member) bool { return focus[m.Name] || !m.Running() || p.atRisk()[m].count > 0 })
		for _, m := range column {
			var keys []scene.Key
			if shard.Focus || len(columns) <= mostInFull {
				keys = p.keysIn(m, column[0])
			}
			shard.Cards = append(shard.Cards, p.card(m, keys))
		}
	}
	return shards, sentinels
}

// focus names the nodes that the moment is about.
func (p *picture) focus(sc *scene.Scene) map[string]bool {
	focus := map[string]bool{p.moving.From: true, p.moving.To: true}
	if p.since(p.beat.at) < 10*linger {
		for _, name := range p.beat.nodes {
			focus[name] = true
		}
	}
	for _, a := range sc.Arrows {
		if a.Number > 0 || a.Kind == scene.Migrate {
			focus[a.From], focus[a.To] = true, true
		}
	}
	if sc.Command != nil {
		for _, key := range sc.Command.Keys {
			focus[key.Owner] = true
		}
	}
	for _, o := range p.open {
		focus[o.From], focus[o.To] = true, true
	}
	for _, h := range p.handovers {
		focus[h.from], focus[h.to] = true, true
	}
	return focus
}

func (p *picture) card(m *fleet.Member, keys []scene.Key) scene.Card {
	status := m.Status()
	c := scene.Card{
		Name: m.Name, Role: string(fleet.RoleOf(status)), State: string(m.State), Hue: m.Hue, Machine: m.Machine,
		Linked: m.Running() && status.Replication.LinkUp, Keys: append([]scene.Key{}, keys...), Timer: p.waits.timers[m.Name], Tally: p.tally(m),
	}
	if master := p.fleet.Members.MasterOf(m); master != nil {
		c.Master, c.Linked = master.Name, c.Linked && master.Running() && !p.fleet.Network.CutBetween(master, m)
	}
	if s := status.Sentinel; s != nil && len(s.Groups) > 0 {
		c.Master, c.Linked = p.fleet.Members.NameOf("", s.Groups[0].Master.Addr), m.Running() && !s.Groups[0].Master.SDown
	} else if m.Alive() && m.State != fleet.Silent {
		held := slices.DeleteFunc(slices.Clone(keys), func(k scene.Key) bool { return k.Mark == scene.Gone || k.Mark == scene.Lost || k.Mark == scene.Hidden })
		c.Count, c.More = p.in(say.Count(status.Keys, "key")), status.Keys-len(held)
	}
	label, tone := p.label(m)
	c.Label, c.Tone, c.Notes = p.in(label), tone, p.notes(m, &c)
	return c
}

func (p *picture) label(m *fleet.Member) (label say.Message, tone scene.Tone) {
	switch tone = scene.Bad; {
	case m.State == fleet.Killed:
		label = say.New("killed")
	case m.State == fleet.Frozen:
		label = say.New("frozen")
	case m.State == fleet.Silent:
		label = say.New("silent")
	case p.waits.votes[m.Name] != nil:
		label, tone = say.New("candidate"), scene.Warning
	case m.Role() == fleet.Master:
		label, tone = say.New("master"), scene.Neutral
	case m.Role() == fleet.Replica:
		label, tone = say.New("replica"), scene.Neutral
	default:
		label, tone = say.New("sentinel"), scene.Neutral
	}
	if m.Running() && p.inMinority(m.Name) {
		label, tone = say.New("cut off"), scene.Bad
	}
	// Those who are cut off come to suspect everyone, which says nothing about the others.
	hearsay := p.viewer == nil && m.Running() && len(p.suspicions[m.Name]) == 0
	switch belief := p.beliefs[m]; {
	case belief == fleet.BeliefFail, belief == fleet.BeliefODown, (belief == fleet.BeliefPFail || belief == fleet.BeliefSDown) && !hearsay:
		return say.New("%v · %s", label, strings.ToUpper(string(belief))), scene.Bad
	}
	return label, tone
}

func (p *picture) notes(m *fleet.Member, c *scene.Card) []scene.Note {
	notes := []scene.Note{}
	add := func(applies bool, tone scene.Tone, text func() say.Message) {
		if applies {
			notes = append(notes, p.note(tone, text()))
		}
	}
	risk, lost, suspects := p.atRisk()[m].count, p.lostOn(m.Name).count, p.waits.suspects[m.Name]
	vote, voted := p.votes[m.Name]
	status := m.Status()
	add(risk > 0, scene.Bad, func() say.Message { return say.New("%v that no replica has", say.Count(risk, "write")) })
	add(lost > 0, scene.Bad, func() say.Message { return say.New("%v lost", say.Count(lost, "write")) })
	if !m.Running() {
		return notes
	}
	add(voted && p.since(vote.at) < 5*linger, scene.Good, func() say.Message { return say.New("voted for %s", vote.candidate) })
	add(len(suspects) > 0 && c.Timer == nil, scene.Warning, func() say.Message { return p.suspicionNote(suspects) })
	add(c.Role == string(fleet.Master) && p.replaced(m), scene.Bad, func() say.Message { return say.New("still thinks it is master") })
	notes = append(append(notes, p.moveNotes(m)...), p.handoverNotes(m)...)
	add(m.ClusterState() != "ok" && c.Role == string(fleet.Master) && !slices.Contains(p.joining(), m.Name), scene.Bad, func() say.Message { return say.Plain("CLUSTERDOWN") })
	add(c.Role == string(fleet.Replica) && !c.Linked && c.Tally == nil && c.Timer == nil, scene.Warning, func() say.Message { return say.New("not in sync") })
	add(status.Cluster != nil && c.Role == string(fleet.Master) && len(status.Cluster.Myself.Slots) == 0 && m.Exporting() == nil, scene.Neutral, func() say.Message { return say.New("no slots") })
	if p.viewer != nil && p.viewer != m && p.beliefs[m] == "" {
		notes = append(notes, p.note(scene.Warning, say.New("unknown to %s", p.viewer.Name)))
	}
	return append(notes, p.memoryNotes(status.Memory)...)
}

// moveNotes holds steady between two slots of a reshard.
func (p *picture) moveNotes(m *fleet.Member) (notes []scene.Note) {
	migrating, importing := p.moving.From == m.Name, p.moving.To == m.Name
	for _, o := range p.open {
		migrating, importing = migrating || o.Migrating && o.From == m.Name, importing || o.Importing && o.To == m.Name
	}
	if migrating {
		notes = append(notes, p.note(scene.Warning, say.New("migrating")))
	}
	if importing {
		notes = append(notes, p.note(scene.Warning, say.New("importing")))
	}
	return notes
}

func (p *picture) suspicionNote(suspects []string) say.Message {
	if len(suspects) > 2 {
		return say.New("suspects %v", say.Count(len(suspects), "node"))
	}
	return say.New("suspects %v", say.List(suspects))
}

// replaced is true of a master whose slots, or whose group, another has taken.
func (p *picture) replaced(m *fleet.Member) bool {
	if p.fleet.Shape != fleet.ClusterShape {
		return p.truth[0] != nil && p.truth[0] != m
	}
	claimed := m.Entry().Slots
	return len(claimed) > 0 && !slices.ContainsFunc(p.spans, func(s scene.Span) bool { return s.Owner == m.Name })
}
