package keyspace

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/store"
)

// MarkUsed records the time at which an item is stored. Its lookup has counted the use.
func (k *Keyspace) MarkUsed(item *store.Item) {
	item.Use = store.UseAt(k.owner.NowMs(), item.Use.Frequency())
}

// SetUse gives a restored item its past, of which a negative part is unknown. Only
// the part that the policy goes by is taken.
func (k *Keyspace) SetUse(item *store.Item, idleSeconds, frequency int64) {
	if !k.CountsUses() || frequency < 0 {
		frequency = store.NewFrequency
	}
	if k.CountsUses() || idleSeconds < 0 {
		idleSeconds = 0
	}
	item.Use = store.UseAt(k.owner.NowMs(), uint8(frequency)).Earlier(idleSeconds)
}

// CountsUses reports whether the policy goes by how often keys are used.
func (k *Keyspace) CountsUses() bool { return k.eviction.by == leastOften }

// countUse raises the frequency with a chance that falls as it grows, so that 8 bits can count a million uses.
func (k *Keyspace) countUse(item *store.Item) {
	frequency := item.Use.Frequency()
	if k.CountsUses() {
		frequency = k.Frequency(item)
		odds := max(0, int64(frequency)-store.NewFrequency)*k.eviction.LogFactor + 1
		if frequency < math.MaxUint8 && k.eviction.Random.Int64N(odds) == 0 {
			frequency++
		}
	}
	item.Use = store.UseAt(k.owner.NowMs(), frequency)
}

// Frequency is an item's, less one for each lfu-decay-time since its last use.
// The time is counted in turns of the clock's minute.
func (k *Keyspace) Frequency(item *store.Item) uint8 {
	frequency := int64(item.Use.Frequency())
	if period := k.eviction.DecayMinutes; period > 0 {
		nowMs := k.owner.NowMs()
		minutes := (item.Use.IdleSeconds(nowMs) + 59 - nowMs/1000%60) / 60
		frequency = max(0, frequency-minutes/period)
	}
	return uint8(frequency)
}
