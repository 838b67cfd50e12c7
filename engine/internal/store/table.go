package store

import (
	"iter"
	"math/bits"
	"slices"
)

// unindexedEntries is how many entries a table searches one by one.
const unindexedEntries = 8

// table is a hash table whose entries lie side by side, in the order of their
// arrival. Unlike a Go map it has a fixed order, and a position for each entry.
// A removal only ever moves entries to lower positions, which scan relies on.
type table[V any] struct {
	entries paged[entry[V]]
	// buckets and entry.next hold a position plus one, so that zero ends a chain.
	buckets []uint32
	// bytes is the length of all names, and of a hash's values.
	bytes int64
}

type entry[V any] struct {
	key        string
	hash, next uint32
	value      V
}

// hashOf is FNV-1a, with the high bits folded into the low ones that pick a bucket.
func hashOf[K string | []byte](key K) uint32 {
	hash := uint64(14695981039346656037)
	for i := range len(key) {
		hash = (hash ^ uint64(key[i])) * 1099511628211
	}
	return uint32((hash ^ hash>>32) * 0x9e3779b97f4a7c15 >> 32)
}

// Len counts the entries.
func (t *table[V]) Len() int { return t.entries.count }

// NameAt returns the name at a position from 0 to Len()-1.
func (t *table[V]) NameAt(position int) string { return t.entries.at(position).key }

// Has reports whether there is an entry of this name.
func (t *table[V]) Has(name string) bool { return t.find(name) >= 0 }

// Scan takes one step of a walk that starts and ends at cursor 0, and returns
// the positions from low up to but not including high. The next cursor is low.
// The walk goes downwards, so it meets every entry that is there throughout.
func (t *table[V]) Scan(cursor uint64, count int) (low, high int) {
	high = t.Len()
	if cursor != 0 && cursor < uint64(high) {
		high = int(cursor)
	}
	return max(0, high-count), high
}

func (t *table[V]) all() iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		for i := range t.Len() {
			if !yield(t.entries.at(i).key, t.entries.at(i).value) {
				return
			}
		}
	}
}

// find returns the key's position, or -1.
func (t *table[V]) find(key string) int { return positionOf(t, key) }

func positionOf[V any, K string | []byte](t *table[V], key K) int {
	if t.buckets == nil {
		return slices.IndexFunc(t.entries.first, func(e entry[V]) bool { return e.key == string(key) })
	}
	hash := hashOf(key)
	for link := *t.bucket(hash); link != 0; link = t.entries.at(int(link) - 1).next {
		if e := t.entries.at(int(link) - 1); e.hash == hash && e.key == string(key) {
			return int(link - 1)
		}
	}
	return -1
}

func (t *table[V]) bucket(hash uint32) *uint32 { return &t.buckets[hash&uint32(len(t.buckets)-1)] }

// add appends a key that the table does not have.
func (t *table[V]) add(key string, value V) {
	t.bytes += int64(len(key))
	t.entries.push(entry[V]{key: key, hash: hashOf(key), value: value})
	if t.Len() > len(t.buckets) {
		t.reindex()
	} else {
		t.link(t.Len() - 1)
	}
}

func (t *table[V]) link(position int) {
	e := t.entries.at(position)
	head := t.bucket(e.hash)
	e.next, *head = *head, uint32(position+1)
}

func (t *table[V]) unlink(position int) {
	link := t.bucket(t.entries.at(position).hash)
	for *link != uint32(position+1) {
		link = &t.entries.at(int(*link) - 1).next
	}
	*link = t.entries.at(position).next
}

func (t *table[V]) reindex() {
	if t.Len() <= unindexedEntries {
		t.buckets = nil
		return
	}
	if size := 1 << bits.Len(uint(t.Len())); size == len(t.buckets) {
		clear(t.buckets)
	} else {
		t.buckets = make([]uint32, size)
	}
	for position := range t.Len() {
		t.link(position)
	}
}

// remove deletes an entry, and moves the last one into its position.
func (t *table[V]) remove(position int) {
	t.bytes -= int64(len(t.NameAt(position)))
	last := t.Len() - 1
	if t.buckets != nil {
		t.unlink(position)
		if position != last {
			t.unlink(last)
		}
	}
	*t.entries.at(position) = *t.entries.at(last)
	t.entries.pop()
	if t.buckets != nil && position != last {
		t.link(position)
	}
	if t.Len() < len(t.buckets)/8 {
		t.reindex()
	}
}

// removeInOrder is remove for a small table that has to keep its order.
func (t *table[V]) removeInOrder(position int) {
	t.bytes -= int64(len(t.NameAt(position)))
	copy(t.entries.first[position:], t.entries.first[position+1:])
	t.entries.pop()
	t.reindex()
}

func (t *table[V]) clone() table[V] {
	return table[V]{entries: t.entries.clone(), buckets: slices.Clone(t.buckets), bytes: t.bytes}
}
