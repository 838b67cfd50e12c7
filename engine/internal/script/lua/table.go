package lua

import (
	"math"
	"math/bits"
)

// Table is laid out as in Lua 5.1, because scripts see the layout: it decides the
// order of pairs, and so of cjson's keys, and which border # finds among holes.
//
// Keys 1 to len(array) live in array. The others live in nodes, where each is
// reached by following links from its home, the node that its hash selects.
type Table struct {
	identity
	state *State
	array []Value
	nodes []node
	// unseen is how many nodes the search for a free one, which runs downwards, has yet to pass.
	unseen int
	Meta   *Table
	// ReadOnly is Redis's addition.
	ReadOnly bool
}

// node keeps its key when its value becomes nil, so that a traversal can go on.
type node struct {
	key, value Value
	// link is the index of the next node, plus one.
	link int
}

// ErrReadOnly is the message for a write to a read-only table.
const ErrReadOnly = "Attempt to modify a readonly table"

// NewTable returns an empty table.
func (l *State) NewTable() *Table { return &Table{identity: l.newIdentity(), state: l} }

func (t *Table) home(key Value) int {
	mask := uint32(len(t.nodes) - 1)
	switch key := key.(type) {
	case string:
		t.state.Work(len(key) / 16)
		hash := uint32(len(key))
		for i := len(key) - 1; i >= 0; i-- {
			hash ^= hash<<5 + hash>>2 + uint32(key[i])
		}
		return int(hash & mask)
	case float64:
		if pattern := math.Float64bits(key); key != 0 {
			return int((uint32(pattern) + uint32(pattern>>32)) % (mask | 1))
		}
	case bool:
		if key {
			return int(1 & mask)
		}
	case object:
		return int(key.serial() % (mask | 1))
	}
	return 0
}

// listIndex is the key as a positive integer, or zero.
func listIndex(key Value) int {
	if f, _ := key.(float64); f >= 1 && f <= math.MaxInt32 && f == float64(int(f)) {
		return int(f)
	}
	return 0
}

// locate gives a key's place, counting through array and then nodes, or -1.
func (t *Table) locate(key Value) int {
	if i := listIndex(key); i > 0 && i <= len(t.array) {
		return i - 1
	}
	if len(t.nodes) == 0 || key == nil {
		return -1
	}
	for i := t.home(key); i >= 0; i = t.nodes[i].link - 1 {
		if t.state.rawEqual(t.nodes[i].key, key) {
			return len(t.array) + i
		}
		t.state.Work(1)
	}
	return -1
}

func (t *Table) at(place int) *Value {
	if place < len(t.array) {
		return &t.array[place]
	}
	return &t.nodes[place-len(t.array)].value
}

// Get is rawget.
func (t *Table) Get(key Value) Value {
	if place := t.locate(key); place >= 0 {
		return *t.at(place)
	}
	return nil
}

// Item is Get for an integer.
func (t *Table) Item(i int) Value {
	if i > 0 && i <= len(t.array) {
		return t.array[i-1]
	}
	return t.Get(float64(i))
}

// Set is rawset.
func (t *Table) Set(key, value Value) {
	if t.ReadOnly {
		t.state.fault(ErrReadOnly)
	}
	*t.slot(key) = value
}

// SetItem is Set for an integer.
func (t *Table) SetItem(i int, value Value) { t.Set(float64(i), value) }

// slot returns where a key's value is kept, making room if need be.
func (t *Table) slot(key Value) *Value {
	if place := t.locate(key); place >= 0 {
		return t.at(place)
	}
	if f, _ := key.(float64); math.IsNaN(f) {
		t.state.fault("table index is NaN")
	} else if key == nil {
		t.state.fault("table index is nil")
	}
	if len(t.nodes) > 0 {
		if n := t.claim(t.home(key)); n != nil {
			n.key = key
			return &n.value
		}
	}
	t.rebalance(key)
	return t.slot(key)
}

// claim finds a node for a new key with the given home, unless all are taken.
func (t *Table) claim(home int) *node {
	occupant := &t.nodes[home]
	if occupant.value == nil {
		return occupant
	}
	for t.unseen > 0 && t.nodes[t.unseen-1].key != nil {
		t.unseen--
	}
	if t.unseen == 0 {
		return nil
	}
	t.unseen--
	free, before := &t.nodes[t.unseen], t.home(occupant.key)
	if before == home {
		free.link, occupant.link = occupant.link, t.unseen+1
		return free
	}
	// The occupant is a guest from another chain, and moves out.
	for t.nodes[before].link != home+1 {
		t.state.Work(1)
		before = t.nodes[before].link - 1
	}
	t.nodes[before].link = t.unseen + 1
	*free, *occupant = *occupant, node{}
	return occupant
}

// rebalance makes room for one more key. The array gets the largest power of
// two that would be more than half full.
func (t *Table) rebalance(newKey Value) {
	var byMagnitude [33]int
	total := 0
	count := func(index int) {
		if total++; index > 0 {
			byMagnitude[bits.Len(uint(index-1))]++
		}
	}
	t.state.Work(len(t.array)/valuesPerStep + len(t.nodes))
	count(listIndex(newKey))
	for i, value := range t.array {
		if value != nil {
			count(i + 1)
		}
	}
	for _, n := range t.nodes {
		if n.value != nil {
			count(listIndex(n.key))
		}
	}
	size, listed, below := 0, 0, 0
	for magnitude, keys := range byMagnitude {
		if below += keys; keys > 0 && below > 1<<magnitude/2 {
			size, listed = 1<<magnitude, below
		}
	}
	t.resize(size, total-listed)
}

func (t *Table) resize(items, entries int) {
	array, nodes := t.array, t.nodes
	if entries > 0 {
		entries = 1 << bits.Len(uint(entries-1))
	}
	if items != len(array) {
		t.state.Allocate(items * valueBytes)
		t.array = make([]Value, items)
		copy(t.array, array)
	}
	t.state.Allocate(entries * nodeBytes)
	t.nodes, t.unseen = make([]node, entries), entries
	for i := items; i < len(array); i++ {
		if array[i] != nil {
			*t.slot(float64(i + 1)) = array[i]
		}
	}
	for i := len(nodes) - 1; i >= 0; i-- {
		if nodes[i].value != nil {
			*t.slot(nodes[i].key) = nodes[i].value
		}
	}
}
