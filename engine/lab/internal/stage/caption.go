package stage

import (
	"strings"
	"time"
	"unicode"

	"github.com/slotscope/slotscope/engine/lab/internal/explain"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// sentence starts with a capital, unless it starts with a name such as n1.
type sentence struct{ say.Message }

func (s sentence) message() say.Message { return say.New("%v", s) }

func (s sentence) In(lang say.Language) string {
	text := s.Message.In(lang)
	first, _, _ := strings.Cut(text, " ")
	if first == "" || first[0] > unicode.MaxASCII || strings.ContainsAny(first, "0123456789'-") || syntax.DefaultClient == first {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// caption chooses between the last moment and the state of affairs.
func (p *picture) caption() caption {
	// After this long a moment is no longer what the picture is about.
	const stale = 12 * time.Second
	b := &p.beat
	rate, _ := p.Rate()
	age := p.since(b.at)
	if b.caption != nil && (age <= b.life || rate < 1) {
		return b.caption()
	}
	if c, ok := p.lastingCaption(); ok {
		return c
	}
	if b.caption != nil && age < stale && b.kind != "request" && b.kind != "migrate" {
		return b.caption()
	}
	return p.restingCaption()
}

// lastingCaption is for writes at risk and for open slots, which are states more than moments.
func (p *picture) lastingCaption() (caption, bool) {
	for _, m := range p.nodes {
		risk := p.atRisk()[m]
		if risk.count == 0 {
			continue
		}
		c := caption{text: say.New("Only %s has these writes.", m.Name), detail: say.New("If a replica takes over, they are lost."), tone: scene.Bad}
		if p.stillWrites(m) {
			c.text = say.New("%s still says OK. Only %s has these writes.", m.Name, m.Name)
		}
		if owner := p.truth[risk.slot]; owner != nil && owner != m {
			c.detail = say.New("%s has taken over. When %s hears of it, they are lost.", owner.Name, m.Name)
		}
		return c, true
	}
	if len(p.handovers) > 0 {
		return p.handovers[0].caption(), true
	}
	// One caption lasts from one slot of a reshard to the next.
	if p.moving.From != "" {
		return caption{
			text: say.New("Slots are moving from %s to %s.", p.moving.From, p.moving.To), tone: scene.Warning,
			detail: say.New("Each slot is opened, emptied key by key, and handed over. Clients are served throughout."),
		}, true
	}
	if len(p.open) == 0 {
		return caption{}, false
	}
	o := p.open[0]
	if owner := p.truth[o.Slot]; owner != nil && owner.Name == o.To {
		return caption{text: say.New("Slot %d is %s's now, and its move has not been closed at both ends.", o.Slot, o.To), tone: scene.Warning}, true
	}
	return caption{
		text: say.New("Slot %d is half moved, from %s to %s.", o.Slot, o.From, o.To), tone: scene.Warning,
		detail: say.New("%s serves the keys that it still has, and answers ASK for the rest.", o.From),
	}, true
}

// joining names the nodes that a procedure is bringing in, while nothing else is amiss.
func (p *picture) joining() (names []string) {
	if p.health != "degraded" || p.fleet.Admin.Busy() == "" || !p.fleet.Network.Sound() {
		return nil
	}
	// A shard is two nodes, and they are the newest.
	const most = 2
	for i, m := range p.nodes {
		switch {
		case m.Running() && m.ClusterState() == "ok" && (m.IsMaster() || m.Status().Replication.LinkUp):
		case !m.Running() || i < len(p.nodes)-most || len(m.Entry().Slots) > 0 || !m.IsMaster() && i < len(p.nodes)-1:
			return nil
		default:
			names = append(names, m.Name)
		}
	}
	return names
}

// restingCaption says what is wrong, or else what there is to see.
func (p *picture) restingCaption() caption {
	if len(p.nodes) == 0 {
		return caption{text: say.New("There are no nodes yet.")}
	}
	if p.health != "ok" {
		detail := p.whyDown()
		if detail.IsZero() {
			detail = p.hotAndFull()
		}
		return caption{text: sentence{p.statusText()}.message(), detail: detail, tone: p.status().Tone}
	}
	if hot := p.piles.hot; hot.label != nil && p.truth[hot.slot] != nil {
		text := say.New("Slot %d is hot, and %s carries all of it.", hot.slot, p.truth[hot.slot].Name)
		if hot.keys > 0 {
			// A full slot need not be a busy one.
			text = say.New("Keys pile up in slot %d, and %s holds them all.", hot.slot, p.truth[hot.slot].Name)
		}
		return caption{
			text: text, tone: scene.Warning,
			detail: say.New("%v. A slot cannot be split, so more masters would not help.", *hot.label),
		}
	}
	owners := p.truth.Counts()
	switch leader := p.truth[0]; p.fleet.Shape {
	case fleet.SentinelShape:
		return caption{text: say.New("%s is the master, and the sentinels watch it.", leader.Name), detail: say.New("Clients ask a sentinel where the master is.")}
	case fleet.ReplicationShape:
		return caption{text: say.New("%s takes every write, and its replicas copy it.", leader.Name), detail: say.New("Nothing here fails over by itself.")}
	}
	return caption{
		text:   say.New("16,384 slots, divided among %v.", say.Count(len(owners), "master")),
		detail: say.New("Every key hashes to one slot on the ruler, and lives in the master that owns it."),
	}
}

func (p *picture) statusText() say.Message {
	if names := p.joining(); names != nil {
		return say.New("all slots served; %s is joining", names[0])
	}
	return p.summary
}

func (p *picture) status() scene.Status {
	word, tone, text := say.New("OK##health"), scene.Good, p.statusText()
	lost := p.fleet.Meter.Totals().Lost
	switch {
	case p.health == "empty":
		word, tone = say.New("EMPTY"), scene.Neutral
	case p.health == "down":
		word, tone = say.New("DOWN"), scene.Bad
	case len(p.open) > 0 || p.moving.From != "":
		word, tone = say.New("MOVING"), scene.Warning
		if p.fleet.Admin.Busy() != "" && p.health == "ok" {
			text = say.New("all slots served, while some move")
		} else if p.health == "ok" {
			text = say.New("%v; %v", text, explain.HalfMoved(p.fleet, p.open))
		}
	case len(p.handovers) > 0 && p.health == "ok":
		word, tone, text = say.New("MOVING"), scene.Warning, say.New("all slots served, while some move")
	case p.joining() != nil:
		word, tone = say.New("GROWING"), scene.Neutral
	case p.health == "degraded":
		word, tone = say.New("DEGRADED"), scene.Warning
	case lost > 0:
		word, tone = say.New("RECOVERED"), scene.Warning
	}
	status := scene.Status{Word: p.in(word), Tone: tone, Text: p.in(text)}
	if lost > 0 {
		status.Lost = p.in(say.New("%v lost", say.Count(lost, "write")))
	}
	return status
}
