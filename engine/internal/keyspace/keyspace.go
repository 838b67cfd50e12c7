// Package keyspace is a node's databases, and the rules of when a key has expired.
package keyspace

import (
	"iter"

	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Owner is the server, as far as its keys depend on it.
type Owner interface {
	NowMs() int64
	// Replaying reports whether the running command repeats history, in which a
	// key lasts until a DEL says otherwise.
	Replaying() bool
	IsReplica() bool
	WritesPaused() bool
	// Touches is false if the running command is not to count as a use of its keys.
	Touches() bool
	// KeyChanged follows every change to a key. DatabaseChanged stands for all
	// keys of a database: it comes before they leave, and after they arrive.
	KeyChanged(db int, key []byte)
	DatabaseChanged(db int)
	// Discarded follows the deletion of a key that no command asked to delete.
	Discarded(db int, key []byte)
}

// Stats are the counters behind INFO.
type Stats struct{ Hits, Misses, Expired, Evicted int64 }

// Keyspace holds the databases.
type Keyspace struct {
	// Hides, if set, is true of the slots whose keys are hidden (hidden.go).
	Hides    func(slot int) bool
	Stats    Stats
	Listener Listener
	owner    Owner
	eviction eviction
	// databases is by index. One that has never been used is nil or beyond the end.
	databases []*store.DB
}

// New returns an empty keyspace.
func New(owner Owner) *Keyspace {
	return &Keyspace{owner: owner, Listener: Listener{Wants: new(notify.Class)}, databases: []*store.DB{{}}}
}

// Database returns a database, which it makes on first use.
func (k *Keyspace) Database(index int) *store.DB {
	for len(k.databases) <= index {
		k.databases = append(k.databases, nil)
	}
	if k.databases[index] == nil {
		k.databases[index] = new(store.DB)
	}
	return k.databases[index]
}

// Databases lists them by index, for a snapshot. One that was never used is nil.
func (k *Keyspace) Databases() []*store.DB { return k.databases }

// Filled yields the databases that have keys, with their indexes.
func (k *Keyspace) Filled() iter.Seq2[int, *store.DB] {
	return func(yield func(int, *store.DB) bool) {
		for index, db := range k.databases {
			if db != nil && db.Len() > 0 && !yield(index, db) {
				return
			}
		}
	}
}

// Len counts the keys of all databases.
func (k *Keyspace) Len() (count int) {
	for _, db := range k.Filled() {
		count += db.Len()
	}
	return count
}

// Size reckons the memory of all keys and values.
func (k *Keyspace) Size() (size int64) {
	for _, db := range k.Filled() {
		size += db.Size()
	}
	return size
}

// Changed reports a change that a command has made to a key.
func (k *Keyspace) Changed(db int, key []byte) {
	k.Database(db).Reweigh(key)
	k.owner.KeyChanged(db, key)
}

// Discard deletes a key that no command asked to delete.
func (k *Keyspace) Discard(db int, key []byte) {
	k.Database(db).Delete(string(key))
	k.owner.KeyChanged(db, key)
	k.owner.Discarded(db, key)
}

// Flush empties a database, and says how many keys went.
func (k *Keyspace) Flush(index int) int {
	db := k.Database(index)
	count := db.Len()
	k.owner.DatabaseChanged(index)
	*db = store.DB{}
	return count
}

// FlushAll empties every database, and says how many keys went.
func (k *Keyspace) FlushAll() (count int) {
	count = k.Flush(0)
	for index := range k.Filled() {
		count += k.Flush(index)
	}
	return count
}

// Swap exchanges two databases.
func (k *Keyspace) Swap(first, second int) {
	if a, b := k.Database(first), k.Database(second); a != b {
		k.owner.DatabaseChanged(first)
		k.owner.DatabaseChanged(second)
		*a, *b = *b, *a
		k.owner.DatabaseChanged(first)
		k.owner.DatabaseChanged(second)
	}
}

// Replace puts loaded databases in place of all data. keepExpired is for
// replicas and append-only files.
func (k *Keyspace) Replace(databases []*store.DB, keepExpired bool) {
	k.FlushAll()
	k.databases = databases
	nowMs := k.owner.NowMs()
	for index, db := range k.Filled() {
		for key, found := db.NextExpired(nowMs); found && !keepExpired; key, found = db.NextExpired(nowMs) {
			db.Delete(key)
		}
		for _, item := range db.All() {
			k.MarkUsed(item)
		}
		k.owner.DatabaseChanged(index)
	}
}
