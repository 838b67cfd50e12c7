package lab

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/slot"
)

// tap watches one node's commands, for the ledger and the meter.
type tap struct {
	*run
	member *member
	// before holds the digests of the running write's keys.
	before []uint64
}

// moves is true for commands that carry a key to another node unchanged.
func moves(c node.Command) bool { return c.Name == "migrate" || c.Name == "restore-asking" }

func (t *tap) records(c node.Command) bool {
	return c.Write && c.DB == 0 && !moves(c) && (t.clients.own[c.Client] || len(t.ledger.keys) > 0)
}

// Starting implements node.Tap.
func (t *tap) Starting(c node.Command) {
	if c.Name == "flushall" || c.Name == "flushdb" && c.DB == 0 {
		t.forgetWritesOn(t.member)
	}
	if !t.records(c) {
		return
	}
	t.before = t.before[:0]
	for _, key := range c.Keys {
		var digest uint64
		if t.ledger.keys[string(key)] != nil {
			digest = t.member.digest(string(key))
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
		t.enter(t.member, c, t.before)
	}
	if c.Err == nil {
		t.traffic.warm(t.now(), slot.Of(c.Keys[0]))
	}
	if t.backend.mode != Local || t.clients.own[c.Client] {
		return
	}
	switch {
	case c.Err == nil:
		t.traffic.add(t.now(), Tally{OK: 1})
	case strings.HasPrefix(c.Err.Error(), "MOVED ") || strings.HasPrefix(c.Err.Error(), "ASK "):
		t.traffic.add(t.now(), Tally{Redirects: 1})
	default:
		t.traffic.add(t.now(), Tally{Errors: 1})
	}
}
