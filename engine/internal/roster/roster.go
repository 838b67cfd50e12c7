// Package roster reads and writes a node's list of nodes: the text of CLUSTER
// NODES and of nodes.conf.
package roster

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/slot"
)

// Flags describe a node. The values are those of the cluster bus.
type Flags uint16

// The flags.
const (
	Master Flags = 1 << iota
	Replica
	PFail
	Fail
	Myself
	Handshake
	NoAddr
	// Meet asks for a MEET rather than a PING on the next link.
	Meet
	// MigrateTo marks a master that may receive a migrating replica.
	MigrateTo
	NoFailover
	// These two say what the node can read on the bus.
	TakesExtensions
	TakesLightHeader
)

// Has reports whether any of the given flags is set.
func (f Flags) Has(flags Flags) bool { return f&flags != 0 }

var flagNames = []struct {
	flag Flags
	name string
}{
	{Myself, "myself"}, {Master, "master"}, {Replica, "slave"}, {PFail, "fail?"}, {Fail, "fail"},
	{Handshake, "handshake"}, {NoAddr, "noaddr"}, {NoFailover, "nofailover"},
}

// String lists the flags as CLUSTER NODES does.
func (f Flags) String() string {
	text := ""
	for _, known := range flagNames {
		if f.Has(known.flag) {
			text += "," + known.name
		}
	}
	if text == "" {
		return "noflags"
	}
	return text[1:]
}

// Entry is what one node believes about one node: a line of CLUSTER NODES.
type Entry struct {
	ID       string
	Addr     host.Addr
	BusPort  int
	Hostname string
	// Aux is nil but in the nodes.conf of Redis 7.2 and later.
	Aux   *Aux
	Flags Flags
	// MasterID is empty unless the node is a replica whose master is known.
	MasterID string
	// PingSent and PongReceived are Unix milliseconds, or zero.
	PingSent, PongReceived int64
	ConfigEpoch            uint64
	Connected              bool
	Slots                  []slot.Range
	// Open is known only on a node's own line.
	Open []OpenSlot
}

// Aux holds the named fields that may follow the hostname.
type Aux struct{ ShardID, Nodename, ClientIPv4, ClientIPv6 string }

func (a *Aux) append(b []byte) []byte {
	for _, field := range [...][2]string{
		{"client-ipv6", a.ClientIPv6}, {"client-ipv4", a.ClientIPv4}, {"tls-port", "0"}, {"nodename", a.Nodename}, {"shard-id", a.ShardID},
	} {
		if field[1] != "" {
			b = append(append(append(append(b, ','), field[0]...), '='), field[1]...)
		}
	}
	return b
}

// Moves lists the open slots that the node acts on. A replica only keeps its master's, in case it is promoted.
func (e *Entry) Moves() []OpenSlot {
	if e.Flags.Has(Replica) {
		return nil
	}
	return e.Open
}

// OpenSlot is a slot that is being moved.
type OpenSlot struct {
	Slot int
	// Importing is true on the target, and false on the source.
	Importing bool
	// PeerID is the other end of the move.
	PeerID string
}

// SlotCount returns the number of slots that the node owns.
func (e *Entry) SlotCount() int {
	n := 0
	for _, r := range e.Slots {
		n += r.Len()
	}
	return n
}

// Owns reports whether the node owns the slot.
func (e *Entry) Owns(s int) bool {
	return slices.ContainsFunc(e.Slots, func(r slot.Range) bool { return r.Has(s) })
}

// Append appends the entry's line, without a line break.
func (e *Entry) Append(b []byte) []byte {
	b = append(append(append(b, e.ID...), ' '), e.Addr.IP...)
	b = strconv.AppendInt(append(b, ':'), int64(e.Addr.Port), 10)
	b = strconv.AppendInt(append(b, '@'), int64(e.BusPort), 10)
	if e.Hostname != "" || e.Aux != nil {
		b = append(append(b, ','), e.Hostname...)
	}
	if e.Aux != nil {
		b = e.Aux.append(b)
	}
	b = append(append(append(b, ' '), e.Flags.String()...), ' ')
	if e.MasterID == "" {
		b = append(b, '-')
	}
	b = append(b, e.MasterID...)
	b = strconv.AppendInt(append(b, ' '), e.PingSent, 10)
	b = strconv.AppendInt(append(b, ' '), e.PongReceived, 10)
	b = strconv.AppendUint(append(b, ' '), e.ConfigEpoch, 10)
	if e.Connected {
		b = append(b, " connected"...)
	} else {
		b = append(b, " disconnected"...)
	}
	for _, r := range e.Slots {
		b = append(append(b, ' '), r.String()...)
	}
	for _, open := range e.Open {
		arrow := migratingArrow
		if open.Importing {
			arrow = importingArrow
		}
		b = append(b, " ["+strconv.Itoa(open.Slot)+arrow+open.PeerID+"]"...)
	}
	return b
}

const (
	migratingArrow = "->-"
	importingArrow = "-<-"
)

// Roster is one node's list of nodes. Only nodes.conf has the epochs.
type Roster struct {
	Entries                     []Entry
	CurrentEpoch, LastVoteEpoch uint64
}

// Myself returns the line of the node that wrote the list, or nil.
func (r *Roster) Myself() *Entry {
	for i := range r.Entries {
		if r.Entries[i].Flags.Has(Myself) {
			return &r.Entries[i]
		}
	}
	return nil
}

// AppendNodes appends the text of CLUSTER NODES.
func (r *Roster) AppendNodes(b []byte) []byte {
	for i := range r.Entries {
		b = append(r.Entries[i].Append(b), '\n')
	}
	return b
}

// AppendFile appends the text of nodes.conf.
func (r *Roster) AppendFile(b []byte) []byte {
	b = strconv.AppendUint(append(r.AppendNodes(b), "vars currentEpoch "...), r.CurrentEpoch, 10)
	b = strconv.AppendUint(append(b, " lastVoteEpoch "...), r.LastVoteEpoch, 10)
	return append(b, '\n')
}
