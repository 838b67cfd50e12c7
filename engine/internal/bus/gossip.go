package bus

import (
	"encoding/binary"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

const (
	atPingSent      = 40
	atPongReceived  = 44
	atGossipIP      = 48
	atGossipPort    = 94
	atGossipBusPort = 96
	atGossipFlags   = 98
	gossipSize      = 104
)

// GossipList is what a sender says about other nodes. It stays encoded, since
// a large cluster sends millions of entries and reads little of each.
type GossipList []byte

// Len returns the number of entries.
func (l GossipList) Len() int { return len(l) / gossipSize }

// At returns one entry.
func (l GossipList) At(i int) *Gossip { return (*Gossip)(l[i*gossipSize:]) }

// Add appends an entry. The wire keeps only the seconds of the two times.
func (l GossipList) Add(about Card, flags roster.Flags, pingSentMs, pongReceivedMs int64) GossipList {
	l = slices.Grow(l, gossipSize)[:len(l)+gossipSize]
	g := (*Gossip)(l[len(l)-gossipSize:])
	copy(g[:], about)
	binary.BigEndian.PutUint32(g[atPingSent:], uint32(pingSentMs/1000))
	binary.BigEndian.PutUint32(g[atPongReceived:], uint32(pongReceivedMs/1000))
	binary.BigEndian.PutUint16(g[atGossipFlags:], uint16(flags))
	return l
}

// Gossip is what a sender believes about one node.
type Gossip [gossipSize]byte

// ID returns the node's id.
func (g *Gossip) ID() []byte { return g[:idSize] }

// Flags returns the node's flags.
func (g *Gossip) Flags() roster.Flags {
	return roster.Flags(binary.BigEndian.Uint16(g[atGossipFlags:]))
}

// PongReceivedMs is when the sender last knew the node to answer.
func (g *Gossip) PongReceivedMs() int64 {
	return int64(binary.BigEndian.Uint32(g[atPongReceived:])) * 1000
}

// Addr returns where the node serves clients.
func (g *Gossip) Addr() host.Addr {
	return host.Addr{IP: string(text(g[atGossipIP : atGossipIP+ipSize])), Port: int(binary.BigEndian.Uint16(g[atGossipPort:]))}
}

// BusPort returns the node's bus port.
func (g *Gossip) BusPort() int { return int(binary.BigEndian.Uint16(g[atGossipBusPort:])) }

// Card is the part of an entry that seldom changes, ready to copy.
type Card string

// NewCard says who a node is, and where.
func NewCard(id string, addr host.Addr, busPort int) Card {
	var g Gossip
	copy(g[:idSize], id)
	copy(g[atGossipIP:atGossipIP+ipSize-1], addr.IP)
	binary.BigEndian.PutUint16(g[atGossipPort:], uint16(addr.Port))
	binary.BigEndian.PutUint16(g[atGossipBusPort:], uint16(busPort))
	return Card(g[:])
}

// ID returns the node's id.
func (c Card) ID() string { return string(c[:idSize]) }
