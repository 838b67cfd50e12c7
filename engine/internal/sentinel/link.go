package sentinel

import (
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// maxReplyBytes bounds a reply. The longest that a sentinel asks for is INFO.
const maxReplyBytes = 4 << 20

// link is one connection to a watched server. A nil link is closed.
type link struct {
	conn     host.Conn
	openedMs int64
	closed   bool

	inbox  resp.Inbox
	reader resp.ReplyReader
	// unreadBytes is the size so far of the reply that is arriving.
	unreadBytes int
	// awaited holds what to do with each reply to come. Nil ignores one.
	awaited []func(resp.Value)
	// pushed, if set, takes the replies that nothing awaits.
	pushed func(resp.Value)
}

func (l *link) open() bool { return l != nil && !l.closed }

func (l *link) pending() int {
	if !l.open() {
		return 0
	}
	return len(l.awaited)
}

func (l *link) send(then func(resp.Value), command ...string) {
	l.awaited = append(l.awaited, then)
	l.conn.Send(resp.AppendCommand(nil, command...))
}

func (l *link) close() {
	if l.open() {
		l.closed = true
		l.conn.Abort()
	}
}

// Opened has nothing to do: what was sent before it has waited for it.
func (l *link) Opened() {}

// Closed leaves it to the next tick to dial again.
func (l *link) Closed(error) { l.closed = true }

// Received hands each reply to whoever asked for it.
func (l *link) Received(data []byte) {
	l.inbox.Add(data)
	defer l.inbox.Keep()
	l.unreadBytes += len(data)
	for !l.closed {
		reply, ok, err := l.reader.Next(&l.inbox)
		if err != nil || !ok && l.unreadBytes > maxReplyBytes {
			l.close()
		}
		if !ok {
			return
		}
		l.unreadBytes = len(l.inbox.Bytes())
		then := l.pushed
		if len(l.awaited) > 0 {
			then, l.awaited = l.awaited[0], l.awaited[1:]
		}
		if then != nil {
			then(reply)
		}
	}
}
