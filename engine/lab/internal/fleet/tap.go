package fleet

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/slot"
)

// tap watches one node's commands, for the ledger and the meter.
type tap struct {
	fleet  *Fleet
	member *Member
	// before holds the digests of the running write's keys.
	before []uint64
}

// moves is true for commands that carry a key to another node unchanged.
func moves(c node.Command) bool { return c.Name == "migrate" || c.Name == "restore-asking" }

func (t *tap) records(c node.Command) bool {
	return c.Write && c.DB == 0 && !moves(c) && (t.fleet.Clients.own[c.Client] || !t.fleet.Ledger.Empty())
}

// Starting implements node.Tap.
func (t *tap) Starting(c node.Command) {
	if c.Name == "flushall" || c.Name == "flushdb" && c.DB == 0 {
		t.fleet.Ledger.ForgetWritesOn(t.member)
	}
	if !t.records(c) {
		return
	}
	t.before = t.before[:0]
	for _, key := range c.Keys {
		var digest uint64
		if t.fleet.Ledger.Follows(key) {
			digest = t.member.Digest(string(key))
		}
		t.before = append(t.before, digest)
	}
}

// Finished implements node.Tap.
func (t *tap) Finished(c node.Command) {
	if len(c.Keys) == 0 || moves(c) {
		return
	}
	if c.Changed && t.records(c) {
		t.enter(c)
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
	f, m := t.fleet, t.member
	change := record.Change{Node: m, Cut: f.Network.HasCuts(), Conn: c.Client, Own: f.Clients.own[c.Client], Args: c.Args, Keys: c.Keys, Before: t.before}
	for _, replica := range f.Members.ReplicasOf(m) {
		change.Replicas = append(change.Replicas, replica)
		if !replica.Running() || f.Network.blame(m.Name, replica.Name) != 0 {
			change.Hindrance = f.faultBetween(m.Name, replica.Name)
		}
	}
	f.Ledger.Enter(change)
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
