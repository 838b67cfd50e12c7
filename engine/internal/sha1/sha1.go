// Package sha1 names scripts and digests data as Redis does. It guards nothing,
// and crypto/sha1 would bring its whole module into the page's download.
package sha1

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Size is the length of a sum.
const Size = 20

const blockSize = 64

// Sum follows FIPS 180-4.
func Sum(data []byte) (sum [Size]byte) {
	state := [5]uint32{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0}
	whole := len(data) - len(data)%blockSize
	tail := append(slices.Clone(data[whole:]), 0x80)
	for (len(tail)+8)%blockSize != 0 {
		tail = append(tail, 0)
	}
	for _, part := range [][]byte{data[:whole], binary.BigEndian.AppendUint64(tail, uint64(len(data))*8)} {
		for block := range slices.Chunk(part, blockSize) {
			absorb(&state, block)
		}
	}
	for i, word := range state {
		binary.BigEndian.PutUint32(sum[4*i:], word)
	}
	return sum
}

func absorb(state *[5]uint32, block []byte) {
	var words [80]uint32
	a, b, c, d, e := state[0], state[1], state[2], state[3], state[4]
	for i := range words {
		if i < 16 {
			words[i] = binary.BigEndian.Uint32(block[4*i:])
		} else {
			words[i] = bits.RotateLeft32(words[i-3]^words[i-8]^words[i-14]^words[i-16], 1)
		}
		var mixed uint32
		switch i / 20 {
		case 0:
			mixed = (b&c | ^b&d) + 0x5a827999
		case 1:
			mixed = (b ^ c ^ d) + 0x6ed9eba1
		case 2:
			mixed = (b&c | b&d | c&d) + 0x8f1bbcdc
		default:
			mixed = (b ^ c ^ d) + 0xca62c1d6
		}
		a, b, c, d, e = bits.RotateLeft32(a, 5)+mixed+e+words[i], a, bits.RotateLeft32(b, 30), c, d
	}
	for i, word := range [...]uint32{a, b, c, d, e} {
		state[i] += word
	}
}
