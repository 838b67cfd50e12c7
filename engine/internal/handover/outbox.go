package handover

import (
	"math"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/rdb"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/slot"
)

// batchBytes is about the most that goes in one step, and so the most that is left for the pause.
const batchBytes = 1 << 20

// outbox holds what the target has yet to be sent, in order.
//
// The snapshot is taken slot by slot, as it is needed. A write to a slot whose
// turn has come follows that slot's keys. A write to a later one is not sent,
// since the snapshot will have it.
type outbox struct {
	slots   *slot.Set
	dialect dialect.Dialect
	// next is the lowest slot whose turn has not come.
	next    int
	entries []entry
	// keys counts the entries of the snapshot, and writeBytes measures the others.
	keys, writeBytes int
}

type entry struct {
	encoded string
	isKey   bool
}

func (o *outbox) snapshotSent() bool { return o.next == slot.Count && o.keys == 0 }

// follows reports whether writes to a slot have to be sent.
func (o *outbox) follows(number int) bool {
	return 0 <= number && number < o.next && o.slots.Has(number)
}

func (o *outbox) addWrite(encoded []byte) {
	o.entries, o.writeBytes = append(o.entries, entry{encoded: string(encoded)}), o.writeBytes+len(encoded)
}

// refill adds the next slot that has keys. An expired key goes too: only the
// source may delete it, and the target will hear of that.
func (o *outbox) refill(db *store.DB) {
	for ; o.keys == 0 && o.next < slot.Count; o.next++ {
		if !o.slots.Has(o.next) {
			continue
		}
		for _, key := range db.KeysInSlot(o.next, math.MaxInt) {
			item := db.Get(key)
			atMs, _ := db.ExpiresMs(item)
			restore := resp.AppendCommand(nil, "RESTORE", key, strconv.FormatInt(atMs, 10), string(rdb.Dump(o.dialect, item.Value)), "ABSTTL")
			o.entries, o.keys = append(o.entries, entry{string(restore), true}), o.keys+1
		}
	}
}

// take removes one batch, with at most mostKeys of the snapshot's keys.
func (o *outbox) take(db *store.DB, mostKeys int) (batch []byte, keys, writes int) {
	for o.refill(db); len(o.entries) > 0 && len(batch) < batchBytes; o.refill(db) {
		e := o.entries[0]
		if e.isKey && keys == mostKeys {
			break
		}
		if e.isKey {
			keys, o.keys = keys+1, o.keys-1
		} else {
			writes, o.writeBytes = writes+1, o.writeBytes-len(e.encoded)
		}
		o.entries[0] = entry{}
		batch, o.entries = append(batch, e.encoded...), o.entries[1:]
	}
	return batch, keys, writes
}
