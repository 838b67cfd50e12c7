package fleet

import (
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/slot"
)

// tap watches one node's commands, for the ledger and the meter.
type tap struct {
	fleet  *Fleet
	member *Member
	// change is that of the running command, transaction or script.
	change record.Change
	// ran, if set, follows the running command.
	ran func()
	// began is when the last MIGRATE did. It is seen again as it ends its stall.
	began time.Duration
}

// moves is true for commands that carry a key to another node unchanged.
func (t *tap) moves(c node.Command) bool {
	return c.Name == "migrate" || c.Name == "restore-asking" || c.Name == "restore" && t.fleet.Shape != ClusterShape && !t.fleet.Clients.own[c.Client]
}

// records is true for what can change a key of database 0 that the ledger may follow.
func (t *tap) records(c node.Command) bool {
	return c.Write && (c.DB == 0 || c.Name == "move" || c.Name == "copy") && !t.moves(c) && (t.followed(c) || !t.fleet.Ledger.Empty())
}

// followed is true for a client whose writes bring keys into the ledger.
func (t *tap) followed(c node.Command) bool {
	return t.fleet.Clients.own[c.Client] || t.fleet.OnOutsider != nil
}

// Starting implements node.Tap.
func (t *tap) Starting(c node.Command) {
	ledger := t.fleet.Ledger
	t.fleet.orderStarting(t.member, c)
	if c.Name == "migrate" && !c.Stalled {
		t.began = t.fleet.Now()
	}
	if !c.Nested {
		t.change.Node = t.member
		t.change.Reset()
	}
	switch {
	case c.Name == "flushall", c.Name == "flushdb" && c.DB == 0:
		ledger.ForgetWritesOn(t.member)
	case c.Name == "swapdb", c.Name == "debug" && strings.EqualFold(string(c.Args[1]), "populate"):
		t.ran = ledger.ForgetChanges(t.member)
	case c.Name == "migrate" && string(c.Args[4]) != "0":
		ledger.Forget(c.Keys)
	case t.records(c):
		ledger.Touch(&t.change, c.Keys)
	}
}

// Finished implements node.Tap.
func (t *tap) Finished(c node.Command) {
	delete(t.fleet.orders.running, t.member.Name)
	if t.ran != nil {
		t.ran()
		t.ran = nil
	}
	if c.Changed && len(c.Keys) > 0 && t.records(c) {
		t.change.Wrote(c.Args, c.Keys)
	}
	if !c.Nested && !t.change.Empty() {
		t.enter(c)
	}
	if c.Name == "migrate" && c.Changed {
		t.fleet.Cost.addPause(t.fleet.Now() - t.began)
	}
	if c.Name == "restore-asking" && c.Err == nil {
		t.fleet.KeysMoved++
	}
	if hear := t.fleet.OnOutsider; hear != nil && !t.fleet.Clients.own[c.Client] && !t.moves(c) {
		hear(t.member, c)
	}
	if len(c.Keys) == 0 || t.moves(c) {
		return
	}
	if c.Err == nil {
		t.fleet.Meter.Warm(t.fleet.Now(), slot.Of(c.Keys[0]))
	}
	if t.fleet.backend.mode != Local || t.fleet.Clients.own[c.Client] {
		return
	}
	switch {
	case c.Err == nil:
		t.fleet.Meter.Add(t.fleet.Now(), record.Tally{OK: 1})
	case strings.HasPrefix(c.Err.Error(), "MOVED ") || strings.HasPrefix(c.Err.Error(), "ASK "):
		t.fleet.Meter.Add(t.fleet.Now(), record.Tally{Redirects: 1})
	default:
		t.fleet.Meter.Add(t.fleet.Now(), record.Tally{Errors: 1})
	}
}

func (t *tap) enter(c node.Command) {
	f, m, change := t.fleet, t.member, &t.change
	defer change.Reset()
	change.Cut, change.Conn, change.Own = f.Network.HasCuts(), c.Client, t.followed(c)
	for _, replica := range f.Members.ReplicasOf(m) {
		change.Replicas = append(change.Replicas, replica)
		if !replica.Running() || f.Network.blame(m.Name, replica.Name) != 0 {
			change.Hindrance = f.faultBetween(m.Name, replica.Name)
		}
	}
	f.Ledger.Enter(change)
}

// auditAfterReplicas follows a master's deletion of keys. Their last copies go
// when the replicas have it too, and no event marks that.
func (f *Fleet) auditAfterReplicas() {
	f.own.NewTimer(func() {
		f.Ledger.CallForAudit()
		f.Nudge()
	}).Reset(50 * time.Millisecond)
}

// audited shows the fleet to the ledger.
type audited struct{ fleet *Fleet }

func (a audited) NowMs() int64 { return a.fleet.World.Now().Milli() }

func (a audited) FaultBetween(node, peer string) int { return a.fleet.faultBetween(node, peer) }

func (a audited) Holders() []record.Holder {
	holders := make([]record.Holder, len(a.fleet.Members.all))
	for i, m := range a.fleet.Members.all {
		holders[i] = m
	}
	return holders
}

func (a audited) Servers() func(key string) record.Holder {
	owners := a.fleet.Owners()
	return func(key string) record.Holder {
		if m := owners[slot.Of(key)]; m != nil && m.Node != nil {
			return m
		}
		return nil
	}
}
