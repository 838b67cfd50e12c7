package stage

import (
	"bytes"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/engine/slot"
)

// values decodes the start of a packet, which is enough to label it.
func values(data []byte) (all []resp.Value) {
	const mostBytes = 16 << 10
	var in resp.Inbox
	var reader resp.ReplyReader
	for in.Add(data[:min(len(data), mostBytes)]); len(in.Bytes()) > 0; {
		value, ok, _ := reader.Next(&in)
		if !ok {
			break
		}
		all = append(all, value)
	}
	return all
}

// mentions reports whether a key is one of the words in a packet.
func mentions(data []byte, key string) bool {
	return bytes.Contains(data, []byte("\r\n"+key+"\r\n"))
}

// sentToMaster looks for MIGRATE's keys. The first few batches are slowed, and
// so is any with a key that the learner knows by name.
func (s *Stage) sentToMaster(p *host.Packet, id int) {
	if s.sentInHandover(p, id) {
		return
	}
	restore := []byte("\r\nRESTORE")
	if !bytes.Contains(p.Data[:min(len(p.Data), 200)], restore) {
		return
	}
	keys := slices.DeleteFunc(slices.Clone(s.named), func(key string) bool { return !mentions(p.Data, key) })
	known := len(keys) > 0
	for _, command := range values(p.Data) {
		if words := command.Strings(); len(keys) < mostKeys && len(words) > 3 && !slices.Contains(keys, words[1]) {
			keys = append(keys, words[1])
		}
	}
	f := flight{kind: scene.Migrate, label: say.Plain("MIGRATE"), tone: scene.Warning, keys: keys}
	if len(keys) == 0 {
		s.launch(f.carrying(p, id))
		return
	}
	key := nameOf(keys[0]).String()
	if f.label = say.Plain("MIGRATE " + key); bytes.Count(p.Data, restore) > 1 {
		f.label = say.New("MIGRATE %s +%d", key, bytes.Count(p.Data, restore)-1)
	}
	if f.takes = s.ifFresh("migrate", 3, newsTime); known {
		f.takes = newsTime
	}
	if f.takes > 0 {
		s.tellOf("migrate", 0, caption{
			text: say.New("“%s” crosses from %s to %s.", key, p.From, p.To), tone: scene.Warning,
			detail: say.New("Slot %d moves key by key. %s deletes a key only once %s has it.", slot.Of(keys[0]), p.From, p.To),
		}, p.From, p.To)
		s.beat.life = 0
	}
	s.launch(f.carrying(p, id))
}

// sentByAdmin rests when many slots change hands at once, or the ruler would
// change colour between two frames.
func (s *Stage) sentByAdmin(p *host.Packet) {
	if p.Request && bytes.Count(p.Data, []byte("\r\nIMPORTING\r\n")) > 1 {
		s.hold.atLeast(asideTime)
		s.cues++
	}
}

// sentToReplica looks for the learner's write in the replication stream.
func (s *Stage) sentToReplica(p *host.Packet, id int) {
	q := s.request
	if q == nil || !q.justRan(s.now()) || q.name() == "MIGRATE" || !slices.ContainsFunc(q.keys, func(key string) bool { return mentions(p.Data, key) }) {
		return
	}
	if to := s.fleet.Members.Named(p.To); s.fleet.Members.MasterOf(to) == s.fleet.Members.Named(p.From) {
		s.copied(flight{kind: scene.Copy, label: say.New("copy##noun"), tone: scene.Neutral, takes: hopTime}.carrying(p, id))
	}
}

func (s *Stage) copied(f *flight) {
	q := s.request
	if len(q.copies) < mostFlights && !slices.ContainsFunc(q.copies, func(old *flight) bool { return old.to == f.to }) {
		q.copies = append(q.copies, f)
		s.cue(f)
	}
}
