// Package tracking remembers which clients may have cached which keys. As in
// Redis, it goes by a key's name, whatever its database.
package tracking

import (
	"maps"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/roll"
)

// Table knows a reader by its id, since an entry may outlive the client, and a
// follower of prefixes as a C. The zero value is empty.
type Table[C comparable] struct {
	// readers holds the ids of those who have read each key, in order.
	readers   map[string][]int64
	followers roll.Lists[string, C]
	// prefixes are those with followers, sorted, or nil when they have changed.
	prefixes []string
	// changed holds the keys that followers have yet to hear of, and who changed each.
	changed map[string]C
}

// Len counts the keys that have readers.
func (t *Table[C]) Len() int { return len(t.readers) }

// Counts gives the pairs of a key and a reader, and the prefixes that have followers.
func (t *Table[C]) Counts() (reads, prefixes int) {
	for _, ids := range t.readers {
		reads += len(ids)
	}
	return reads, t.followers.Len()
}

// Forget drops all readers.
func (t *Table[C]) Forget() { t.readers = nil }

// Read notes that a client has read a key.
func (t *Table[C]) Read(id int64, key []byte) {
	if t.readers == nil {
		t.readers = map[string][]int64{}
	}
	ids := t.readers[string(key)]
	if i, found := slices.BinarySearch(ids, id); !found {
		t.readers[string(key)] = slices.Insert(ids, i, id)
	}
}

// Follow makes a client hear of every key with one of the prefixes.
func (t *Table[C]) Follow(client C, prefixes []string) {
	for _, prefix := range prefixes {
		t.followers.Add(prefix, client)
		t.prefixes = nil
	}
}

// Unfollow undoes Follow.
func (t *Table[C]) Unfollow(client C, prefixes []string) {
	for _, prefix := range prefixes {
		t.followers.Remove(prefix, client)
		t.prefixes = nil
	}
}

// Change notes a change for Broadcast, and returns the key's readers, which it
// forgets. The writer is the zero C if no client made the change.
func (t *Table[C]) Change(key []byte, writer C) (readers []int64) {
	if t.followers.Len() > 0 {
		if t.changed == nil {
			t.changed = map[string]C{}
		}
		// NOLOOP must not hide a change that someone else made as well.
		if earlier, again := t.changed[string(key)]; again && earlier != writer {
			var nobody C
			writer = nobody
		}
		t.changed[string(key)] = writer
	}
	readers = t.readers[string(key)]
	delete(t.readers, string(key))
	return readers
}

// Pending reports whether Broadcast has anything to do.
func (t *Table[C]) Pending() bool { return len(t.changed) > 0 }

// Broadcast tells each follower of the keys that have changed since the last
// one, a prefix at a time. Those that skipsOwn are not told of their own changes.
func (t *Table[C]) Broadcast(skipsOwn func(C) bool, tell func(follower C, keys []string)) {
	if t.prefixes == nil {
		t.prefixes = slices.Sorted(t.followers.Keys())
	}
	writers, changed := t.changed, slices.Sorted(maps.Keys(t.changed))
	t.changed = nil
	for _, prefix := range t.prefixes {
		from, _ := slices.BinarySearch(changed, prefix)
		to := from
		for to < len(changed) && strings.HasPrefix(changed[to], prefix) {
			to++
		}
		if from == to {
			continue
		}
		for follower := range t.followers.Members(prefix) {
			keys := changed[from:to]
			if skipsOwn(follower) {
				keys = slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return writers[key] == follower })
			}
			if len(keys) > 0 {
				tell(follower, keys)
			}
		}
	}
}
