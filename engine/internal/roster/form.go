package roster

import (
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/slot"
)

// Form lays out a cluster as `redis-cli --cluster create` leaves one. The
// first nodes are the masters, and the rest follow them in turn.
func Form(ids []string, addrs []host.Addr, masters int) Roster {
	r := Roster{Entries: make([]Entry, len(ids)), CurrentEpoch: uint64(len(ids))}
	ranges := slot.Split(masters)
	for i, id := range ids {
		master := i % masters
		e := Entry{ID: id, Addr: addrs[i], BusPort: addrs[i].Port + BusPortOffset, ConfigEpoch: uint64(master + 1), Connected: true}
		if i == master {
			e.Flags, e.Slots = Master, ranges[i:i+1]
		} else {
			e.Flags, e.MasterID = Replica, ids[master]
		}
		r.Entries[i] = e
	}
	return r
}

// FileFor returns the nodes.conf of entry i, in a roster that has no Myself.
func (r *Roster) FileFor(i int) []byte {
	r.Entries[i].Flags |= Myself
	file := r.AppendFile(nil)
	r.Entries[i].Flags &^= Myself
	return file
}
