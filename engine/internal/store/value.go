package store

import (
	"bytes"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Value is a String, *List, *Set, *SortedSet, *Hash or *Stream.
type Value interface {
	// Type is the name that TYPE gives.
	Type() string
	// Encoding is the form in which Redis, with default settings, would hold it.
	Encoding() string
	// Len counts a string's bytes or a collection's elements.
	Len() int
	// Size reckons its memory, at a cost that does not grow with its length.
	Size() int64
	Clone() Value
}

// Within these limits Redis holds a value in a compact form. That shows in
// OBJECT ENCODING, and in the order of elements.
const (
	compactStringBytes  = 44
	compactElementBytes = 64
	compactHashFields   = 512
	compactSetMembers   = 512
	compactRankedCount  = 128
)

// String is Plain or Edited.
type String interface {
	Value
	Bytes() []byte
}

// Plain is a string that was stored whole.
type Plain []byte

// Edited is a string that has been changed in place, as by APPEND.
type Edited []byte

// Type implements Value.
func (Plain) Type() string { return "string" }

// Encoding implements Value.
func (s Plain) Encoding() string {
	if len(s) > compactStringBytes {
		return "raw"
	}
	if _, ok := resp.ParseInt([]byte(s)); ok {
		return "int"
	}
	return "embstr"
}

// Len implements Value.
func (s Plain) Len() int { return len(s) }

// Clone implements Value.
func (s Plain) Clone() Value { return Plain(bytes.Clone(s)) }

// Bytes implements String.
func (s Plain) Bytes() []byte { return s }

// Type implements Value.
func (Edited) Type() string { return "string" }

// Encoding implements Value.
func (Edited) Encoding() string { return "raw" }

// Len implements Value.
func (s Edited) Len() int { return len(s) }

// Clone implements Value.
func (s Edited) Clone() Value { return Edited(bytes.Clone(s)) }

// Bytes implements String.
func (s Edited) Bytes() []byte { return s }
