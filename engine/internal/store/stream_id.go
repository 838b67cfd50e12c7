package store

import (
	"cmp"
	"encoding/binary"
	"math"
	"strconv"
)

// StreamID names an entry of a stream: a Unix time, and a count within that millisecond.
type StreamID struct{ Ms, Seq uint64 }

// MaxStreamID is the last ID that there is.
var MaxStreamID = StreamID{math.MaxUint64, math.MaxUint64}

// Compare is negative, zero or positive as id is before, at or after other.
func (id StreamID) Compare(other StreamID) int {
	if id.Ms != other.Ms {
		return cmp.Compare(id.Ms, other.Ms)
	}
	return cmp.Compare(id.Seq, other.Seq)
}

// Before reports whether id is the smaller.
func (id StreamID) Before(other StreamID) bool { return id.Compare(other) < 0 }

// IsZero reports whether id is 0-0, which no entry has.
func (id StreamID) IsZero() bool { return id == StreamID{} }

// Next returns the following ID. It wraps round, and then says false.
func (id StreamID) Next() (StreamID, bool) {
	if id.Seq++; id.Seq == 0 {
		id.Ms++
	}
	return id, !id.IsZero()
}

// Previous is the opposite of Next.
func (id StreamID) Previous() (StreamID, bool) {
	if id.Seq--; id.Seq == math.MaxUint64 {
		id.Ms--
	}
	return id, id != MaxStreamID
}

// AppendText appends the ID as clients see it, such as 1700000000000-0.
func (id StreamID) AppendText(out []byte) []byte {
	return strconv.AppendUint(append(strconv.AppendUint(out, id.Ms, 10), '-'), id.Seq, 10)
}

// AppendKey appends the ID as 16 bytes that sort as it does.
func (id StreamID) AppendKey(out []byte) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(out, id.Ms), id.Seq)
}
