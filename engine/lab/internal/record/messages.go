package record

import "github.com/slotscope/slotscope/engine/internal/host"

const (
	keptMessages = 4096
	// keptBytes holds a whole ping of a 100-node cluster.
	keptBytes = 4 << 10
)

// Messages is a ring of the latest packets. They are decoded only when asked for.
type Messages struct {
	ring   []host.Packet
	sizes  []int
	lastID int
}

// Add keeps a copy of the start of a packet.
func (log *Messages) Add(p host.Packet) {
	if log.ring == nil {
		log.ring, log.sizes = make([]host.Packet, keptMessages), make([]int, keptMessages)
	}
	log.lastID++
	i := log.lastID % keptMessages
	log.sizes[i], p.Data = len(p.Data), append(log.ring[i].Data[:0], p.Data[:min(len(p.Data), keptBytes)]...)
	log.ring[i] = p
}

// FirstID is the id of the oldest packet that is kept.
func (log *Messages) FirstID() int { return max(1, log.lastID-keptMessages+1) }

// LastID is the id of the newest packet, or zero.
func (log *Messages) LastID() int { return log.lastID }

// Packet returns a packet from FirstID to LastID, and its size before it was cut short.
func (log *Messages) Packet(id int) (p *host.Packet, size int) {
	return &log.ring[id%keptMessages], log.sizes[id%keptMessages]
}
