package store

import "math"

// What is held beside the bytes themselves, as measured on a 64-bit heap. They
// are constants so that every build reckons alike.
const (
	KeyOverhead        = 112
	ElementOverhead    = 64
	collectionOverhead = 128
)

// word is the unit of a key's size, in which an Item has room for it.
const word = 8

// sizeOfCollection takes the count of elements, and their bytes together.
func sizeOfCollection(elements int, bytes int64) int64 {
	return collectionOverhead + int64(elements)*ElementOverhead + bytes
}

// Size implements Value.
func (s Plain) Size() int64 { return int64(len(s)) }

// Size implements Value.
func (s Edited) Size() int64 { return int64(len(s)) }

// Size implements Value.
func (l *List) Size() int64 { return sizeOfCollection(l.Len(), l.bytes) }

// Size implements Value.
func (s *Set) Size() int64 { return sizeOfCollection(s.Len(), s.bytes) }

// Size implements Value.
func (z *SortedSet) Size() int64 { return sizeOfCollection(z.Len(), z.bytes) }

// Size implements Value.
func (h *Hash) Size() int64 { return sizeOfCollection(h.Len(), h.bytes) }

// Size reckons the memory of a key and its value.
func (i *Item) Size() int64 { return int64(i.words) * word }

// Size reckons the memory of all keys and values.
func (db *DB) Size() int64 { return db.size }

// HeaviestSlot returns a key of the slot that takes the most memory, and how much that is.
func (db *DB) HeaviestSlot() (key string, most int64) {
	for _, positions := range db.bySlot {
		var size int64
		for _, position := range positions {
			size += db.ItemAt(int(position)).Size()
		}
		// The name breaks a tie, since a map has no order.
		if first := db.NameAt(int(positions[0])); size > most || size == most && first < key {
			key, most = first, size
		}
	}
	return key, most
}

// Reweigh follows a change to a key's value. The key may be missing.
func (db *DB) Reweigh(key []byte) {
	// A key that has changed has nearly always just been looked up.
	if db.recent < db.Len() && db.NameAt(db.recent) == string(key) || db.GetBytes(key) != nil {
		db.weigh(db.ItemAt(db.recent), len(key))
	}
}

func (db *DB) weigh(item *Item, keyBytes int) {
	db.size -= item.Size()
	item.words = uint32(min((KeyOverhead+int64(keyBytes)+item.Value.Size()+word-1)/word, math.MaxUint32))
	db.size += item.Size()
}
