package repl

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// step is how far a link has got.
type step int

const (
	// idle waits for the next second's attempt.
	idle step = iota
	dialling
	// greeting awaits the answers to the commands in link.awaited.
	greeting
	// transferring receives a snapshot.
	transferring
	// loadingSnapshot leaves what the master sends in the inbox.
	loadingSnapshot
	streaming
)

// link is a replica's connection to its master, through all its attempts.
type link struct {
	state  *State
	master host.Addr
	// name is that of whoever had the address when it was dialled.
	name    string
	step    step
	conn    host.Conn
	heardMs int64

	inbox    resp.Inbox
	awaited  []request
	transfer transfer

	applier Applier
	// unfinished holds the start of a transaction, which counts only when whole.
	unfinished []byte

	// trouble is why the link is down. It is reported only when it changes.
	trouble say.Message
}

func (l *link) masterName() string {
	if l.step == streaming {
		return l.name
	}
	return l.state.events.Name("", l.master)
}

func (l *link) dial() {
	if l.state.loading {
		return
	}
	l.step, l.heardMs = dialling, l.state.nowMs()
	l.name = l.masterName()
	l.conn = l.state.host.Dial(l.master, l)
}

// Opened starts the handshake.
func (l *link) Opened() {
	l.step = greeting
	l.ask(request{answered: (*link).pingAnswered}, "PING")
}

// Received hands bytes to the handshake, and whatever follows it to the applier.
func (l *link) Received(data []byte) {
	if l.step != loadingSnapshot {
		l.heardMs = l.state.nowMs()
	}
	if l.step != streaming {
		l.inbox.Add(data)
		for l.advance() {
		}
		if l.step != streaming {
			l.inbox.Keep()
			return
		}
		data, l.inbox = l.inbox.Bytes(), resp.Inbox{}
	}
	l.applier.Received(data)
}

// Closed gives up the attempt, or the link.
func (l *link) Closed(error) {
	switch l.step {
	case dialling:
		l.fail(say.New("nothing accepts its connection"))
	case loadingSnapshot:
		l.transfer.closed = true
	case streaming:
		l.hungUp(say.New("the connection closed"))
	default:
		l.hungUp(say.New("the connection closed before the sync was done"))
	}
}

// flappingMs is how soon after the last a closed link counts as part of a loop.
const flappingMs = 30_000

func (l *link) hungUp(cause say.Message) {
	s := l.state
	if l.step != greeting {
		if s.nowMs()-s.hungUpMs > flappingMs {
			s.hangUps = 0
		}
		s.hangUps, s.hungUpMs = s.hangUps+1, s.nowMs()
	}
	l.failBecause(cause, event.Ref{Kind: event.AnyHangUp, Node: s.events.Self, Peer: l.masterName()})
}

// ApplierClosed tells the state that the node has dropped its master's client.
func (s *State) ApplierClosed() {
	if s.link != nil && s.link.applier != nil {
		s.link.fail(say.New("it closed the connection itself"))
	}
}

func (l *link) close() {
	if l.step == streaming {
		l.state.downSinceMs = l.state.nowMs()
	}
	conn, applier := l.conn, l.applier
	*l = link{state: l.state, master: l.master, trouble: l.trouble}
	if applier != nil {
		applier.Close()
	} else if conn != nil {
		conn.Abort()
	}
}

// fail ends the connection. A link that was up is dialled again at once, and a
// failed attempt waits for the next second.
func (l *link) fail(cause say.Message) {
	events, master := l.state.events, l.masterName()
	l.failBecause(cause, event.Fault(events.Self, master))
}

func (l *link) failBecause(cause say.Message, because ...event.Ref) {
	s, wasUp, master := l.state, l.step == streaming, l.masterName()
	l.close()
	e := event.Event{Kind: event.LinkDown, Peer: master, Because: because}
	switch {
	case wasUp:
		s.events.Report(e, "%s lost the link to its master %s at offset %d: %s", s.events.Self, master, s.stream.offset, cause)
		l.dial()
	case !cause.Equal(l.trouble):
		s.events.Report(e, "%s cannot sync with its master %s, and tries again each second: %s", s.events.Self, master, cause)
	}
	l.trouble = cause
}

func (l *link) everySecond() {
	s := l.state
	if limit := s.settings.Replication.TimeoutSeconds; l.step != idle && s.secondsSince(l.heardMs) > limit {
		master := l.masterName()
		cause := say.New("it has heard nothing for more than %s (repl-timeout)", say.Span(limit*1000))
		// Attempts that time out one after another are told of once.
		if l.step == streaming || !cause.Equal(l.trouble) {
			s.events.Report(event.Event{Kind: event.LimitReached, Peer: master, Because: []event.Ref{event.Fault(s.events.Self, master)}},
				"%s closes its link with %s (repl-timeout): it has heard nothing for %d s, and the limit is %d s", s.events.Self, master, s.secondsSince(l.heardMs), limit)
		}
		l.failBecause(cause, s.events.Own(event.LimitReached, master))
	}
	if l.step == idle && !s.pausing() {
		l.dial()
	}
	s.Acknowledge()
}

func (l *link) startStreaming() {
	s := l.state
	s.keepBacklog()
	s.resumable, s.downSinceMs, s.halt.cause = true, 0, nil
	l.step, l.trouble, l.transfer = streaming, say.Message{}, transfer{}
	l.applier = s.data.Attach(l.conn, s.db)
}

// Applied counts a command of the master's that has run and left db selected.
// The very same bytes go on to this node's replicas, so a whole chain shares
// one stream.
func (s *State) Applied(encoded []byte, db int, inTransaction bool) {
	if !s.LinkUp() {
		return
	}
	l := s.link
	if inTransaction {
		l.unfinished = append(l.unfinished, encoded...)
		return
	}
	if l.unfinished != nil {
		encoded, l.unfinished = append(l.unfinished, encoded...), nil
	}
	s.db = db
	s.extend(encoded)
}
