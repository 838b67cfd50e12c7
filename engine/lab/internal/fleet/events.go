package fleet

import (
	"slices"
	"time"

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
	f.noteMigration(e)
	causes := f.Resolve(e.Because...)
	if order := f.orders.running[e.Node]; order != 0 {
		causes = []int{order}
	}
	if fault, migrating := f.orders.awaited[e.Node]; migrating && e.Kind == event.SlowCommand {
		causes = f.Resolve(fault, event.Order(e.Node, "migrate"))
	}
	f.Log.Add(e.Kind, record.Event{Own: true, Node: e.Node, Peer: e.Peer, Epoch: e.Epoch, Says: e.Says, Causes: causes})
}

// Resolve turns descriptions of causes into ids.
func (f *Fleet) Resolve(refs ...event.Ref) []int {
	var ids []int
	for _, ref := range refs {
		id := f.Log.Latest(ref)
		switch ref.Kind {
		case event.AnyFault:
			id = f.faultBetween(ref.Node, ref.Peer)
		case event.AnyHangUp:
			id = f.hangUpOf(ref.Node, ref.Peer)
		case event.AnyOrder:
			id = f.orders.last[ref]
		}
		if id != 0 && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// ownDoingOf returns the event of what a running node does that keeps hearer
// from hearing it: it is busy, or it has just closed a client's connection.
func (f *Fleet) ownDoingOf(m *Member, hearer string) int {
	if m == nil || m.Node == nil || f.Network.route(m.Name, hearer, 0).Cut {
		return 0
	}
	if kind := m.Node.BusyWith(); kind != nil {
		return f.Log.Latest(event.Ref{Kind: kind, Node: m.Name})
	}
	// A node reports a limit that closes many clients once a second.
	limit := f.Log.ByID(f.Log.Latest(event.Ref{Kind: event.LimitReached, Node: m.Name}))
	if limit != nil && limit.Peer == "" && f.Members.byName[hearer] == nil && f.Now()-limit.At <= time.Second {
		return limit.ID
	}
	return 0
}

// hangUpOf returns the event of why a master closed its replica's link. A limit
// counts only if it was reached on that very connection.
func (f *Fleet) hangUpOf(replica, master string) int {
	byMaster := func(kind *event.Kind) int { return f.Log.Latest(event.Ref{Kind: kind, Node: master, Peer: replica}) }
	began := max(byMaster(event.SnapshotNeeded), byMaster(event.BacklogSent), f.Log.Latest(event.Ref{Kind: event.LinkDown, Node: replica, Peer: master}))
	if limit := byMaster(event.LimitReached); limit > began {
		return limit
	}
	return f.faultBetween(replica, master)
}
