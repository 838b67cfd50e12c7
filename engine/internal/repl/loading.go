package repl

import "github.com/slotscope/slotscope/engine/internal/resp"

// StartLoading tells the state that the node is loading data. Until
// FinishLoading it neither dials its master nor reads from it.
func (s *State) StartLoading() {
	s.loading = true
	if l := s.link; l != nil && l.step != loadingSnapshot {
		l.close()
	}
}

// StillLoading is a loading replica's sign of life, which keeps repl-timeout away.
func (s *State) StillLoading() {
	if l := s.link; l != nil && l.step == loadingSnapshot && s.secondsSince(l.heardMs) > 0 {
		l.heardMs = s.nowMs()
		l.conn.Send([]byte("\n"))
	}
}

// FinishLoading takes up the master's stream, if it was the master's snapshot.
func (s *State) FinishLoading() {
	s.loading = false
	l := s.link
	if l == nil || l.step != loadingSnapshot {
		return
	}
	closed, waiting := l.transfer.closed, l.inbox.Bytes()
	l.inbox, l.heardMs = resp.Inbox{}, s.nowMs()
	l.snapshotLoaded()
	if closed {
		// Redis's master would still have held what came meanwhile, and it went with the connection.
		l.Closed(nil)
	} else {
		l.applier.Received(waiting)
	}
}

// Alive records a sign of life from a replica that is loading its snapshot.
func (s *State) Alive(r *Replica) {
	if r.online {
		r.heardMs = s.nowMs()
	}
}
