package conduct

import (
	"time"

	"github.com/slotscope/slotscope/engine/say"
)

// learning watches whether a client's slot map catches up. It may fetch a new
// map or mend one slot at a time, at once or a little later: all that counts
// is that the redirects stop.
type learning struct {
	change *Change
	since  time.Duration

	fetches, moved int
	lastMoved      time.Duration
	// direct counts the commands for moved slots that came straight to the right node
	// since the last MOVED, and remembered those for a slot that a MOVED had named, since the last repeat.
	direct, remembered int
	// repeats counts the MOVEDs that only said again what it had long been told.
	repeats     int
	firstRepeat time.Duration
	example     *redirect
}

// lag allows for commands that were already on their way, and for a refresh that is put off.
const lag = time.Second

func (l *learning) see(o *Observation, a arrival, now time.Duration) {
	switch {
	case o.Kind == Fetch:
		l.fetches++
	case o.Kind != Request || l.change.Open.Has(o.slot()):
	case o.Refusal == "MOVED" && o.To != "":
		if l.moved, l.lastMoved, l.direct = l.moved+1, now, 0; a.told == nil {
			return
		}
		if l.remembered = 0; now-a.told.at < lag {
			return
		}
		if l.repeats++; l.repeats == 1 {
			l.firstRepeat, l.example = now, a.told
		}
	case o.Refusal == "" && !a.sent && !o.Rest && !o.Replica && l.change.Moved.Has(o.slot()):
		if l.direct++; a.told != nil {
			l.remembered++
		}
	}
}

// learnt needs runs so long that a client which only stays with its last node would not have them by luck.
func (l *learning) learnt(now time.Duration) bool {
	quiet := now - max(l.since, l.lastMoved)
	return l.direct >= 10 && quiet >= 300*time.Millisecond || l.direct >= 5 && quiet >= lag || l.remembered >= 8 && now-l.since >= lag
}

func (l *learning) isClear(now time.Duration) bool {
	return l.learnt(now) || l.repeats >= 10 && l.fetches == 0 && l.lastMoved-l.firstRepeat >= 2*lag
}

func (l *learning) judge(keepsNoMap, readsReplicas bool) []Finding {
	f := Finding{Lesson: "smart-clients"}
	switch {
	case keepsNoMap:
		// The run's summary says so.
		return nil
	case l.repeats >= 2 && l.direct < 5 && l.remembered < 8:
		f.Kind, f.Level, f.Says = "stale-map", Fault, say.New("It did not refresh its slot map: it kept going to the wrong node first.")
		f.Evidence = []say.Message{l.example.says(), say.New("After the change it got MOVED %v, %d of them for a slot that it had been told of over %v before, and asked for the map %v.",
			say.Count(l.moved, "time"), l.repeats, span(lag), say.Count(l.fetches, "time"))}
		f.Remedy = say.New("On MOVED, note the slot's new owner, or fetch the map again with CLUSTER SLOTS. In some libraries this has to be turned on, as topology refresh.")
	case l.direct >= 2 || l.remembered >= 2 || l.direct > 0 && l.moved == 0:
		f.Kind, f.Level, f.Says = "refreshed", Good, say.New("It refreshed its slot map, and then went straight to the right node.")
	case l.moved > 0:
		f.Kind, f.Level, f.Remedy = "no-repeat", Unjudged, sendMore()
		f.Says = say.New("It hardly used a slot again after its MOVED, so whether it remembers cannot be seen.")
	case readsReplicas:
		f.Kind, f.Level, f.Says = "replica-reads", Good, say.New("It went on reading those slots from a replica.")
	case l.change.Cut.Len() > 0:
		return nil
	default:
		f.Kind, f.Level, f.Says, f.Remedy = "untouched", Unjudged, say.New("It sent nothing for the slots that had moved."), sendMore()
	}
	return []Finding{f}
}
