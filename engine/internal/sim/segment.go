package sim

import "math/bits"

// segmentKind follows TCP: three segments open a connection, and one closes it.
type segmentKind uint8

const (
	segmentSyn segmentKind = iota
	segmentSynAck
	segmentAck
	segmentRefused
	segmentData
	segmentFin
)

type segment struct {
	to   *conn
	data []byte
	kind segmentKind
	// cut marks the first held segment of a connection that is in World.blocked.
	cut bool
}

func (s *segment) happen(uint64) {
	if to := s.to; to.receive(s) {
		to.process.world.segments.put(s)
	}
}

// segmentPool reuses segments, by the power of two that holds their data.
type segmentPool [17][]*segment

const pooledPerSize = 4096

func (p *segmentPool) get(kind segmentKind, data []byte) *segment {
	var s *segment
	switch size := bits.Len(uint(len(data))); {
	case size >= len(p):
		s = new(segment)
	case len(p[size]) == 0:
		s = &segment{data: make([]byte, 0, 1<<size-1)}
	default:
		last := len(p[size]) - 1
		s, p[size] = p[size][last], p[size][:last]
	}
	s.kind, s.cut, s.data = kind, false, append(s.data[:0], data...)
	return s
}

func (p *segmentPool) put(s *segment) {
	if size := bits.Len(uint(len(s.data))); size < len(p) && len(p[size]) < pooledPerSize {
		s.to = nil
		p[size] = append(p[size], s)
	}
}
