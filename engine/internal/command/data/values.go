package data

import (
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Lookup returns nil for a key that is missing or has expired.
func (c *Call) Lookup(key []byte, why keyspace.Purpose) *store.Item {
	return c.Keyspace.Lookup(c.Selected, key, why)
}

// Find returns a key's value if it has type V, and nil if the key is missing.
func Find[V store.Value](c *Call, key []byte, why keyspace.Purpose) (value V, err error) {
	item := c.Lookup(key, why)
	if item == nil {
		return value, nil
	}
	value, ok := item.Value.(V)
	if !ok {
		return value, ErrWrongType
	}
	return value, nil
}

// Collection is a pointer to a list, set, sorted set or hash.
type Collection[T any] interface {
	*T
	store.Value
}

// Open is Find that gives an empty collection for a missing key. After
// changing the collection, call KeepAs.
func Open[T any, V Collection[T]](c *Call, key []byte, why keyspace.Purpose) (V, error) {
	value, err := Find[V](c, key, why)
	if value == nil {
		value = new(T)
	}
	return value, err
}

// On makes a handler that starts by opening the collection at the first key.
func On[T any, V Collection[T]](why keyspace.Purpose, run func(*Call, V) error) func(*Call) error {
	return func(c *Call) error {
		value, err := Open[T, V](c, c.Args[1], why)
		if err != nil {
			return err
		}
		return run(c, value)
	}
}

// Update gives a key that has been looked up a value, and keeps its expiry.
func (c *Call) Update(key []byte, value store.Value) {
	if item := c.DB().GetBytes(key); item != nil {
		item.Value = value
		c.Changed(key)
	} else {
		c.Put(key, value)
	}
}

// Put gives a key a value and no expiry.
func (c *Call) Put(key []byte, value store.Value) {
	db := c.DB()
	before := db.Len()
	c.Keyspace.MarkUsed(db.Put(string(key), value))
	if db.Len() > before {
		c.Notify(notify.New, "new", key)
	}
	c.Changed(key)
}

// Remove deletes a key that has been looked up.
func (c *Call) Remove(key []byte) {
	if c.DB().Delete(string(key)) {
		c.Changed(key)
	}
}

// Size is the handler of STRLEN, LLEN, SCARD, ZCARD and HLEN.
func Size[V store.Value](c *Call) error {
	item := c.Lookup(c.Args[1], keyspace.ToRead)
	if item == nil {
		return c.Count(0)
	}
	if _, ok := item.Value.(V); !ok {
		return ErrWrongType
	}
	return c.Count(item.Value.Len())
}

// DeleteElements makes HDEL, SREM and ZREM.
func DeleteElements[V interface {
	store.Value
	Delete(name string) bool
}](class notify.Class) func(*Call, V) error {
	return func(c *Call, value V) error {
		before := value.Len()
		for _, name := range c.Args[2:] {
			value.Delete(string(name))
		}
		return c.Shrunk(class, c.Command.Name, value, before)
	}
}

// Shrunk keeps the collection at the first key if it has lost elements, and
// replies with how many.
func (c *Call) Shrunk(class notify.Class, event string, value store.Value, before int) error {
	if value.Len() < before {
		c.KeepAs(class, event, c.Args[1], value)
	}
	return c.Count(before - value.Len())
}

// JoinFirst reports whether a difference is cheaper if the others are joined
// into one, than if each of them is asked about each member of the first.
func JoinFirst[V store.Value](first V, others []V) bool {
	const lookupsPerInsert = 4
	inserts := 0
	for _, other := range others {
		inserts += other.Len()
	}
	return first.Len()*(len(others)-1) > lookupsPerInsert*inserts
}
