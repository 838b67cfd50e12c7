// Package hll is Redis's HyperLogLog, byte for byte: a string of a header and
// 16,384 registers, which are either packed (dense) or run-length coded (sparse).
package hll

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

const (
	indexBits    = 14
	registers    = 1 << indexBits
	registerBits = 6
	registerMask = 1<<registerBits - 1

	// The header is the magic, the form, three spare bytes and the cached count.
	magic       = "HYLL"
	formAt      = 4
	countAt     = 8
	headerBytes = 16
	// stale is the count's top bit, in the header's last byte.
	stale = 0x80

	dense, sparse = 0, 1
	// DenseBytes is the length of a dense sketch.
	DenseBytes = headerBytes + registers*registerBits/8
)

const (
	errNotSketch = resp.Error("WRONGTYPE Key is not a valid HyperLogLog string value.")
	errCorrupt   = resp.Error("INVALIDOBJ Corrupted HLL object detected")
)

// Sketch is a HyperLogLog whose header is sound. Like append, a method that
// returns one may have changed the old one.
type Sketch []byte

// Registers is a sketch unpacked.
type Registers [registers]uint8

// New returns an empty sketch.
func New() Sketch {
	s := make(Sketch, headerBytes, headerBytes+2)
	copy(s, magic)
	s[formAt] = sparse
	return appendRun(s, run{length: registers})
}

// Open checks the header of a string, which anyone may have written.
func Open(text []byte) (Sketch, error) {
	if len(text) < headerBytes || string(text[:formAt]) != magic || text[formAt] > sparse || text[formAt] == dense && len(text) != DenseBytes {
		return nil, errNotSketch
	}
	return text, nil
}

// Check must pass before the registers are read or set: sparse runs have to cover each exactly once.
func (s Sketch) Check() error {
	if s.IsDense() {
		return nil
	}
	covered := 0
	for at := headerBytes; at < len(s) && covered <= registers; {
		r, size := s.runAt(at)
		covered, at = covered+r.length, at+size
	}
	if covered != registers {
		return errCorrupt
	}
	return nil
}

// IsDense reports which form it has.
func (s Sketch) IsDense() bool { return s[formAt] == dense }

// Cached returns the count, unless the sketch has changed since it was cached.
func (s Sketch) Cached() (count int64, fresh bool) {
	return int64(binary.LittleEndian.Uint64(s[countAt:])), s[headerBytes-1]&stale == 0
}

// Cache stores the count.
func (s Sketch) Cache(count int64) { binary.LittleEndian.PutUint64(s[countAt:], uint64(count)) }

// Outdate marks the cached count as stale.
func (s Sketch) Outdate() { s[headerBytes-1] |= stale }

// Uncounted returns a copy without the cached count, which a mere read changes.
func (s Sketch) Uncounted() Sketch {
	s = bytes.Clone(s)
	s.Cache(0)
	return s
}

// Add reports whether an element raised a register. The low bits of its hash
// choose one, which keeps the longest run of zeros seen in the rest.
func (s Sketch) Add(element []byte, sparseBytes int64) (Sketch, bool) {
	hash := murmur(element)
	return s.Raise(int(hash%registers), uint8(bits.TrailingZeros64(hash>>indexBits|1<<rankBits)+1), sparseBytes)
}

// Raise sets a register unless it is as high already. A sparse sketch turns
// dense when it would grow past sparseBytes, or cannot hold the value.
func (s Sketch) Raise(index int, value uint8, sparseBytes int64) (_ Sketch, raised bool) {
	if !s.IsDense() {
		if edited, raised, fits := s.raiseSparse(index, value, sparseBytes); fits {
			return edited, raised
		}
		s = s.Dense()
	}
	old := s.packed(index)
	if value > old {
		s.flip(index, old^value)
	}
	return s, value > old
}

// Dense returns it in the dense form.
func (s Sketch) Dense() Sketch {
	if s.IsDense() {
		return s
	}
	var all Registers
	all.Merge(s)
	d := make(Sketch, DenseBytes)
	copy(d, s[:headerBytes])
	d[formAt] = dense
	for index, value := range all {
		d.flip(index, value)
	}
	return d
}

// Merge raises each register to the sketch's.
func (all *Registers) Merge(s Sketch) {
	if s.IsDense() {
		for index := range all {
			all[index] = max(all[index], s.packed(index))
		}
		return
	}
	for at, first := headerBytes, 0; at < len(s); {
		r, size := s.runAt(at)
		for index := first; r.value > 0 && index < first+r.length; index++ {
			all[index] = max(all[index], r.value)
		}
		at, first = at+size, first+r.length
	}
}

// place finds a dense register, whose low bits come first. The last one ends within its byte.
func place(index int) (low, high, shift int) {
	low = headerBytes + index*registerBits/8
	return low, min(low+1, DenseBytes-1), index * registerBits % 8
}

func (s Sketch) packed(index int) uint8 {
	low, high, shift := place(index)
	return (s[low]>>shift | s[high]<<(8-shift)) & registerMask
}

func (s Sketch) flip(index int, mask uint8) {
	low, high, shift := place(index)
	s[low] ^= mask << shift
	s[high] ^= mask >> (8 - shift)
}

// murmur is Austin Appleby's MurmurHash64A, with Redis's seed.
func murmur(data []byte) uint64 {
	const seed, factor, shift = 0xadc83b19, 0xc6a4a7935bd1e995, 47
	hash := seed ^ uint64(len(data))*factor
	for ; len(data) >= 8; data = data[8:] {
		word := binary.LittleEndian.Uint64(data) * factor
		hash = (hash ^ (word^word>>shift)*factor) * factor
	}
	if len(data) > 0 {
		var tail [8]byte
		copy(tail[:], data)
		hash = (hash ^ binary.LittleEndian.Uint64(tail[:])) * factor
	}
	hash = (hash ^ hash>>shift) * factor
	return hash ^ hash>>shift
}
