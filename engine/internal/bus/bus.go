// Package bus reads and writes the messages of the cluster bus, byte for byte
// as Redis 7.0 and Valkey 8.0 do.
package bus

import (
	"bytes"

	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

// Type says what a message is for.
type Type uint16

// The types, with their values on the wire.
const (
	Ping Type = iota
	Pong
	Meet
	Fail
	Publish
	VoteRequest
	Vote
	Update
	ManualStart
	Module
	ShardPublish
	// Types is the number of types.
	Types
)

var typeNames = [Types]struct{ plain, redis string }{
	{"ping", "ping"}, {"pong", "pong"}, {"meet", "meet"}, {"fail", "fail"}, {"publish", "publish"},
	{"vote-request", "auth-req"}, {"vote", "auth-ack"}, {"update", "update"}, {"manual-start", "mfstart"},
	{"module", "module"}, {"shard-publish", "publishshard"},
}

func (t Type) String() string {
	if t >= Types {
		return "unknown"
	}
	return typeNames[t].plain
}

// StatName is the type's name in CLUSTER INFO.
func (t Type) StatName() string { return typeNames[t].redis }

// Gossips reports whether messages of the type carry gossip.
func (t Type) Gossips() bool { return t <= Meet }

// Message is one message. When decoded, its slices and slot sets point into the frame.
type Message struct {
	Type   Type
	Sender []byte
	// IP is empty unless the sender announces one.
	IP            []byte
	Port, BusPort int
	Flags         roster.Flags
	CurrentEpoch  uint64
	// ConfigEpoch and Slots are the master's when the sender is a replica.
	ConfigEpoch uint64
	Slots       *slot.Set
	// Master is empty unless the sender is a replica.
	Master []byte
	Offset int64
	// Down is the sender's cluster_state.
	Down bool
	// Paused says that a master holds its writes for a manual failover, and
	// Forced asks for a vote although the master has not failed.
	Paused, Forced bool

	// Light is a Publish or ShardPublish whose header has none of the fields above but Type.
	Light bool

	// The next three belong to Ping, Pong and Meet. A message that has
	// extensions always says that its sender takes them.
	Gossip GossipList
	Extensions
	TakesExtensions bool
	// About is the subject of Fail and Update, and the next two belong to Update.
	About      []byte
	AboutEpoch uint64
	AboutSlots *slot.Set
	// Channel and Payload belong to Publish and ShardPublish.
	Channel, Payload []byte
}

// Where the header's fields lie.
const (
	atLength       = 4
	atVersion      = 8
	atPort         = 10
	atType         = 12
	atCount        = 14
	atCurrentEpoch = 16
	atConfigEpoch  = 24
	atOffset       = 32
	atSender       = 40
	atSlots        = 80
	atMaster       = 2128
	atIP           = 2168
	atExtensions   = 2214
	atBusPort      = 2248
	atFlags        = 2250
	atState        = 2252
	atMessageFlags = 2253
	headerSize     = 2256
	// A light header ends after atCount.
	lightHeaderSize = 16
)

const (
	signature = "RCmb"
	version   = 1
	idSize    = 40
	ipSize    = 46

	flagPaused     = 1
	flagForced     = 2
	flagExtensions = 4

	// typeLight is added to the type of a message with a light header.
	typeLight = 0x8000
)

// text returns a field without the zeros that pad it.
func text(field []byte) []byte {
	if end := bytes.IndexByte(field, 0); end >= 0 {
		return field[:end]
	}
	return field
}
