package handover

import (
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// link is a connection to another node's client port, with one question open at a time.
type link struct {
	conn   host.Conn
	inbox  resp.Inbox
	reader resp.ReplyReader
	// loggingIn is true until AUTH is answered. If that was refused, the next reply says so too.
	loggingIn bool
	// heard is nil while no question is open.
	heard func(resp.Value)
	lost  func()
}

// dial logs in as a replica does, with masterauth.
func (s *State) dial(id string, lost func()) *link {
	peer, _ := s.cluster.Member(id)
	l := &link{lost: lost}
	l.conn = s.host.Dial(peer.Addr, l)
	if r := &s.settings.Replication; r.MasterAuth != "" {
		login := []string{"AUTH", r.MasterUser, r.MasterAuth}
		if r.MasterUser == "" {
			login = []string{"AUTH", r.MasterAuth}
		}
		l.loggingIn = true
		l.conn.Send(resp.AppendCommand(nil, login...))
	}
	return l
}

func (l *link) ask(heard func(resp.Value), step, name string, more ...string) {
	l.heard = heard
	l.conn.Send(resp.AppendCommand(nil, append([]string{"CLUSTER", "IMPORTSLOTS", step, name}, more...)...))
}

// close takes a nil link.
func (l *link) close() {
	if l != nil {
		l.heard = nil
		l.conn.Abort()
	}
}

func (l *link) Opened()      {}
func (l *link) Closed(error) { l.lost() }

func (l *link) Received(data []byte) {
	l.inbox.Add(data)
	defer l.inbox.Keep()
	for l.heard != nil {
		reply, whole, err := l.reader.Next(&l.inbox)
		switch heard := l.heard; {
		case err != nil:
			l.lost()
			return
		case !whole:
			return
		case l.loggingIn:
			l.loggingIn = false
		default:
			l.heard = nil
			heard(reply)
		}
	}
	// Nothing was asked, so these bytes answer nothing.
	l.inbox.Skip(len(l.inbox.Bytes()))
}
