package stage

import (
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/engine/slot"
)

// picture is one look at the fleet, gathered once for all parts of a scene.
type picture struct {
	*Stage
	nodes   []*fleet.Member
	truth   *fleet.Owners
	spans   []scene.Span
	open    []fleet.OpenSlot
	health  string
	summary say.Message
	beliefs map[*fleet.Member]fleet.Belief
	// viewer is the node whose belief this is, if it is one's.
	viewer *fleet.Member
	waits  waits
	// handovers are the atomic migrations under way.
	handovers []handover
}

// Scene returns what is on stage: the truth, or the belief of the node or
// client named by as. speed is the player's, and zero while it is paused.
func (s *Stage) Scene(as string, speed float64) scene.Scene {
	if s.fleet.Shift != nil {
		return s.blind()
	}
	s.freezeIfDue()
	if still, ok := s.lateScene(); ok && as == "" {
		return still
	}
	return s.compose(as, speed)
}

func (s *Stage) compose(as string, speed float64) scene.Scene {
	f := s.fleet
	defer f.Look()()
	f.AssignHues()
	if q := s.request; q != nil && !q.typed && s.since(q.Ended) > linger {
		s.request = nil
	}
	p := &picture{Stage: s, truth: f.Owners(), open: f.Members.OpenSlots(), beliefs: f.WorstBeliefs()}
	p.nodes = f.Members.Where(func(m *fleet.Member) bool { return !m.Removed })
	p.spans = spansOf(p.truth)
	p.health, p.summary = explain.Service(f, p.truth)
	believed := p.adopt(as)
	if f.Admin.Busy() == "" {
		s.moving = fleet.OpenSlot{}
	} else if len(p.open) > 0 {
		s.moving = p.open[0]
	}
	if f.Shape == fleet.ClusterShape {
		p.countPiles()
	}
	p.gatherWaits()
	p.gatherHandovers()
	c := p.caption()
	sc := scene.Scene{
		Caption: scene.Caption{Text: p.in(c.text), Detail: p.in(sentence{c.detail}.message()), Tone: cmp.Or(c.tone, scene.Neutral), Event: c.event},
		Status:  p.status(), Pace: p.in(s.paceNote(speed)), Clients: p.clients(), Command: p.command(), Arrows: p.arrows(), Sides: p.sides(), Cuts: p.cuts(),
	}
	if believed != nil {
		sc.As = as
	} else {
		believed = p.spans
	}
	if f.Shape == fleet.ClusterShape && len(p.nodes) > 0 {
		sc.Ruler = p.ruler(believed, sc.Command)
	}
	sc.Shards, sc.Sentinels = p.shards(&sc)
	s.nameServers(&sc)
	return sc
}

func (p *picture) in(m say.Message) string { return resp.Printable(m.In(p.Language)) }

// adopt takes the view of a node or a client, and returns its slot map. It is nil for any other name.
func (p *picture) adopt(as string) []scene.Span {
	if c := p.fleet.Clients.Named(as); c != nil && p.fleet.Members.Named(as) == nil {
		return p.cached(c)
	}
	if p.viewer = p.fleet.Members.Named(as); p.viewer == nil {
		return nil
	}
	p.beliefs = map[*fleet.Member]fleet.Belief{}
	for m, opinion := range p.fleet.Members.BeliefsOf(p.viewer) {
		p.beliefs[m] = opinion.Belief()
	}
	if p.viewer.Status().Cluster == nil {
		return p.spans
	}
	return compared(spansOf(p.fleet.Members.BelievedOwners(p.viewer.Beliefs())), p.spans)
}

func (s *Stage) hashing() bool { return s.Paced && s.hold.hashing > 0 }

func (p *picture) command() *scene.Command {
	const mostHashes, longest = 4, 80
	q := p.request
	if q == nil {
		return nil
	}
	c := &scene.Command{
		ID: q.ID, Client: q.client, Name: q.name(), Text: syntax.Shorten(resp.JoinWords(p.withNames(q.Command[:min(len(q.Command), 20)])), longest),
		Keys: []scene.Hash{}, Step: scene.Placed, Progress: 1, Past: p.beat.kind != "request" && q.Done,
	}
	if q.Done && len(q.Hops) > 0 || q.Reply.Err() != nil {
		c.Reply, c.Failed = syntax.Shorten(syntax.Shown(q.Reply), longest), q.Reply.Err() != nil
	}
	if p.hashing() {
		c.Step, c.Progress = hashStep(1 - float64(p.hold.hashing)/float64(hashTime))
	}
	for i, key := range q.keys {
		if len(c.Keys) == mostHashes || p.fleet.Shape != fleet.ClusterShape {
			if len(c.Keys) > 0 {
				c.More = len(q.keys) - i
			}
			break
		}
		if slices.Index(q.keys, key) < i {
			continue
		}
		e := slot.Explain(key)
		h := scene.Hash{Name: nameOf(key), CRC16: e.CRC16, Slot: e.Slot, Hue: scene.NoHue}
		if owner := p.truth[e.Slot]; owner != nil {
			h.Owner, h.Hue = owner.Name, owner.Hue
		}
		c.Keys = append(c.Keys, h)
	}
	return c
}

// hashStep divides the hashing's time, from 0 to 1, evenly among its steps.
func hashStep(done float64) (scene.Step, float64) {
	at := min(done, 1) * float64(scene.Placed)
	return scene.Step(at), at - float64(int(at))
}

func (p *picture) arrows() []scene.Arrow {
	arrows := []scene.Arrow{}
	if p.hashing() {
		return arrows
	}
	if q := p.request; q != nil {
		arrows = append(append(arrows, p.hopArrows(q)...), p.flightArrows(q.copies, true)...)
	}
	if w := p.lastWrite; w != nil && p.stillWrites(p.fleet.Members.Find("", w.LastHop().To)) {
		arrows = append(arrows, scene.Arrow{
			ID: "write", Kind: scene.Request, From: w.client, To: p.fleet.Members.NameOf("", w.LastHop().To),
			Label: "SET " + nameOf(w.keys[0]).String() + " → OK", Tone: scene.Neutral, Progress: 1,
		})
	}
	return append(arrows, p.flightArrows(p.flights, false)...)
}

func (p *picture) sides() [][]string {
	sides := append([][]string{}, p.fleet.Network.Sides()...)
	slices.SortStableFunc(sides, func(a, b []string) int { return len(a) - len(b) })
	return sides
}

func (p *picture) cuts() []scene.Cut {
	cuts := []scene.Cut{}
	for _, l := range p.fleet.Network.Links() {
		label := say.New("cut##link")
		switch {
		case l.Delay > 0:
			label = say.New("+%v", say.Span(l.Delay.Milliseconds()))
		case l.BytesPerSecond > 0:
			label = say.Plain(syntax.RateText(l.BytesPerSecond))
		case l.Port == "bus":
			label = say.New("bus port cut")
		case l.Port == "client":
			label = say.New("client port cut")
		}
		cuts = append(cuts, scene.Cut{From: l.From, To: l.To, OneWay: l.OneWay, Slow: !l.IsCut(), Label: p.in(label)})
	}
	return cuts
}
