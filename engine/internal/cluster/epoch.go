package cluster

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// resolveEpochCollision keeps masters' epochs distinct, so that of two claims
// on a slot one always wins. Only the master with the smaller id moves.
func (s *State) resolveEpochCollision(other *peer, epoch uint64) {
	me := s.myself
	if epoch != me.configEpoch || other.configEpoch != epoch || !me.is(roster.Master) || !other.is(roster.Master) || me.id() >= other.id() {
		return
	}
	s.takeNewEpoch()
	s.events.Report(event.Event{Kind: event.EpochCollision, Peer: s.name(other), Epoch: me.configEpoch},
		"%s takes epoch %d: it shared epoch %d with %s, and has the smaller id", s.events.Self, me.configEpoch, epoch, s.name(other))
}

func (s *State) takeNewEpoch() {
	s.currentEpoch++
	s.myself.configEpoch, s.unsaved = s.currentEpoch, true
}

// BumpEpoch takes a new epoch without a vote, unless the node has the highest.
// Two nodes may take the same one; the collision rule sorts that out.
func (s *State) BumpEpoch() (epoch uint64, bumped bool) {
	highest := s.currentEpoch
	for _, p := range s.peers {
		highest = max(highest, p.configEpoch)
	}
	if bumped = s.myself.configEpoch == 0 || s.myself.configEpoch != highest; bumped {
		s.takeNewEpoch()
	}
	return s.myself.configEpoch, bumped
}

// SetConfigEpoch gives a new node an epoch of its own before it joins.
func (s *State) SetConfigEpoch(epoch uint64) error {
	switch {
	case len(s.peers) > 1:
		return resp.Error("ERR The user can assign a config epoch only when the node does not know any other node.")
	case s.myself.configEpoch != 0:
		return resp.Error("ERR Node config epoch is already non-zero")
	}
	s.myself.configEpoch, s.currentEpoch = epoch, max(s.currentEpoch, epoch)
	s.changed()
	return nil
}
