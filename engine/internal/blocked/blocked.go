// Package blocked queues the clients that wait for keys, and says whose turn it is.
package blocked

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/roll"
)

type dbKey struct {
	db  int
	key string
}

// Queues holds each key's waiters in order of arrival. The zero value is empty.
type Queues[C comparable] struct {
	waiters roll.Lists[dbKey, C]
	// mourners are those of the waiters who must also hear that a key is gone.
	mourners roll.Lists[dbKey, C]
	// ready holds the keys that have changed, each once: those in isReady.
	ready   []dbKey
	isReady map[dbKey]bool
}

// Add makes a client wait for keys. With evenIfGone it is also offered one that has been deleted.
func (q *Queues[C]) Add(client C, db int, keys [][]byte, evenIfGone bool) {
	for _, key := range keys {
		at := dbKey{db, string(key)}
		if q.waiters.Add(at, client); evenIfGone {
			q.mourners.Add(at, client)
		}
	}
}

// Remove undoes Add.
func (q *Queues[C]) Remove(client C, db int, keys [][]byte) {
	for _, key := range keys {
		at := dbKey{db, string(key)}
		q.waiters.Remove(at, client)
		q.mourners.Remove(at, client)
	}
}

// Empty reports whether nobody waits for a key.
func (q *Queues[C]) Empty() bool { return q.waiters.Len() == 0 }

// Signal notes that a key has changed.
func (q *Queues[C]) Signal(db int, key []byte) {
	if !q.Empty() && q.waiters.Count(dbKey{db, string(key)}) > 0 {
		q.markReady(dbKey{db, string(key)})
	}
}

// SignalAll notes that every key of a database has changed.
func (q *Queues[C]) SignalAll(db int) {
	var keys []string
	for at := range q.waiters.Keys() {
		if at.db == db {
			keys = append(keys, at.key)
		}
	}
	slices.Sort(keys)
	for _, key := range keys {
		q.markReady(dbKey{db, key})
	}
}

func (q *Queues[C]) markReady(at dbKey) {
	if q.isReady == nil {
		q.isReady = map[dbKey]bool{}
	}
	if !q.isReady[at] {
		q.isReady[at], q.ready = true, append(q.ready, at)
	}
}

// Ready reports whether Serve has anything to do.
func (q *Queues[C]) Ready() bool { return len(q.ready) > 0 }

// Serve offers each changed key to its waiters for as long as it exists, so one
// element costs one offer however many wait. An offer may remove waiters and
// signal more keys.
func (q *Queues[C]) Serve(exists func(db int, key []byte) bool, offer func(client C, key []byte)) {
	for q.Ready() {
		at := q.ready[0]
		q.ready = q.ready[1:]
		delete(q.isReady, at)
		key := []byte(at.key)
		for client := range q.waiters.Members(at) {
			if !exists(at.db, key) {
				break
			}
			offer(client, key)
		}
		if q.mourners.Count(at) > 0 && !exists(at.db, key) {
			for client := range q.mourners.Members(at) {
				offer(client, key)
			}
		}
	}
}
