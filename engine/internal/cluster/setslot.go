package cluster

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// SlotAction is what CLUSTER SETSLOT does to a slot.
type SlotAction string

// The actions, as the command spells them.
const (
	// Importing and Migrating mark a slot as on its way from, or to, another node.
	Importing SlotAction = "IMPORTING"
	Migrating SlotAction = "MIGRATING"
	// Give ends a move by naming the slot's owner.
	Give SlotAction = "NODE"
	// Stable abandons a move, wherever the keys are.
	Stable SlotAction = "STABLE"
)

// SlotOrder is one CLUSTER SETSLOT.
type SlotOrder struct {
	Slot   int
	Action SlotAction
	// ID is the other node's. Stable has none.
	ID string
}

// Describe gives the order as it was typed, with a name for the id.
func (s *State) Describe(o SlotOrder) string {
	text := "SETSLOT " + strconv.Itoa(o.Slot) + " " + string(o.Action)
	if other := s.byID(o.ID); other != nil {
		text += " " + s.name(other)
	}
	return text
}

// orderRun counts like orders that have come one upon another.
type orderRun struct {
	last  SlotOrder
	atMs  int64
	count int
}

// Newsworthy is false for all but the first few of a run of like orders. A reshard sends thousands.
func (s *State) Newsworthy(o SlotOrder) bool {
	const gapMs, told = 100, 2
	r := &s.orders
	if o.Action != r.last.Action || o.ID != r.last.ID || s.now()-r.atMs > gapMs {
		r.count = 0
	}
	r.last, r.atMs, r.count = o, s.now(), r.count+1
	return r.count <= told
}

// Refusal says why an order cannot be obeyed, or returns nil.
func (s *State) Refusal(o SlotOrder) error {
	other, err := s.known(o.ID)
	switch mine := s.slots.owner(o.Slot) == s.myself; {
	case o.Action == Stable:
	case o.Action == Importing && mine:
		return resp.Errorf("ERR I'm already the owner of hash slot %d", o.Slot)
	case o.Action == Migrating && !mine && !s.IsReplica():
		return resp.Errorf("ERR I'm not the owner of hash slot %d", o.Slot)
	case other == nil && o.Action != Give:
		return resp.Errorf("ERR I don't know about node %s", o.ID)
	case other == nil:
		return err
	case other.is(roster.Replica):
		return resp.Error("ERR Target node is not a master")
	case o.Action == Give && mine && other != s.myself && s.server.CountInSlot(o.Slot) > 0:
		return resp.Errorf("ERR Can't assign hashslot %d to a different node while I still hold keys for this hash slot.", o.Slot)
	}
	return nil
}

// Obey carries an order out, unless there is a Refusal. A replica's comes from its master.
func (s *State) Obey(o SlotOrder) error {
	if err := s.Refusal(o); err != nil {
		return err
	}
	if master := s.myself.master; master != nil && s.Newsworthy(o) {
		name := s.name(master)
		s.events.Report(event.Event{Kind: event.SetSlotCopied, Peer: name, Because: []event.Ref{{Kind: event.SetSlotSent, Node: name}, slotOrder(name, o.Slot)}},
			"%s gets %v from its master %s, so a failover would not lose it", s.events.Self, s.Describe(o), name)
	}
	switch s.unsaved = true; o.Action {
	case Stable:
		delete(s.open, o.Slot)
	case Give:
		s.giveSlot(o.Slot, s.byID(o.ID))
	default:
		s.open[o.Slot] = openSlot{s.byID(o.ID), o.Action == Importing}
	}
	return nil
}

func (s *State) giveSlot(number int, owner *peer) {
	me, shard := s.myself, s.myself.shardMaster()
	leaving := s.slots.owner(number) == shard && owner != shard
	open, isOpen := s.open[number]
	if isOpen && !open.importing && s.server.CountInSlot(number) == 0 {
		delete(s.open, number)
	}
	s.assign(single(number), owner)
	// A replica leaves too, and so never acknowledges the order that takes its shard's last slot.
	if leaving && shard.slotCount == 0 && s.settings.Cluster.AllowReplicaMigration {
		s.followWinner(owner, []event.Ref{slotOrder("", number)})
	}
	if owner == me.shardMaster() && open.importing {
		delete(s.open, number)
		if owner == me {
			s.outbid()
		}
	}
}

// outbid wins a slot that has arrived. A vote for each slot would be too slow, so the new owner acts alone.
func (s *State) outbid() {
	s.BumpEpoch()
	// Slots that arrive in one pipeline share an announcement, and the save before it.
	s.claimDue = true
}
