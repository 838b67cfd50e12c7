package explain

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// overfull finds a node that refuses writes for lack of memory.
func overfull(f *fleet.Fleet) say.Message {
	for _, m := range f.Members.Running() {
		if m.Status().Memory.Full {
			return FullPhrase(m.Name, true)
		}
	}
	return say.Message{}
}

// FullPhrase says whether a node is held back by maxmemory.
func FullPhrase(name string, full bool) say.Message {
	if full {
		return say.New("%s is full, and refuses writes", name)
	}
	return say.New("%s is not full", name)
}

func (r *refusal) outOfMemory() []finding {
	var findings []finding
	if r.f.Shape == fleet.ClusterShape {
		findings = r.placed(r.keys[:min(len(r.keys), 1)])
	}
	found := finding{Says: say.New("%s is over its maxmemory, and has nothing that it may evict", r.by.Name), Causes: r.f.Resolve(r.own(event.MemoryFull))}
	return slices.Concat(findings, []finding{found}, crowded(r.f, r.by))
}

// crowded says what fills a node that is full, and who has the room that it cannot use.
func crowded(f *fleet.Fleet, m *fleet.Member) []finding {
	memory := m.Status().Memory
	if !memory.Full {
		return nil
	}
	var findings []finding
	if f.Shape == fleet.ClusterShape {
		findings = slices.Concat(heavySlot(m), roomElsewhere(f))
	}
	const mebibyte = 1 << 20
	doubled := strconv.FormatInt((2*memory.Used+mebibyte-1)/mebibyte, 10) + "mb"
	return append(findings, finding{
		Says: say.New("reads and deletions still work"),
		Advice: slices.Concat(
			advise(say.New("if the machine has the memory"), "config "+m.Name+" maxmemory="+doubled),
			advise(say.New("if it is a cache, whose keys may go"), "config "+m.Name+" maxmemory-policy=allkeys-lru"),
		),
	})
}

func heavySlot(m *fleet.Member) []finding {
	if m.Node == nil {
		return nil
	}
	key, percent := m.Node.HeaviestSlot()
	if percent <= 50 {
		return nil
	}
	at := slot.Explain(key)
	what := say.New("the key %s", quoted(key))
	if at.Tagged {
		what = say.New("the tag %s", quoted(at.Hashed()))
	}
	return stated(say.New("slot %d, with %v, holds %d%% of %s's data, and a slot cannot be split", at.Slot, what, percent, m.Name))
}

func roomElsewhere(f *fleet.Fleet) []finding {
	var roomiest *fleet.Member
	for _, m := range f.Members.Running() {
		memory := m.Status().Memory
		if m.IsMaster() && memory.Max > 0 && (roomiest == nil || memory.Percent() < roomiest.Status().Memory.Percent()) {
			roomiest = m
		}
	}
	// With less room than this, the whole cluster is too small.
	const roomyPercent = 75
	if roomiest == nil || roomiest.Status().Memory.Percent() > roomyPercent {
		return nil
	}
	memory := roomiest.Status().Memory
	return stated(say.New("%s uses only %s of its %s, but each node has its own limit, and a key goes where its slot is",
		roomiest.Name, resp.HumanBytes(memory.Used), resp.HumanBytes(memory.Max)))
}
