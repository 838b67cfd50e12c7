package repl

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

var (
	encodedPing   = resp.AppendCommand(nil, "ping")
	encodedGetAck = resp.AppendCommand(nil, "REPLCONF", "GETACK", "*")
)

// Outlet is a master's end of the connection from a replica.
type Outlet interface {
	// Write also has the output limit checked, even with no data.
	Write(data []byte)
	// Close ends the connection, or lets it end once what was written is sent.
	Close(afterSending bool)
}

// Greeting is what a replica says of itself before it asks for the stream.
type Greeting struct {
	// Addr is where it serves clients.
	Addr host.Addr
	// TakesEndMark and TakesNewID are the capabilities eof and psync2.
	TakesEndMark, TakesNewID bool
	// SnapshotOnly is for a backup tool, which wants no stream.
	SnapshotOnly bool
	// Legacy marks SYNC, whose sender knows no offsets and acknowledges nothing.
	Legacy bool
	// takesSetSlot is true if its version applies CLUSTER SETSLOT from the stream.
	takesSetSlot bool
}

// Replica is what a master knows of one of its replicas.
type Replica struct {
	Greeting
	outlet Outlet
	// online is false while it waits for its snapshot.
	online bool
	// heardMs is when it last acknowledged, or else when it asked or came online.
	heardMs     int64
	ackedOffset int64
	// syncedOffset is what it has on its disk, if syncs is true.
	syncedOffset int64
	syncs        bool
	// snapshotBytes is the size of a snapshot that it has yet to acknowledge.
	snapshotBytes int
	// inSave is true while its snapshot is being written, and piled holds the stream since.
	inSave bool
	piled  []byte
	// awaitsAck is true from a diskless snapshot to its first acknowledgement,
	// and sinceSnapshot counts the stream after that snapshot.
	awaitsAck     bool
	sinceSnapshot int
}

func (s *State) nameOf(r *Replica) string { return s.events.Name("", r.Addr) }

// Feeds is true on a master that keeps a stream.
func (s *State) Feeds() bool { return s.link == nil && s.stream.backlog != nil }

// Feed adds a master's write to the stream. A negative db suits any.
func (s *State) Feed(db int, encoded []byte) {
	if db >= 0 && db != s.db {
		s.db = db
		s.extend(resp.AppendCommand(nil, "SELECT", strconv.Itoa(db)))
	}
	s.extend(encoded)
}

func (s *State) extend(data []byte) {
	s.stream.add(data)
	for _, r := range s.replicas {
		if r.online {
			r.sinceSnapshot += len(data)
			r.outlet.Write(data)
		} else if r.inSave && !r.SnapshotOnly {
			r.piled = append(r.piled, data...)
			r.outlet.Write(nil)
		}
	}
}

// Serve answers a replica that asks for stream id from byte next on.
func (s *State) Serve(outlet Outlet, greeting Greeting, id string, next int64) *Replica {
	r := &Replica{Greeting: greeting, outlet: outlet, heardMs: s.nowMs()}
	s.replicas = append(s.replicas, r)
	obstacle := s.stream.whyNotFrom(id, next)
	if obstacle.IsZero() {
		s.sendBacklog(r, next)
		return r
	}
	s.Stats.Full++
	if id != "?" {
		s.Stats.PartialRefused++
	}
	name, delay := s.nameOf(r), s.snapshotDelaySeconds(r)
	if delay > 0 {
		obstacle = say.New("%s; it waits up to %d s for other replicas to share it (repl-diskless-sync-delay)", obstacle, delay)
	}
	s.events.Report(event.Event{Kind: event.SnapshotNeeded, Peer: name, Because: s.whyAsking(name, id)},
		"%s must send %s a whole snapshot, since %s", s.events.Self, name, obstacle)
	if s.stream.backlog == nil {
		// Writes went uncounted until now, so the old id stands for no one state.
		s.stream = stream{id: host.NewID(s.host.Rand()), offset: s.stream.offset}
		s.keepBacklog()
	}
	if delay == 0 {
		s.tendSnapshot()
		s.startSnapshot()
	}
	return r
}

// whyAsking points at what made a replica that knows stream id ask again.
func (s *State) whyAsking(replica, id string) []event.Ref {
	if id == s.stream.formerID {
		return []event.Ref{{Kind: event.Promoted, Node: s.events.Self}}
	}
	return []event.Ref{{Kind: event.LinkDown, Node: replica, Peer: s.events.Self}}
}

func (s *State) sendBacklog(r *Replica, next int64) {
	answer := "+CONTINUE"
	if r.TakesNewID {
		answer += " " + s.stream.id
	}
	missed := s.stream.since(next)
	r.outlet.Write([]byte(answer + "\r\n"))
	r.outlet.Write(missed)
	r.online = true
	s.Stats.PartialOK++
	name, asked := s.nameOf(r), s.stream.id
	if next <= s.stream.forkOffset {
		asked = s.stream.formerID
	}
	s.events.Report(event.Event{Kind: event.BacklogSent, Peer: name, Because: s.whyAsking(name, asked)},
		"%s lets %s go on from offset %d: they share that history, and the backlog holds the %s since",
		s.events.Self, name, next-1, say.Count(len(missed), "byte"))
	s.countGoodReplicas()
}

// tendReplicas is a master's work of each second.
func (s *State) tendReplicas() {
	s.tendSnapshot()
	limit, snapshotDue := s.settings.Replication.TimeoutSeconds, false
	for _, r := range slices.Clone(s.replicas) {
		switch waited := s.secondsSince(r.heardMs); {
		case r.inSave:
			if !s.save.diskless {
				r.outlet.Write([]byte("\n"))
			}
		case !r.online:
			r.outlet.Write([]byte("\n"))
			snapshotDue = snapshotDue || waited >= s.snapshotDelaySeconds(r)
		case waited > limit && !r.Legacy:
			name := s.nameOf(r)
			s.events.Report(event.Event{Kind: event.LimitReached, Peer: name, Because: []event.Ref{event.Fault(s.events.Self, name)}},
				"%s closes its link with %s (repl-timeout): it has heard nothing for %d s, and the limit is %d s", s.events.Self, name, waited, limit)
			s.Lost(r, "repl-timeout")
			r.outlet.Close(false)
		}
	}
	if snapshotDue {
		s.startSnapshot()
	}
	s.countGoodReplicas()
}

// Lost forgets a replica whose connection has ended, with the setting that ended it, if one did.
func (s *State) Lost(r *Replica, limit string) {
	at := slices.Index(s.replicas, r)
	if at < 0 {
		return
	}
	s.replicas = slices.Delete(s.replicas, at, at+1)
	name := s.nameOf(r)
	cause, because := say.New("the connection closed"), event.Fault(s.events.Self, name)
	if limit != "" {
		cause, because = say.New("it passed a limit (%s)", limit), s.events.Own(event.LimitReached, name)
	}
	s.events.Report(event.Event{Kind: event.ReplicaLost, Peer: name, Because: []event.Ref{because}},
		"%s no longer feeds its replica %s: %s", s.events.Self, name, cause)
	s.countGoodReplicas()
}

func (s *State) dropReplicas() {
	dropped := s.replicas
	s.replicas = nil
	for _, r := range dropped {
		r.outlet.Close(false)
	}
	s.countGoodReplicas()
}

// CountReplicas counts the replicas, those that wait for a snapshot too.
func (s *State) CountReplicas() int { return len(s.replicas) }
