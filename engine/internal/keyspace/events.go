package keyspace

import "github.com/slotscope/slotscope/engine/internal/notify"

// Listener hears of the events whose class it wants at that moment.
type Listener struct {
	Wants *notify.Class
	Hear  func(event string, db int, key []byte)
}

// Notify announces a keyspace notification.
func (k *Keyspace) Notify(class notify.Class, event string, db int, key []byte) {
	if *k.Listener.Wants&class != 0 {
		k.Listener.Hear(event, db, key)
	}
}

func (k *Keyspace) expire(db int, key []byte) {
	k.Stats.Expired++
	k.Discard(db, key)
	k.Notify(notify.Expired, "expired", db, key)
}
