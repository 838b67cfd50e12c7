package keyspace

import (
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Purpose says why a key is looked up.
type Purpose int

const (
	// ToRead counts a hit or a miss.
	ToRead Purpose = iota
	// ToInspect is ToRead without counting as a use of the key.
	ToInspect
	// ToWrite counts neither.
	ToWrite
	// ToList leaves no trace but the deletion of an expired key.
	ToList
)

// HasExpired reports whether an item is past its time.
func (k *Keyspace) HasExpired(db *store.DB, item *store.Item) bool {
	atMs, expires := db.ExpiresMs(item)
	return expires && atMs < k.owner.NowMs() && !k.owner.Replaying()
}

// AlreadyOver reports whether giving a key this expiry deletes it at once.
func (k *Keyspace) AlreadyOver(atMs int64) bool {
	return atMs <= k.owner.NowMs() && !k.owner.IsReplica() && !k.owner.Replaying()
}

// Lookup returns nil for a key that is missing or has expired. A master deletes
// an expired one. A replica only hides it, unless its own client writes to it.
func (k *Keyspace) Lookup(index int, key []byte, why Purpose) *store.Item {
	db := k.Database(index)
	item := db.GetBytes(key)
	if item != nil && k.HasExpired(db, item) {
		item = nil
		if !k.owner.WritesPaused() && (!k.owner.IsReplica() || why == ToWrite) {
			k.expire(index, key)
		}
	}
	if why == ToRead || why == ToInspect {
		if item != nil {
			k.Stats.Hits++
		} else {
			k.Stats.Misses++
			k.Notify(notify.KeyMiss, "keymiss", index, key)
		}
	}
	if item != nil && (why == ToRead || why == ToWrite) && k.owner.Touches() {
		k.countUse(item)
	}
	return item
}

// Exists looks a key up as a read does, but counts no hit and deletes nothing.
func (k *Keyspace) Exists(db int, key []byte) bool {
	item := k.Database(db).GetBytes(key)
	return item != nil && !k.HasExpired(k.Database(db), item)
}

// DeleteExpired deletes up to most expired keys of each database, on a master
// whose writes are not paused.
func (k *Keyspace) DeleteExpired(most int) {
	if k.owner.IsReplica() || k.owner.WritesPaused() {
		return
	}
	for index, db := range k.Filled() {
		for range most {
			key, found := db.NextExpired(k.owner.NowMs())
			// A hidden key waits for its source, whose DEL is on the way.
			if !found || k.Hidden(key) {
				break
			}
			k.expire(index, []byte(key))
		}
	}
}
