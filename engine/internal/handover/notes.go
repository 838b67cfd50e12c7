package handover

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// Notes say what the node's migrations are waiting for.
func (s *State) Notes() (notes []status.Note) {
	if !s.Busy() {
		return nil
	}
	me := s.events.Self
	if e := s.export; e != nil {
		target := s.name(e.Target)
		note := status.Note{Peer: target, Because: e.after(event.MigrationStarted), Says: say.New("%s is copying %v to %s, and still serves them", me, describe(e.Slots), target)}
		if e.pausedAt != 0 {
			note.Says, note.Because = say.New("%s holds its writes back until %s has taken %v", me, target, describe(e.Slots)), e.after(event.MigrationPaused)
		}
		notes = append(notes, note)
	}
	for _, h := range s.holds {
		other := s.name(h.other())
		note := status.Note{Peer: other, Says: say.New("%s hides its copy of %v until their migration from %s is over", me, describe(h.slots), s.name(h.source))}
		if note.Because = []event.Ref{{Kind: event.MigrationStarted, Node: s.name(h.source)}}; h.job != nil && h.job.InDoubt {
			note.Because = []event.Ref{s.events.Own(event.MigrationInDoubt, other)}
		}
		notes = append(notes, note)
	}
	return notes
}
