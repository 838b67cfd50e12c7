package fleet

import (
	"iter"
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/slot"
)

// Since is where the history that conditions look at begins. Its zero value is the start of the run.
type Since struct {
	At     time.Duration
	Totals record.Tally
}

// Tally is what has become of requests since then.
func (f *Fleet) Tally() record.Tally {
	now, then := f.Meter.Totals(), f.Since.Totals
	// A rewind can go back to before it.
	return record.Tally{
		OK: max(0, now.OK-then.OK), Redirects: max(0, now.Redirects-then.Redirects), Errors: max(0, now.Errors-then.Errors),
		Acked: max(0, now.Acked-then.Acked), Lost: max(0, now.Lost-then.Lost),
	}
}

// Typed returns the requests of statements since then.
func (f *Fleet) Typed() []*record.Request {
	typed := f.Requests.Typed
	for len(typed) > 0 && typed[0].Began.Sub(f.Started) < f.Since.At {
		typed = typed[1:]
	}
	return typed
}

// Served yields each key that matches and that clients can reach, with its
// master. A key on a node that does not serve its slot is as good as gone.
func (f *Fleet) Served(pattern string) iter.Seq2[string, *Member] {
	return func(yield func(string, *Member) bool) {
		owners, importers := f.Owners(), map[int]string{}
		for _, o := range f.Members.OpenSlots() {
			// Only the owner can send a client on, and a source's successor may know nothing of the move.
			if owner := owners[o.Slot]; o.Importing && o.Migrating && (owner == nil || owner.Name == o.From) {
				importers[o.Slot] = o.To
			}
		}
		for _, m := range f.Members.Running() {
			if m.Node == nil || !m.IsMaster() {
				continue
			}
			for _, key := range m.Node.SampleKeys(m.KeyCount()) {
				s := slot.Of(key)
				serves := owners[s] == m || importers[s] == m.Name && (owners[s] == nil || owners[s].Digest(key) == 0)
				if serves && syntax.Wildcard(pattern, key) && !yield(key, m) {
					return
				}
			}
		}
	}
}

// TakeBaseline notes the keys that match, and their values. It is done once, so
// that a loss cannot be made the new normal.
func (f *Fleet) TakeBaseline(pattern string) error {
	if f.baseline != nil {
		return syntax.Mistakef("this run has its baseline already")
	}
	f.baseline = map[string]uint64{}
	for key, m := range f.Served(pattern) {
		f.baseline[key] = m.Digest(key)
	}
	return nil
}

// KeysLost counts the baseline's keys that are out of reach, or have another value.
func (f *Fleet) KeysLost() (int, error) {
	if f.baseline == nil {
		return 0, syntax.Mistakef(`there is nothing to compare with; "baseline" notes the keys`)
	}
	lost := len(f.baseline)
	for key, m := range f.Served("*") {
		if digest, noted := f.baseline[key]; noted && digest == m.Digest(key) {
			lost--
		}
	}
	return lost, nil
}
