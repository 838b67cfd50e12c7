package stage

import (
	"bytes"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// handover is an atomic migration under way, as its source has it.
type handover struct {
	*status.Migration
	from, to string
}

func (s *Stage) handoverFrom(m *fleet.Member) (h handover, running bool) {
	if job := m.Exporting(); job != nil {
		return handover{job, m.Name, s.fleet.Members.NameOf(job.Target, host.Addr{})}, true
	}
	return h, false
}

func (p *picture) gatherHandovers() {
	for _, m := range p.nodes {
		h, running := p.handoverFrom(m)
		if !running {
			continue
		}
		if p.handovers = append(p.handovers, h); h.Phase == status.Snapshot {
			total := 0
			for number := range h.Slots.All() {
				total += m.Node.CountInSlot(number)
			}
			total = max(total, h.Copied)
			p.waits.timers[m.Name] = &scene.Timer{Label: p.in(say.New("copied %d of %d", h.Copied, total)), Left: float64(h.Copied) / float64(max(total, 1))}
		}
	}
}

// tick points at the middle of the longest run of slots, which are still the source's.
func (h handover) tick(p *picture) scene.Tick {
	var longest, middle int
	for _, r := range h.Slots.Ranges() {
		if r.Len() > longest {
			longest, middle = r.Len(), (r.First+r.Last)/2
		}
	}
	return scene.Tick{Slot: middle, Kind: scene.OpenTick, Label: p.in(say.New("%v → %s", say.Count(h.Slots.Len(), "slot"), h.to))}
}

func (h handover) note() say.Message {
	switch {
	case h.InDoubt:
		return say.New("in doubt")
	case h.Phase == status.Paused, h.Phase == status.HandingOver:
		return say.New("writes paused")
	case h.Phase == status.Streaming:
		return say.New("streaming writes")
	}
	return say.New("snapshot##phase")
}

func (p *picture) handoverNotes(m *fleet.Member) (notes []scene.Note) {
	if h, running := p.handoverFrom(m); running {
		notes = append(notes, p.note(scene.Warning, h.note()))
	}
	if count, _ := hiddenIn(m, 0); count > 0 {
		notes = append(notes, p.note(scene.Warning, say.New("%v hidden", say.Count(count, "key"))))
	}
	return notes
}

func hiddenIn(m *fleet.Member, most int) (count int, keys []string) {
	if m.Node == nil {
		return 0, nil
	}
	return m.Node.HiddenKeys(most)
}

func (h handover) caption() caption {
	c := caption{tone: scene.Warning}
	switch {
	case h.InDoubt:
		c.text = say.New("%s does not know whether %s took the slots.", h.from, h.to)
		c.detail = say.New("It has given them up, so it serves none of them. It keeps its copy, and goes on asking.")
	case h.Phase == status.Paused, h.Phase == status.HandingOver:
		c.text = say.New("%s holds its writes back, and waits for %s.", h.from, h.to)
		c.detail = say.New("No write is refused. Each waits, for 10 s at most.")
	case h.Phase == status.Streaming:
		c.text = say.New("%s streams the later writes to %s.", h.from, h.to)
		c.detail = say.New("%s still serves every key. It pauses once %s and its replicas are nearly level.", h.from, h.to)
	default:
		c.text = say.New("%s copies %v to %s, and is still the owner.", h.from, say.Count(h.Slots.Len(), "slot"), h.to)
		c.detail = say.New("The copies are hidden, and %s serves every key. So there is no ASK.", h.from)
	}
	return c
}

// handoverHeadline is headline for the events of an atomic migration.
func handoverHeadline(kind *event.Kind, e *record.Event) (none say.Message) {
	switch kind {
	case event.MigrationStarted:
		return say.New("%s begins an atomic migration to %s.", e.Node, e.Peer)
	case event.MigrationStreaming:
		return say.New("%s streams the later writes to %s.", e.Node, e.Peer)
	case event.MigrationPaused:
		return say.New("%s pauses its writes for a moment.", e.Node)
	case event.MigrationReleased:
		return say.New("%s has caught up, so %s lets go.", e.Peer, e.Node)
	case event.MigrationTaken:
		return say.New("%s takes all of the slots at once.", e.Node)
	case event.MigrationDone:
		return say.New("%s deletes its copy, and writes go on.", e.Node)
	case event.MigrationFailed:
		return say.New("The migration is off, and %s keeps its slots.", e.Node)
	case event.MigrationDiscarded:
		return say.New("%s deletes its hidden copies.", e.Node)
	case event.MigrationInDoubt:
		return say.New("%s has lost touch in the middle of the hand-over.", e.Node)
	}
	return none
}

// sentInHandover draws a step of an atomic migration, and reports whether the packet was one.
func (s *Stage) sentInHandover(p *host.Packet, id int) bool {
	head := p.Data[:min(len(p.Data), 200)]
	if !mentions(head, "IMPORTSLOTS") {
		return false
	}
	f := flight{kind: scene.Migrate, tone: scene.Warning}
	keys := restoredKeys(p.Data)
	switch h, _ := s.handoverFrom(s.fleet.Members.Named(p.From)); {
	case mentions(head, "LAST"):
		f.label, f.takes = say.New("last writes"), s.ifFresh("last writes", 2, newsTime)
	case mentions(head, "TAKE"):
		f.kind, f.label, f.takes = scene.News, say.New("take the slots"), s.ifFresh("take", 2, newsTime)
	case mentions(head, "LEVEL"), h.Migration != nil && h.Phase == status.Streaming:
		f.label, f.takes = say.New("later writes"), s.ifFresh("later writes", 2, newsTime)
	case mentions(head, "DATA") && len(keys) > 0:
		f.keys = slices.Clone(keys[:min(len(keys), mostKeys/2)])
		if f.label = say.New("copy %s", nameOf(keys[0]).String()); len(keys) > 1 {
			f.label = say.New("%v +%d", f.label, len(keys)-1)
		}
		if f.takes = s.ifFresh("snapshot", 2, newsTime); f.takes > 0 && h.Migration != nil {
			s.tellOf("migrate", 0, h.caption(), p.From, p.To)
		}
	default:
		return true
	}
	s.launch(f.carrying(p, id))
	return true
}

// restoredKeys lists the keys of a batch of the snapshot.
func restoredKeys(data []byte) (keys []string) {
	const longest = 500
	for _, rest := range bytes.Split(data, []byte("\r\nRESTORE\r\n"))[1:] {
		if first := values(rest[:min(len(rest), longest)]); len(first) > 0 {
			keys = append(keys, first[0].Str)
		}
	}
	return keys
}
