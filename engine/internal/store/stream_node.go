package store

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sort"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/listpack"
)

// Entry is one item of a stream.
type Entry struct {
	ID StreamID
	// body is its fields and values in turn, each after its length: one allocation for all.
	body string
	// A Deleted entry keeps its room until its whole node goes.
	Deleted bool
}

// NewEntry copies fields and their values, which alternate.
func NewEntry[S string | []byte](id StreamID, pairs []S) Entry {
	var body strings.Builder
	var length [binary.MaxVarintLen64]byte
	size := 0
	for _, text := range pairs {
		size += binary.PutUvarint(length[:], uint64(len(text))) + len(text)
	}
	body.Grow(size)
	for _, text := range pairs {
		body.Write(binary.AppendUvarint(length[:0], uint64(len(text))))
		body.WriteString(string(text))
	}
	return Entry{ID: id, body: body.String()}
}

func (e *Entry) size() int64 { return ElementOverhead + int64(len(e.body)) }

// AppendPairs appends the entry's fields and values, which alternate.
func (e *Entry) AppendPairs(pairs []string) []string {
	for rest := e.body; rest != ""; {
		length, width := binary.Uvarint([]byte(rest[:min(len(rest), binary.MaxVarintLen64)]))
		end := width + int(length)
		pairs, rest = append(pairs, rest[width:end]), rest[end:]
	}
	return pairs
}

// StreamNode is a run of entries that Redis would keep in one listpack. Where
// the runs end shows, since trimming with ~ drops only whole ones.
type StreamNode struct {
	// Base and fields are those of its first entry. The others are packed as differences from them.
	Base    StreamID
	fields  []string
	entries []Entry
	live    int
	// entryBytes is the size of the packed entries.
	entryBytes int
	// size reckons its memory.
	size int64
}

// The flags of a packed entry.
const (
	EntryDeleted    = 1
	EntrySameFields = 2
)

// NewStreamNode starts a node, which is not yet part of a stream.
func NewStreamNode(base StreamID, fields []string) *StreamNode {
	n := &StreamNode{Base: base, fields: fields, size: collectionOverhead}
	for _, field := range fields {
		n.size += int64(len(field))
	}
	return n
}

// Append adds an entry, and reports whether it comes after those that the node has.
func (n *StreamNode) Append(e Entry) bool {
	if e.ID.Before(n.Base) || len(n.entries) > 0 && !n.last().Before(e.ID) {
		return false
	}
	if n.entries = append(n.entries, e); !e.Deleted {
		n.live++
	}
	measure := listpack.Writer{Measuring: true}
	n.packEntry(&measure, &e)
	n.entryBytes, n.size = n.entryBytes+measure.Size, n.size+e.size()
	return true
}

// Counts says how many entries are live, and how many deleted.
func (n *StreamNode) Counts() (live, deleted int) { return n.live, len(n.entries) - n.live }

func (n *StreamNode) last() StreamID { return n.entries[len(n.entries)-1].ID }

// seek returns the index of the first entry that is not before id.
func (n *StreamNode) seek(id StreamID) int {
	return sort.Search(len(n.entries), func(i int) bool { return !n.entries[i].ID.Before(id) })
}

// Listpack returns the node as Redis holds it and saves it.
func (n *StreamNode) Listpack() []byte {
	var w listpack.Writer
	n.packHeader(&w)
	for i := range n.entries {
		n.packEntry(&w, &n.entries[i])
	}
	return w.Finish()
}

// packedBytes is the length of Listpack.
func (n *StreamNode) packedBytes() int {
	measure := listpack.Writer{Measuring: true}
	n.packHeader(&measure)
	return listpack.Overhead + measure.Size + n.entryBytes
}

func (n *StreamNode) packHeader(w *listpack.Writer) {
	live, deleted := n.Counts()
	w.Int(int64(live))
	w.Int(int64(deleted))
	w.Int(int64(len(n.fields)))
	for _, field := range n.fields {
		w.String(field)
	}
	w.Int(0)
}

func (n *StreamNode) packEntry(w *listpack.Writer, e *Entry) {
	pairs := e.AppendPairs(make([]string, 0, 16))
	same := len(pairs) == 2*len(n.fields)
	for i := 0; same && i < len(n.fields); i++ {
		same = pairs[2*i] == n.fields[i]
	}
	var flags int64
	if e.Deleted {
		flags |= EntryDeleted
	}
	if same {
		flags |= EntrySameFields
	}
	before := w.Count
	w.Int(flags)
	w.Int(int64(e.ID.Ms - n.Base.Ms))
	w.Int(int64(e.ID.Seq - n.Base.Seq))
	if !same {
		w.Int(int64(len(pairs) / 2))
	}
	for i, text := range pairs {
		if !same || i%2 == 1 {
			w.String(text)
		}
	}
	// Redis walks backwards by this count.
	w.Int(int64(w.Count - before))
}

// RadixNodes counts the nodes of the radix tree by which Redis would find the stream's nodes.
func (s *Stream) RadixNodes() int {
	if len(s.nodes) == 0 {
		return 1
	}
	if s.radixNodes == 0 {
		s.radixNodes = radixNodes(s.nodes, 0)
	}
	return s.radixNodes
}

// radixNodes counts for keys that agree up to a depth in bytes. A stretch in
// which they go on agreeing is one node, and so is each fork and each end.
func radixNodes(nodes []*StreamNode, depth int) (count int) {
	fork := sharedBytes(nodes[0].Base, nodes[len(nodes)-1].Base)
	if count = 1; fork > depth {
		count++
	}
	for len(nodes) > 0 && fork < 16 {
		first := nodes[0].Base
		branch := sort.Search(len(nodes), func(i int) bool { return sharedBytes(first, nodes[i].Base) <= fork })
		count += radixNodes(nodes[:branch], fork+1)
		nodes = nodes[branch:]
	}
	return count
}

func sharedBytes(a, b StreamID) int {
	if a.Ms != b.Ms {
		return bits.LeadingZeros64(a.Ms^b.Ms) / 8
	}
	return 8 + bits.LeadingZeros64(a.Seq^b.Seq)/8
}

func (n *StreamNode) clone() *StreamNode {
	c := *n
	c.entries = slices.Clone(n.entries)
	return &c
}
