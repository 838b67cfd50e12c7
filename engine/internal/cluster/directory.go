package cluster

import (
	"encoding/binary"
	"math/bits"

	"github.com/slotscope/slotscope/engine/internal/bus"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// directory finds a peer by id. A thousand simulated nodes do not fit the
// processor's cache, and each of their messages names a hundred peers. A map
// would wait for memory once for each; this table lets the waits overlap.
type directory struct {
	// cells are probed in order from an id's home. At most a third are taken.
	cells []*peer
	// fetched keeps the compiler from dropping the reads of prefetch.
	fetched roster.Flags
}

// home needs no strong hash, since ids are random.
func (d *directory) home(id []byte) int {
	const golden = 0x9e3779b97f4a7c15
	ends := binary.LittleEndian.Uint64(id)*golden + binary.LittleEndian.Uint64(id[host.IDLength-8:])
	cell, _ := bits.Mul64(ends*golden, uint64(len(d.cells)))
	return int(cell)
}

func (d *directory) next(cell int) int {
	if cell+1 == len(d.cells) {
		return 0
	}
	return cell + 1
}

// find returns nil for an id that nobody has.
func (d *directory) find(id []byte) *peer {
	if len(id) != host.IDLength || len(d.cells) == 0 {
		return nil
	}
	for cell := d.home(id); ; cell = d.next(cell) {
		if p := d.cells[cell]; p == nil || p.id() == string(id) {
			return p
		}
	}
}

// add takes in the last of peers.
func (d *directory) add(peers []*peer) {
	if 3*len(peers) > len(d.cells) {
		d.rebuild(peers)
	} else {
		d.place(peers[len(peers)-1])
	}
}

func (d *directory) rebuild(peers []*peer) {
	d.cells = make([]*peer, 4*len(peers))
	for _, p := range peers {
		d.place(p)
	}
}

func (d *directory) place(p *peer) {
	cell := d.home([]byte(p.id()))
	for d.cells[cell] != nil {
		cell = d.next(cell)
	}
	d.cells[cell] = p
}

// expect fetches the peers that find is about to be asked for.
func (d *directory) expect(list bus.GossipList) {
	cells := make([]int, 0, 256)
	for i := range list.Len() {
		home := d.home(list.At(i).ID())
		cells = append(cells, home, d.next(home))
	}
	d.pick(make([]*peer, 0, 256), d.cells, cells)
}

// pick appends the peers at some places of a table, and fetches them. Its loops
// are so short that the processor runs many turns of each at once.
func (d *directory) pick(picked, table []*peer, places []int) []*peer {
	for _, place := range places {
		picked = append(picked, table[place])
	}
	for _, p := range picked {
		if p != nil {
			d.fetched |= p.flags
		}
	}
	return picked
}
