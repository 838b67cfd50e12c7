package repl

import (
	"bytes"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// transfer is a snapshot on its way to a replica.
type transfer struct {
	// id and offset are the snapshot's place in the master's stream.
	id     string
	offset int64

	// A master announces either the size or, if it writes the snapshot straight
	// to the socket and so cannot know it, a random mark that will follow it.
	announced bool
	sizeBytes int64
	endMark   []byte
	// searched is how much is known not to hold the start of the mark.
	searched int

	// heldKeys is what the snapshot replaced, and closed is set if the connection ends while it loads.
	heldKeys int
	closed   bool
}

func (l *link) snapshotAnnounced(line string) {
	t := &l.transfer
	size, isSize := resp.ParseInt(line[1:])
	mark, isMark := strings.CutPrefix(line, "$EOF:")
	switch {
	case line[0] == '$' && isSize && size >= 0:
		t.announced, t.sizeBytes = true, size
	case isMark && len(mark) == host.IDLength:
		t.announced, t.endMark = true, []byte(mark)
	default:
		l.unexpected("PSYNC", line)
	}
}

// size returns the length of the snapshot at the start of data, once it is whole.
func (t *transfer) size(data []byte) (size int, whole bool) {
	if t.endMark == nil {
		return int(t.sizeBytes), int64(len(data)) >= t.sizeBytes
	}
	if at := bytes.Index(data[t.searched:], t.endMark); at >= 0 {
		return t.searched + at, true
	}
	t.searched = max(0, len(data)-len(t.endMark))
	return 0, false
}

func (l *link) readSnapshot() (done bool) {
	s, t := l.state, &l.transfer
	size, whole := t.size(l.inbox.Bytes())
	if !whole {
		return false
	}
	l.step, t.heldKeys = loadingSnapshot, s.data.KeyCount()
	aux, err := s.data.Replace(l.inbox.Bytes()[:size])
	if err != nil {
		s.Halt(say.Errorf("the snapshot cannot be loaded: %v", err))
		return false
	}
	l.inbox.Skip(size + len(t.endMark))
	s.stream, s.db = stream{id: t.id, offset: t.offset}, s.streamDB(aux)
	// Their history is one that this node no longer has.
	s.dropReplicas()
	s.resumable = true
	if s.keepBacklog(); !s.loading {
		l.snapshotLoaded()
	}
	return true
}

func (l *link) snapshotLoaded() {
	held := l.transfer.heldKeys
	l.startStreaming()
	// After a mark, a master holds the stream back until it hears that the mark was found.
	l.state.Acknowledge()
	l.reportFullSync(held)
}

func (l *link) reportFullSync(heldKeys int) {
	s, master := l.state, l.masterName()
	loaded := say.New("%s loaded %s's snapshot of %s at offset %d", s.events.Self, master, say.Count(s.data.KeyCount(), "key"), s.stream.offset)
	if heldKeys > 0 {
		loaded = say.New("%s, and discarded the %s it held", loaded, say.Count(heldKeys, "key"))
	}
	s.events.Report(
		event.Event{Kind: event.FullSync, Peer: master, Because: []event.Ref{{Kind: event.SnapshotNeeded, Node: master, Peer: s.events.Self}}},
		"%s", loaded)
}
