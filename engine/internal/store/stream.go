package store

import (
	"iter"
	"slices"
	"sort"
)

// Stream is a log of entries in order of ID, and the groups that read it. Unlike
// other collections, it stays when it is empty.
type Stream struct {
	// LastID is the highest ID ever given out, and MaxDeletedID the highest deleted by name.
	LastID, MaxDeletedID StreamID
	// Added counts every entry that it has ever had.
	Added uint64

	// nodes each have an entry, if only a deleted one.
	nodes  []*StreamNode
	length int
	// bytes is the sum of the nodes' sizes.
	bytes int64
	// radixNodes is what RadixNodes has counted, or zero since a node came or went.
	radixNodes int
	// groups are in order of name.
	groups []*Group
}

// NodeLimits say when a stream starts a new node. Zero is no limit.
type NodeLimits struct{ Bytes, Entries int64 }

// Type implements Value.
func (*Stream) Type() string { return "stream" }

// Encoding implements Value.
func (*Stream) Encoding() string { return "stream" }

// Len implements Value.
func (s *Stream) Len() int { return s.length }

// Size implements Value. Deleted entries count for as long as their node lasts.
func (s *Stream) Size() int64 {
	size := collectionOverhead + s.bytes
	for _, g := range s.groups {
		size += collectionOverhead*int64(1+len(g.consumers)) + int64(len(g.Name)+g.nameBytes) + ElementOverhead*int64(g.Pending.Len())
	}
	return size
}

// Clone implements Value.
func (s *Stream) Clone() Value {
	c := *s
	c.nodes, c.groups = slices.Clone(s.nodes), slices.Clone(s.groups)
	for i, n := range s.nodes {
		c.nodes[i] = n.clone()
	}
	for i, g := range s.groups {
		c.groups[i] = g.clone()
	}
	return &c
}

// Nodes lists the nodes in order.
func (s *Stream) Nodes() []*StreamNode { return s.nodes }

// AppendNode adds a loaded node, and reports whether it has entries, all after the stream's.
func (s *Stream) AppendNode(n *StreamNode) bool {
	if len(n.entries) == 0 || len(s.nodes) > 0 && !s.nodes[len(s.nodes)-1].last().Before(n.Base) {
		return false
	}
	s.pushNode(n)
	return true
}

func (s *Stream) pushNode(n *StreamNode) {
	s.nodes, s.length, s.bytes, s.radixNodes = append(s.nodes, n), s.length+n.live, s.bytes+n.size, 0
}

// Add appends an entry whose ID is after LastID. Fields and values alternate.
func (s *Stream) Add(id StreamID, pairs [][]byte, limits NodeLimits) {
	s.dropDeletedFrom(id)
	if len(s.nodes) == 0 || s.nodes[len(s.nodes)-1].full(pairs, limits) {
		fields := make([]string, len(pairs)/2)
		for i := range fields {
			fields[i] = string(pairs[2*i])
		}
		s.pushNode(NewStreamNode(id, fields))
	}
	e := NewEntry(id, pairs)
	s.nodes[len(s.nodes)-1].Append(e)
	s.LastID, s.length, s.Added, s.bytes = id, s.length+1, s.Added+1, s.bytes+e.size()
}

// dropDeletedFrom keeps IDs in order when XSETID has moved LastID back over trimmed entries.
func (s *Stream) dropDeletedFrom(id StreamID) {
	for last := len(s.nodes) - 1; last >= 0 && !s.nodes[last].last().Before(id); last-- {
		old := s.nodes[last]
		n := NewStreamNode(old.Base, old.fields)
		for _, e := range old.entries[:old.seek(id)] {
			n.Append(e)
		}
		s.dropNode(last)
		s.AppendNode(n)
	}
}

func (n *StreamNode) full(pairs [][]byte, limits NodeLimits) bool {
	const mostBytes = 1 << 30
	if limits.Bytes == 0 || limits.Bytes > mostBytes {
		limits.Bytes = mostBytes
	}
	size := int64(n.packedBytes())
	for _, text := range pairs {
		size += int64(len(text))
	}
	return size >= limits.Bytes || limits.Entries > 0 && int64(len(n.entries)) >= limits.Entries
}

// seek returns the first node with an entry that is not before id.
func (s *Stream) seek(id StreamID) int {
	return sort.Search(len(s.nodes), func(i int) bool { return !s.nodes[i].last().Before(id) })
}

// Get returns nil for an entry that is missing or deleted.
func (s *Stream) Get(id StreamID) *Entry {
	if at := s.seek(id); at < len(s.nodes) {
		if e := &s.nodes[at].entries[s.nodes[at].seek(id)]; e.ID == id && !e.Deleted {
			return e
		}
	}
	return nil
}

// Range yields the entries from one ID to another, both included. None may be added or deleted meanwhile.
func (s *Stream) Range(from, to StreamID) iter.Seq[*Entry] {
	return func(yield func(*Entry) bool) {
		for _, n := range s.nodes[s.seek(from):] {
			for i := n.seek(from); i < len(n.entries); i++ {
				if e := &n.entries[i]; to.Before(e.ID) || !e.Deleted && !yield(e) {
					return
				}
			}
		}
	}
}

// Backward is Range, the newest first.
func (s *Stream) Backward(from, to StreamID) iter.Seq[*Entry] {
	return func(yield func(*Entry) bool) {
		for at := min(s.seek(to), len(s.nodes)-1); at >= 0; at-- {
			n := s.nodes[at]
			for i := min(n.seek(to), len(n.entries)-1); i >= 0; i-- {
				if e := &n.entries[i]; e.ID.Before(from) || !e.Deleted && !to.Before(e.ID) && !yield(e) {
					return
				}
			}
		}
	}
}

// FirstID is the ID of the oldest entry, or zero.
func (s *Stream) FirstID() StreamID {
	for e := range s.Range(StreamID{}, MaxStreamID) {
		return e.ID
	}
	return StreamID{}
}

// TopID is the ID of the newest entry, or zero.
func (s *Stream) TopID() StreamID {
	for e := range s.Backward(StreamID{}, MaxStreamID) {
		return e.ID
	}
	return StreamID{}
}

// Delete reports whether the entry was there.
func (s *Stream) Delete(id StreamID) bool {
	e := s.Get(id)
	if e == nil {
		return false
	}
	at := s.seek(id)
	if s.mark(s.nodes[at], e); s.nodes[at].live == 0 {
		s.dropNode(at)
	}
	if s.MaxDeletedID.Before(id) {
		s.MaxDeletedID = id
	}
	return true
}

func (s *Stream) mark(n *StreamNode, e *Entry) {
	e.Deleted = true
	n.live--
	s.length--
}

func (s *Stream) dropNode(at int) {
	s.length, s.bytes, s.radixNodes = s.length-s.nodes[at].live, s.bytes-s.nodes[at].size, 0
	if at == 0 {
		// A queue loses its nodes here, so the others must not have to move.
		s.nodes[0], s.nodes = nil, s.nodes[1:]
	} else {
		s.nodes = slices.Delete(s.nodes, at, at+1)
	}
}

// Trim says which of a stream's oldest entries are to go.
type Trim struct {
	// Entries go while they are before MinID if ByID, or else while there are more than MaxLen.
	ByID   bool
	MinID  StreamID
	MaxLen int64
	// WholeNodes spares a node unless all of it may go.
	WholeNodes bool
	// Limit is the most entries that go. Zero is no limit.
	Limit int64
}

// Trim deletes old entries, and says how many.
func (s *Stream) Trim(t Trim) int {
	before := s.length
	for len(s.nodes) > 0 && (t.ByID || int64(s.length) > t.MaxLen) {
		n := s.nodes[0]
		if t.Limit > 0 && int64(before-s.length+n.live) > t.Limit {
			break
		}
		if t.ByID && n.last().Before(t.MinID) || !t.ByID && int64(s.length-n.live) >= t.MaxLen {
			s.dropNode(0)
			continue
		}
		for i := 0; !t.WholeNodes && (t.ByID && n.entries[i].ID.Before(t.MinID) || !t.ByID && int64(s.length) > t.MaxLen); i++ {
			if e := &n.entries[i]; !e.Deleted {
				s.mark(n, e)
			}
		}
		break
	}
	return before - s.length
}
