// Package store holds keys and their values. It knows nothing of commands or
// of the time, and every order that it shows depends only on what was done to it.
package store

import (
	"iter"

	"github.com/slotscope/slotscope/engine/slot"
)

// DB is one database. The zero value is empty, and allocates nothing.
type DB struct {
	table[Item]
	// bySlot holds the positions of each slot's keys.
	bySlot map[uint16][]uint32
	// deadlines is a heap, with the soonest first.
	deadlines []deadline
	// size is the sum of the items' sizes.
	size int64
	// recent is where GetBytes or Put last found a key, which may have moved since.
	recent int
}

// Item is what a key holds. A pointer to one lasts until a key is added or deleted.
type Item struct {
	Value Value
	Use   Use
	// words is its size when it was last weighed.
	words uint32
	// inSlot is its index in bySlot. inDeadlines is its index there plus one, or zero.
	inSlot, inDeadlines uint32
}

// Get returns nil for a missing key. It does not look at expiry.
func (db *DB) Get(key string) *Item {
	if position := db.find(key); position >= 0 {
		return db.ItemAt(position)
	}
	return nil
}

// GetBytes is Get without the copy that making a string of a long key would need.
func (db *DB) GetBytes(key []byte) *Item {
	if position := positionOf(&db.table, key); position >= 0 {
		db.recent = position
		return db.ItemAt(position)
	}
	return nil
}

// ItemAt returns the item at a position from 0 to Len()-1.
func (db *DB) ItemAt(position int) *Item { return &db.entries.at(position).value }

// All yields each key and its item. No key may be added or deleted meanwhile.
func (db *DB) All() iter.Seq2[string, *Item] {
	return func(yield func(string, *Item) bool) {
		for position := range db.Len() {
			if !yield(db.NameAt(position), db.ItemAt(position)) {
				return
			}
		}
	}
}

// Put adds or replaces a key, which then has no expiry.
func (db *DB) Put(key string, value Value) *Item {
	position := db.find(key)
	if position < 0 {
		position = db.Len()
		db.addKey(key)
	}
	item := db.ItemAt(position)
	item.Value, db.recent = value, position
	db.Persist(item)
	db.weigh(item, len(key))
	return item
}

func (db *DB) addKey(key string) {
	if db.bySlot == nil {
		db.bySlot = map[uint16][]uint32{}
	}
	home := uint16(slot.Of(key))
	neighbours := db.bySlot[home]
	db.bySlot[home] = append(neighbours, uint32(db.Len()))
	db.add(key, Item{Use: NewFrequency, inSlot: uint32(len(neighbours))})
}

// Delete reports whether the key was there.
func (db *DB) Delete(key string) bool {
	position := db.find(key)
	if position < 0 {
		return false
	}
	db.size -= db.ItemAt(position).Size()
	db.Persist(db.ItemAt(position))
	db.leaveSlot(position)
	db.remove(position)
	if position < db.Len() {
		moved := db.ItemAt(position)
		db.bySlot[uint16(slot.Of(db.NameAt(position)))][moved.inSlot] = uint32(position)
		if moved.inDeadlines != 0 {
			db.deadlines[moved.inDeadlines-1].position = uint32(position)
		}
	}
	return true
}

func (db *DB) leaveSlot(position int) {
	home := uint16(slot.Of(db.NameAt(position)))
	neighbours := db.bySlot[home]
	last := len(neighbours) - 1
	if last == 0 {
		delete(db.bySlot, home)
		return
	}
	hole := db.ItemAt(position).inSlot
	neighbours[hole] = neighbours[last]
	db.ItemAt(int(neighbours[hole])).inSlot = hole
	db.bySlot[home] = neighbours[:last]
}

// CountInSlot counts the keys of one slot.
func (db *DB) CountInSlot(slot int) int { return len(db.bySlot[uint16(slot)]) }

// FilledSlots is the slots that hold a key.
func (db *DB) FilledSlots() (filled slot.Set) {
	for home := range db.bySlot {
		filled.Add(int(home))
	}
	return filled
}

// KeysInSlot returns up to limit keys of one slot.
func (db *DB) KeysInSlot(slot, limit int) []string {
	positions := db.bySlot[uint16(slot)]
	keys := make([]string, max(0, min(limit, len(positions))))
	for i := range keys {
		keys[i] = db.NameAt(int(positions[i]))
	}
	return keys
}
