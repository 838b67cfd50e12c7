package fleet

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
)

// sink takes the events of our own nodes.
type sink struct{ fleet *Fleet }

func (s sink) Emit(e event.Event) { s.fleet.emit(e) }

func (s sink) Name(id string, addr host.Addr) string { return s.fleet.Members.NameOf(id, addr) }

func (f *Fleet) emit(e event.Event) {
	f.nudges++
	if f.forming > 0 {
		return
	}
	f.Log.Add(e.Kind, record.Event{Node: e.Node, Peer: e.Peer, Epoch: e.Epoch, Says: e.Says, Causes: f.Resolve(e.Because...)})
}

// Resolve turns descriptions of causes into ids.
func (f *Fleet) Resolve(refs ...event.Ref) []int {
	var ids []int
	for _, ref := range refs {
		id := f.Log.Latest(ref)
		if ref.Kind == event.AnyFault {
			id = f.faultBetween(ref.Node, ref.Peer)
		}
		if id != 0 && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// faultBetween returns the event of what keeps node from hearing peer, or zero.
func (f *Fleet) faultBetween(node, peer string) int {
	hearer, speaker := f.Members.byName[node], f.Members.byName[peer]
	if speaker != nil && !speaker.Running() {
		return speaker.FaultID
	}
	if id := f.Network.blame(node, peer); id != 0 {
		return id
	}
	// It has been mended since, or it was the hearer that had stopped.
	id := 0
	for _, m := range []*Member{hearer, speaker} {
		if m != nil {
			id = max(id, m.FaultID)
		}
	}
	return id
}
