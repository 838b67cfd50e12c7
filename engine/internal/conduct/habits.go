package conduct

import (
	"strings"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// habits is what is true of the program whatever the drill.
type habits struct {
	served int
	used   slot.Set
	tags   map[string]*tag

	crossSlot int
	crossed   []*Observation

	// conns counts the requests of each connection.
	conns   map[conn]*int
	fetches int
	// moved counts the MOVEDs, and movedAgain those on a connection that had been used before.
	moved, movedAgain int
}

type conn struct {
	node string
	id   int64
}

type tag struct {
	served int
	// keys holds the first few.
	keys map[string]bool
}

// manyKeys under one tag are more than belong together.
const manyKeys = 10

func newHabits() habits { return habits{tags: map[string]*tag{}, conns: map[conn]*int{}} }

func (h *habits) see(o *Observation) {
	if o.Kind == Fetch {
		h.fetches++
	}
	if o.Kind != Request {
		return
	}
	requests := entry(h.conns, conn{o.Node, o.Conn})
	switch *requests++; o.Refusal {
	case "":
		h.seeServed(o)
	case "MOVED":
		if h.moved++; *requests > 1 {
			h.movedAgain++
		}
	case "CROSSSLOT":
		if h.crossSlot++; len(h.crossed) < enough && (h.crossSlot == 1 || h.crossed[len(h.crossed)-1].Command != o.Command) {
			h.crossed = append(h.crossed, o)
		}
	}
}

func (h *habits) seeServed(o *Observation) {
	h.served++
	if h.used.Add(o.slot()); !strings.Contains(o.key(), "{") {
		return
	}
	if name := slot.Explain(o.key()).Hashed(); name != o.key() {
		t := entry(h.tags, name)
		if t.served++; t.keys == nil {
			t.keys = map[string]bool{}
		}
		if len(t.keys) < manyKeys {
			t.keys[o.key()] = true
		}
	}
}

// keepsNoMap is true of a process that lives for one command, and so has no map to refresh.
func (h *habits) keepsNoMap() bool { return h.fetches == 0 && h.moved > 0 && h.movedAgain == 0 }

// Shard is a master and the slots that it began with.
type Shard struct {
	Master string
	Slots  slot.Set
}

// Summary returns what was found over the whole run.
func (j *Judge) Summary(shards []Shard) (findings []Finding) {
	h := &j.habits
	if h.crossSlot > 0 {
		findings = append(findings, h.judgeCrossSlot())
	}
	for name, t := range h.tags {
		if t.served >= tooMany && 2*t.served > h.served && len(t.keys) == manyKeys {
			findings = append(findings, Finding{Kind: "hot-tag", Level: Warning, Lesson: "hot-tag",
				Says:     say.New("One hash tag takes most of its traffic, and one master has to serve all of that."),
				Evidence: []say.Message{say.New("%d of %d commands had the tag %s, in slot %d, on %d keys or more.", t.served, h.served, shown(name), slot.Of(name), manyKeys)},
				Remedy:   say.New("Tag only the keys that are used together, as by user or by order.")})
		}
	}
	if h.keepsNoMap() {
		findings = append(findings, Finding{Kind: "no-map", Level: Warning, Lesson: "smart-clients",
			Says:     say.New("It keeps no slot map, so there was no refreshing to judge."),
			Evidence: []say.Message{say.New("It never asked for the map, and got MOVED %v, each on a new connection.", say.Count(h.moved, "time"))},
			Remedy:   say.New("That will do for a script. A service should keep one cluster client, and save the extra hop.")})
	}
	var idle []string
	for _, shard := range shards {
		if !overlap(&h.used, &shard.Slots) {
			idle = append(idle, shard.Master)
		}
	}
	if len(idle) > 0 && h.served > 0 {
		findings = append(findings, Finding{Kind: "idle-shard", Level: Unjudged, Lesson: "key-to-slot",
			Says:   say.New("The slots that began on %v got no traffic, so nothing is known of how it treats them.", say.List(idle)),
			Remedy: say.New("Have the program use keys of every master.")})
	}
	return findings
}

func overlap(a, b *slot.Set) bool {
	for s := range a.All() {
		if b.Has(s) {
			return true
		}
	}
	return false
}

func (h *habits) judgeCrossSlot() Finding {
	f := Finding{Kind: "cross-slot", Level: Fault, Lesson: "crossslot",
		Says:   say.New("It sent %v with keys of different slots, which no node will ever serve.", say.Count(h.crossSlot, "command")),
		Remedy: say.New("Give keys that are used together one hash tag, as in {user:1}:name, or send one command for each slot.")}
	for _, o := range h.crossed {
		keys := make([]say.Message, len(o.Keys))
		for i, key := range o.Keys {
			keys[i] = say.New("%s (slot %d)", shown(key), slot.Of(key))
		}
		f.Evidence = append(f.Evidence, say.New("%s got CROSSSLOT for %v.", o.Command, say.List(keys)))
	}
	return f
}
