// Package repl is asynchronous replication, as Redis speaks it.
//
// A master turns its writes into a stream of bytes (stream.go) and keeps the
// latest in a backlog. A replica dials it and asks to go on from the last byte
// it has (handshake.go). The master agrees if the backlog reaches back that far,
// and otherwise sends a snapshot first (snapshot.go). The replica then applies the
// stream, and acknowledges it each second (link.go). No write ever waits for a
// replica, which is why a failover can lose one.
package repl

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Data is the node whose data is replicated.
type Data interface {
	// Snapshot returns all data as an RDB file with these aux fields.
	Snapshot(aux [][2]string) []byte
	// Replace swaps all data for a master's snapshot. After an error the data is
	// as it was. It calls StartLoading if that is to take time.
	Replace(snapshot []byte) (aux map[string]string, err error)
	KeyCount() int
	// SyncedOffset is how much of the stream is on the disk, if there is an append-only file.
	SyncedOffset() (offset int64, logs bool)
	// Saving reports whether the node is writing a snapshot of its own.
	Saving() bool
	// Attach returns what runs the master's commands, starting in database db.
	// It reports them to Applied, and its own end to ApplierClosed.
	Attach(conn host.Conn, db int) Applier
}

// Applier runs the commands of a master's stream.
type Applier interface {
	Received(data []byte)
	Close()
}

// State is one node's part in replication. In a chain it has both a master
// and replicas.
type State struct {
	host     host.Host
	settings *config.Settings
	events   event.Reporter
	data     Data

	stream stream
	// db is the database that the stream has selected. On a master noDB makes
	// the next write select its own.
	db int
	// resumable is false on a replica that has no stream to ask for.
	resumable bool
	seconds   int64

	// link is nil on a master.
	link *link
	// downSinceMs is when a link that was up went down, or zero.
	downSinceMs int64
	halt        halt
	loading     bool
	// hangUps counts the links that the master has closed in a row, the last at hungUpMs.
	hangUps  int
	hungUpMs int64

	replicas []*Replica
	// save is nil unless a snapshot is being written for them.
	save  *save
	guard writeGuard
	Stats Stats
	// Handover is moved on by the node, until PSYNC is answered.
	Handover Handover
}

// Stats counts the requests of replicas by their outcome.
type Stats struct {
	Full, PartialOK, PartialRefused int64
}

const noDB = -1

// New returns the state of a master with no history.
func New(h host.Host, settings *config.Settings, events event.Reporter, data Data) *State {
	return &State{host: h, settings: settings, events: events, data: data, stream: stream{id: host.NewID(h.Rand())}, db: noDB}
}

func (s *State) nowMs() int64 { return s.host.Now().Milli() }

// secondsSince counts as Redis does, by the turns of a clock that shows whole seconds.
func (s *State) secondsSince(ms int64) int64 { return s.nowMs()/1000 - ms/1000 }

// IsReplica reports whether the node has a master, reachable or not.
func (s *State) IsReplica() bool { return s.link != nil }

// Master returns the zero Addr on a master.
func (s *State) Master() host.Addr {
	if s.link == nil {
		return host.Addr{}
	}
	return s.link.master
}

// LinkUp reports whether the node is a replica that is following its master.
func (s *State) LinkUp() bool { return s.link != nil && s.link.step == streaming }

// Offset is how much of the stream the node's data reflects.
func (s *State) Offset() int64 { return s.stream.offset }

// LastHeardMs is how fresh a replica's data is: the last word from its master
// if the link is up, when it went down if not, and zero if it never was up.
func (s *State) LastHeardMs() int64 {
	if s.LinkUp() {
		return s.link.heardMs
	}
	return s.downSinceMs
}

// Follow makes the node a replica of master. It keeps its data and its own
// replicas for now, since the new master may well share its history.
func (s *State) Follow(master host.Addr) {
	if s.link == nil {
		s.resumable, s.db = true, max(s.db, 0)
	} else {
		s.link.close()
	}
	s.guard, s.halt.pauseMs, s.hangUps = writeGuard{}, 0, 0
	s.link = &link{state: s, master: master}
	s.link.dial()
}

// StartAsReplica is Follow for a node that has never been a master.
func (s *State) StartAsReplica(master host.Addr) {
	s.Follow(master)
	s.resumable = false
}

// DropHistory comes after Follow, for a master whose stream has nothing to do with the node's data.
func (s *State) DropHistory() {
	s.stream, s.resumable, s.downSinceMs = stream{id: s.stream.id}, false, 0
	s.dropReplicas()
}

// Lead makes a replica a master.
func (s *State) Lead() {
	if s.link == nil {
		return
	}
	s.link.close()
	s.link, s.downSinceMs, s.db, s.halt = nil, 0, noDB, halt{}
	s.stream.fork(host.NewID(s.host.Rand()))
	// They reconnect at once, and so learn the stream's new id.
	s.dropReplicas()
}

// EverySecond does the periodic work. While writes are paused a master sends no
// ping, so that a replica that is catching up has a fixed offset to reach.
func (s *State) EverySecond(writesPaused bool) {
	if s.link != nil {
		s.link.everySecond()
	}
	if s.Feeds() && len(s.replicas) > 0 && !writesPaused && s.seconds%max(s.settings.Replication.PingPeriodSeconds, 1) == 0 {
		s.extend(encodedPing)
	}
	s.tendReplicas()
	s.seconds++
}

// SettingsChanged follows CONFIG SET.
func (s *State) SettingsChanged() {
	if s.stream.backlog != nil {
		s.keepBacklog()
	}
	s.countGoodReplicas()
}

func (s *State) keepBacklog() { s.stream.keepBacklog(s.settings.Replication.BacklogSize) }

// The aux fields in which a snapshot records its place in the stream.
const (
	auxDB     = "repl-stream-db"
	auxID     = "repl-id"
	auxOffset = "repl-offset"
)

// Position returns the aux fields that let a node that starts from a snapshot
// taken now go on without a full sync.
func (s *State) Position() [][2]string {
	if s.link == nil && s.stream.backlog == nil || s.link != nil && !s.resumable {
		return nil
	}
	return [][2]string{
		{auxDB, strconv.Itoa(max(s.db, 0))}, {auxID, s.stream.id}, {auxOffset, strconv.FormatInt(s.stream.offset, 10)},
	}
}

// Restore takes up the position of the snapshot that the node starts from.
func (s *State) Restore(aux map[string]string, asReplica bool) {
	offset, ok := resp.ParseInt(aux[auxOffset])
	if !ok || offset < 0 || !isID(aux[auxID]) {
		return
	}
	s.stream.id, s.stream.offset = aux[auxID], offset
	if asReplica {
		s.resumable, s.db = true, s.streamDB(aux)
		return
	}
	// Its replicas may have got further than the snapshot did.
	s.stream.fork(host.NewID(s.host.Rand()))
	s.keepBacklog()
}

func (s *State) streamDB(aux map[string]string) int {
	if db, ok := resp.ParseInt(aux[auxDB]); ok && 0 <= db && db < int64(s.settings.Databases) {
		return int(db)
	}
	return 0
}

func isID(text string) bool { return len(text) == host.IDLength && resp.Printable(text) == text }

func shortID(id string) string { return resp.Printable(id[:min(len(id), 8)]) }
