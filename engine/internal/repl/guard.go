package repl

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/say"
)

// writeGuard is min-replicas-to-write. A master that is cut off stops taking
// writes once its replicas have been silent for the lag, which bounds what a
// failover on the other side can lose. It does not make any one write safe.
type writeGuard struct {
	// good counts the replicas that acknowledged within the lag, as of the last second.
	good int
	// reported is true from the first refused write until writes are taken again.
	reported bool
}

func (s *State) guarded() bool {
	settings := &s.settings.Replication
	return settings.MinReplicasToWrite > 0 && settings.MinReplicasMaxLagSeconds > 0
}

func (s *State) tooFewReplicas() bool {
	return s.guarded() && s.link == nil && s.guard.good < s.settings.Replication.MinReplicasToWrite
}

func (s *State) isGood(r *Replica) bool {
	return r.online && s.secondsSince(r.heardMs) <= s.settings.Replication.MinReplicasMaxLagSeconds
}

func (s *State) countGoodReplicas() {
	s.guard.good = 0
	for _, r := range s.replicas {
		if s.isGood(r) {
			s.guard.good++
		}
	}
	if s.guard.reported && !s.tooFewReplicas() {
		s.guard.reported = false
		s.events.Report(event.Event{Kind: event.EnoughReplicas}, "%s takes writes again: %s", s.events.Self, s.guardRule())
	}
}

// RefusesWrite reports whether a write must be refused for want of replicas.
func (s *State) RefusesWrite() bool {
	if !s.tooFewReplicas() {
		return false
	}
	if !s.guard.reported {
		s.guard.reported = true
		s.events.Report(event.Event{Kind: event.TooFewReplicas, Because: s.whyTooFew()},
			"%s refuses writes: %s", s.events.Self, s.guardRule())
	}
	return true
}

func (s *State) guardRule() say.Message {
	settings := &s.settings.Replication
	return say.New("it has heard from %s in the last %d s (min-replicas-max-lag), and needs %d (min-replicas-to-write)",
		say.Count(s.guard.good, "replica"), settings.MinReplicasMaxLagSeconds, settings.MinReplicasToWrite)
}

func (s *State) whyTooFew() []event.Ref {
	for _, r := range s.replicas {
		if r.online && !s.isGood(r) {
			return []event.Ref{event.Fault(s.events.Self, s.nameOf(r))}
		}
	}
	return []event.Ref{s.events.Own(event.ReplicaLost, "")}
}
