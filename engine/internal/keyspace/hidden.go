package keyspace

import (
	"iter"

	"github.com/slotscope/slotscope/engine/slot"
)

// HidesSlot reports whether a slot's keys are only a copy that a migration
// keeps. They are not listed or counted, and do not expire here.
func (k *Keyspace) HidesSlot(number int) bool { return k.Hides != nil && k.Hides(number) }

// Hidden is HidesSlot for a key's slot.
func (k *Keyspace) Hidden(key string) bool { return k.Hides != nil && k.Hides(slot.Of(key)) }

// HiddenSlots yields the slots that have hidden keys.
func (k *Keyspace) HiddenSlots() iter.Seq[int] {
	return func(yield func(int) bool) {
		if k.Hides == nil {
			return
		}
		filled := k.Database(0).FilledSlots()
		for number := range filled.All() {
			if k.Hides(number) && !yield(number) {
				return
			}
		}
	}
}

// HiddenCount counts the hidden keys, which are all in database 0.
func (k *Keyspace) HiddenCount() (count int) {
	for number := range k.HiddenSlots() {
		count += k.Database(0).CountInSlot(number)
	}
	return count
}
