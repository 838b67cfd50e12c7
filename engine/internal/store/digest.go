package store

import (
	"crypto/sha1"
	"encoding/binary"
	"slices"
	"strconv"
)

// Digest is a hash of data, equal to the one that Redis's DEBUG DIGEST gives,
// so that a node can be compared with a real server.
type Digest [sha1.Size]byte

// add takes in data whose order does not matter.
func (d *Digest) add(data []byte) {
	for i, b := range sha1.Sum(data) {
		d[i] ^= b
	}
}

// chain takes in data whose order matters.
func (d *Digest) chain(data []byte) {
	d.add(data)
	*d = sha1.Sum(d[:])
}

func (d *Digest) chainNumber(n int) { d.chain(binary.BigEndian.AppendUint32(nil, uint32(n))) }

func (d *Digest) addPair(first, second string) {
	var pair Digest
	pair.chain([]byte(first))
	pair.chain([]byte(second))
	d.add(pair[:])
}

// AddValue takes in a value and its type, and whether it expires.
func (d *Digest) AddValue(value Value, expires bool, scoreText func(float64) string) {
	d.chainNumber(slices.Index([]string{"string", "list", "set", "zset", "hash", "module", "stream"}, value.Type()))
	switch v := value.(type) {
	case String:
		d.chain(v.Bytes())
	case *List:
		for i := range v.Len() {
			d.chain([]byte(v.At(i)))
		}
	case *Set:
		for member := range v.all() {
			d.add([]byte(member))
		}
	case *SortedSet:
		for name, score := range v.all() {
			d.addPair(name, scoreText(score))
		}
	case *Hash:
		for field, text := range v.all() {
			d.addPair(field, text)
		}
	case *Stream:
		// Redis leaves the groups out.
		for e := range v.Range(StreamID{}, MaxStreamID) {
			d.chain(strconv.AppendUint(append(strconv.AppendUint(nil, e.ID.Ms, 10), '.'), e.ID.Seq, 10))
			for _, text := range e.AppendPairs(nil) {
				d.chain([]byte(text))
			}
		}
	}
	if expires {
		d.add([]byte("!!expire!!"))
	}
}

// AddDB takes in a database. Call it in order of index.
func (d *Digest) AddDB(index int, db *DB, scoreText func(float64) string) {
	d.chainNumber(index)
	for key, item := range db.All() {
		var one Digest
		one.chain([]byte(key))
		one.AddValue(item.Value, item.inDeadlines != 0, scoreText)
		d.add(one[:])
	}
}
