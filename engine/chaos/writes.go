package chaos

import (
	"maps"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
)

// write is one SET, as its client saw it. Each value is written once.
type write struct {
	key, value       string
	beganMs, endedMs float64
	// acker is the node that said OK, or is empty.
	acker string
	// loose is true if some node may apply it at any later time, since it went unanswered.
	loose bool
}

// setback is a moment at which Redis lets a node's recent writes go.
type setback struct {
	node string
	atMs float64
}

// writes keeps its own record, apart from the lab's ledger.
type writes struct {
	byKey map[string][]*write
	// reads holds the values that each key was seen to have.
	reads    map[string]map[string]bool
	setbacks []setback
	// holders lists the nodes that have had each slot, whole or in part.
	holders map[int]map[string]bool
	// troubled is true once there has been a fault of any kind.
	troubled bool
	// replaced holds the masters that have been voted out, and do not know it yet.
	replaced map[string]bool
}

func newWrites() writes {
	return writes{byKey: map[string][]*write{}, reads: map[string]map[string]bool{}, holders: map[int]map[string]bool{}, replaced: map[string]bool{}}
}

func (t *trial) hearRequest(q lab.Request) {
	t.checkRefusal(q)
	words, w := strings.Fields(q.Command), &t.writes
	switch key := words[1]; {
	case words[0] == "SET":
		set := &write{key: key, value: `"` + words[2] + `"`, beganMs: q.BeganMs, endedMs: q.EndedMs}
		set.loose = slices.ContainsFunc(q.Hops, func(hop lab.Hop) bool { return hop.Outcome == "silence" })
		if !q.Failed {
			set.acker = q.Hops[len(q.Hops)-1].Node
			w.hold(q.Slot, set.acker)
			t.summary.AckedWrites++
		}
		w.byKey[key] = append(w.byKey[key], set)
	case !q.Failed:
		w.read(key, q.Reply)
	}
}

func (w *writes) read(key, value string) {
	if w.reads[key] == nil {
		w.reads[key] = map[string]bool{}
	}
	w.reads[key][value] = true
}

func (w *writes) hold(s int, node string) {
	if w.holders[s] == nil {
		w.holders[s] = map[string]bool{}
	}
	w.holders[s][node] = true
}

func (w *writes) see(v lab.View) {
	for s := range w.holders {
		w.hold(s, ownerIn(v.Slots, s))
	}
	for _, open := range v.Open {
		w.hold(open.Slot, open.From)
		w.hold(open.Slot, open.To)
	}
}

func (w *writes) hear(e lab.Event) {
	switch e.Kind {
	case "killed", "restarted", "frozen", "partitioned", "delayed":
		w.troubled = true
		if strings.Contains(e.Text, "power cut") {
			w.setbacks = append(w.setbacks, setback{e.Node, float64(e.TimeMs + 1)})
		}
	case "demoted":
		// It took writes for as long as it did not know.
		if w.replaced[e.Node] {
			w.setbacks, w.replaced[e.Node] = append(w.setbacks, setback{e.Node, float64(e.TimeMs + 1)}), false
		}
	}
}

// promoted is a setback for the old master, unless it had paused for a replica
// that then caught up, in a run where nothing could delay the news.
func (w *writes) promoted(e lab.Event, manual bool) {
	for _, holders := range w.holders {
		holders[e.Node] = holders[e.Node] || holders[e.Peer]
	}
	if !manual || w.troubled {
		w.setbacks, w.replaced[e.Peer] = append(w.setbacks, setback{e.Peer, float64(e.TimeMs + 1)}), true
	}
}

// explains reports whether a node that has held the write's slot had a setback after it.
func (w *writes) explains(lost *write) bool {
	holders := w.holders[slot.Of(lost.key)]
	return slices.ContainsFunc(w.setbacks, func(s setback) bool { return s.atMs >= lost.beganMs && holders[s.node] })
}

// lostTo returns the acknowledged write that a key's last value should have
// been, or come after. It is nil if there is none.
func (w *writes) lostTo(key, final string) *write {
	all := w.byKey[key]
	var kept *write
	if i := slices.IndexFunc(all, func(set *write) bool { return set.value == final }); i >= 0 {
		kept = all[i]
	}
	for _, set := range slices.Backward(all) {
		if set.acker != "" && set != kept && (kept == nil || !kept.loose && kept.endedMs < set.beganMs) {
			return set
		}
	}
	return nil
}

// checkWrites reads every key back, once the traffic has ended.
func (t *trial) checkWrites() {
	w := &t.writes
	for _, key := range slices.Sorted(maps.Keys(w.byKey)) {
		if t.broken != nil {
			return
		}
		t.ask("> GET " + key)
		w.read(key, t.reply)
		for _, value := range slices.Sorted(maps.Keys(w.reads[key])) {
			if value != "(nil)" && !slices.ContainsFunc(w.byKey[key], func(set *write) bool { return set.value == value }) {
				t.violate(ruleWritten, "%s was read as %s, which nobody wrote to it", key, value)
			}
		}
		if lost := w.lostTo(key, t.reply); lost != nil && w.explains(lost) {
			t.summary.LostWrites++
		} else if lost != nil {
			t.violate(ruleLoss, "%s acknowledged SET %s %s at %.3fs, and the key is now %s, though no master of its slot was replaced or lost power since",
				lost.acker, key, lost.value, lost.endedMs/1000, t.reply)
		}
	}
}
