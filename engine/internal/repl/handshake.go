package repl

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// request is a command of the handshake. Each is answered by one line.
type request struct {
	// answered is nil if the answer does not matter.
	answered func(l *link, line string)
}

func (l *link) ask(r request, command ...string) {
	l.awaited = append(l.awaited, r)
	l.conn.Send(resp.AppendCommand(nil, command...))
}

// advance takes one step with the bytes at hand, and reports whether it did.
func (l *link) advance() bool {
	switch {
	case l.step == transferring && l.transfer.announced:
		return l.readSnapshot()
	case l.step != greeting && l.step != transferring:
		return false
	}
	line, ok := l.readLine()
	switch {
	case !ok:
		return false
	case line == "":
		// A master that is preparing a snapshot sends empty lines to show it is alive.
	case l.step == transferring:
		l.snapshotAnnounced(line)
	default:
		next := l.awaited[0]
		if l.awaited = l.awaited[1:]; next.answered != nil {
			next.answered(l, line)
		}
	}
	return true
}

func (l *link) readLine() (line string, ok bool) {
	before, _, found := bytes.Cut(l.inbox.Bytes(), []byte("\n"))
	if len(before) > resp.MaxInline {
		l.refused("the answer is not Redis protocol")
		return "", false
	}
	if !found {
		return "", false
	}
	l.inbox.Skip(len(before) + 1)
	return strings.TrimSuffix(string(before), "\r"), true
}

// refused ends an attempt for a reason that no fault of the network explains.
func (l *link) refused(format string, args ...any) { l.failBecause(say.New(format, args...)) }

func (l *link) unexpected(command, line string) {
	const mostBytes = 200
	line = strings.TrimPrefix(line[:min(len(line), mostBytes)], "-")
	var because []event.Ref
	if strings.HasPrefix(line, "ERR max number of clients") {
		because = append(because, event.Ref{Kind: event.LimitReached, Node: l.masterName()})
	}
	l.failBecause(say.New("%s was answered with %s", command, resp.Quote(line)), because...)
}

func (l *link) pingAnswered(line string) {
	// A master that wants a password is alive all the same.
	if !strings.HasPrefix(line, "+") && !strings.HasPrefix(line, "-NOAUTH") && !strings.HasPrefix(line, "-NOPERM") {
		l.unexpected("PING", line)
		return
	}
	s, settings := l.state, &l.state.settings.Replication
	if settings.MasterAuth != "" && settings.MasterUser != "" {
		l.ask(request{answered: (*link).authAnswered}, "AUTH", settings.MasterUser, settings.MasterAuth)
	} else if settings.MasterAuth != "" {
		l.ask(request{answered: (*link).authAnswered}, "AUTH", settings.MasterAuth)
	}
	l.ask(request{}, "REPLCONF", "listening-port", strconv.Itoa(cmp.Or(settings.AnnouncePort, s.settings.Port)))
	if settings.AnnounceIP != "" {
		l.ask(request{}, "REPLCONF", "ip-address", settings.AnnounceIP)
	}
	last := []string{"REPLCONF", "capa", "eof", "capa", "psync2"}
	if s.settings.Has(dialect.ReplicatedSetSlot) {
		l.ask(request{}, last...)
		last = []string{"REPLCONF", "version", s.settings.Dialect.Release().Version}
	}
	l.ask(request{answered: (*link).askForStream}, last...)
}

func (l *link) authAnswered(line string) {
	switch {
	case strings.HasPrefix(line, "+"):
	case strings.HasPrefix(line, "-WRONGPASS") && l.state.settings.Replication.MasterUser != "":
		l.refused("the master has no masteruser that is on and has the password in masterauth")
	case strings.HasPrefix(line, "-WRONGPASS"):
		l.refused("the password in masterauth is wrong")
	case strings.Contains(line, "without any password configured"):
		l.refused("masterauth is set, but the master has no password (requirepass)")
	default:
		l.unexpected("AUTH", line)
	}
}

func (l *link) askForStream(string) {
	id, next := "?", int64(-1)
	if s := l.state; s.resumable {
		id, next = s.stream.id, s.stream.offset+1
	}
	command := []string{"PSYNC", id, strconv.FormatInt(next, 10)}
	if l.state.Handover == HandingOver {
		command = append(command, "FAILOVER")
	}
	l.ask(request{answered: (*link).psyncAnswered}, command...)
}

func (l *link) psyncAnswered(line string) {
	word, rest, _ := strings.Cut(line, " ")
	id, number, _ := strings.Cut(rest, " ")
	offset, isNumber := resp.ParseInt(number)
	l.state.handoverAnswered(line[0] == '+')
	switch {
	case word == "+FULLRESYNC" && isID(id) && isNumber && offset >= 0:
		l.step, l.transfer, l.trouble = transferring, transfer{id: id, offset: offset}, say.Message{}
	case word == "+CONTINUE" && l.state.resumable && (id == "" || isID(id)):
		l.resume(cmp.Or(id, l.state.stream.id))
	case word == "-NOAUTH":
		l.refused("the master wants a password, and masterauth is not set")
	case word == "-NOPERM":
		l.refused("its user on the master may not run PSYNC")
	case word == "-NOMASTERLINK":
		l.failBecause(say.New("that node is itself a replica whose link is down"), event.Ref{Kind: event.LinkDown, Node: l.masterName()})
	default:
		l.unexpected("PSYNC", line)
	}
}

func (l *link) resume(id string) {
	s, master := l.state, l.masterName()
	if id != s.stream.id {
		s.stream.fork(id)
		s.dropReplicas()
	}
	l.startStreaming()
	s.events.Report(
		event.Event{Kind: event.PartialSync, Peer: master, Because: []event.Ref{{Kind: event.BacklogSent, Node: master, Peer: s.events.Self}}},
		"%s keeps its data and takes up %s's stream at offset %d", s.events.Self, master, s.stream.offset)
}
