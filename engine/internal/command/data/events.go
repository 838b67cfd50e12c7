package data

import (
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Notify announces what the call has done to a key. The events "new",
// "expired" and "keymiss" need no call: they follow from Put and Lookup.
func (c *Call) Notify(class notify.Class, event string, key []byte) {
	c.Keyspace.Notify(class, event, c.Selected, key)
}

// Delete is Remove that announces "del".
func (c *Call) Delete(key []byte) {
	if c.DB().GetBytes(key) != nil {
		c.Remove(key)
		c.Notify(notify.Generic, "del", key)
	}
}

// KeepAs records and announces a change to a collection from Open. A key exists
// only while its collection has elements, so "del" may follow.
func (c *Call) KeepAs(class notify.Class, event string, key []byte, value store.Value) {
	if value.Len() > 0 {
		c.Update(key, value)
	}
	if c.Notify(class, event, key); value.Len() == 0 {
		c.Delete(key)
	}
}

// StoreAs replaces a key with a result, or deletes it if that is empty, and
// replies with the result's size.
func (c *Call) StoreAs(class notify.Class, event string, key []byte, result store.Value) error {
	if c.Lookup(key, keyspace.ToWrite); result.Len() == 0 {
		c.Delete(key)
	} else {
		c.Put(key, result)
		c.Notify(class, event, key)
	}
	return c.Count(result.Len())
}
