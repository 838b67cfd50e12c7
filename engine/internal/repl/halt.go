package repl

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// A full sync costs the master a snapshot, and what failed once is likely to
// come again. So the pause before one doubles, until calmMs pass without a halt.
const (
	firstPauseMs   = 5_000
	longestPauseMs = 300_000
	calmMs         = 2 * longestPauseMs
)

// halt is the state of a replica that could not apply what its master sent.
type halt struct {
	// cause is nil unless the data differs from the master's.
	cause         error
	atMs, pauseMs int64
}

func (h *halt) retryMs() int64 { return h.atMs + h.pauseMs }

// Halt stops a replica that cannot apply its master's stream or snapshot. It
// hangs up, so that neither WAIT nor min-replicas-to-write counts it, and only
// a full sync makes it a copy again.
func (s *State) Halt(cause error) {
	h, now, master := &s.halt, s.nowMs(), s.link.masterName()
	if now-h.atMs > calmMs {
		h.pauseMs = 0
	}
	*h = halt{cause: resp.Tamed(cause), atMs: now, pauseMs: min(max(2*h.pauseMs, firstPauseMs), longestPauseMs)}
	s.link.close()
	// It may hold part of a transaction, so its data is no point in any known history.
	s.stream.id, s.stream.formerID, s.stream.forkOffset, s.resumable = host.NewID(s.host.Rand()), "", 0, false
	s.dropReplicas()
	s.events.Report(event.Event{Kind: event.ApplyFailed, Peer: master},
		"%s stops following %s at offset %d, and will ask for a full sync in %v: %s",
		s.events.Self, master, s.stream.offset, say.Span(h.pauseMs), h.cause)
}

// Halted says why the replica's data is not its master's, or returns nil.
func (s *State) Halted() error { return s.halt.cause }

func (s *State) pausing() bool { return s.halt.cause != nil && s.nowMs() < s.halt.retryMs() }

// priority is zero while halted, which every sentinel takes as "never promote".
func (s *State) priority() int {
	if s.halt.cause != nil {
		return 0
	}
	return s.settings.Replication.Priority
}

func (s *State) haltNote() status.Note {
	master := s.link.masterName()
	note := status.Note{
		Says: say.New("%s is no copy of %s until a full sync succeeds, and no failover will pick it: %s", s.events.Self, master, s.halt.cause),
		Peer: master, Because: []event.Ref{s.events.Own(event.ApplyFailed, "")},
	}
	if s.pausing() {
		note.Label, note.Since, note.Until = say.New("snapshot##timer"), s.halt.atMs, s.halt.retryMs()
	}
	return note
}
