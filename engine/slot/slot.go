// Package slot maps keys to the hash slots of a Redis Cluster.
package slot

import "github.com/sigurn/crc16"

// Count is the number of hash slots. They are numbered from 0 to Count-1.
const Count = 16384

var xmodem = crc16.MakeTable(crc16.CRC16_XMODEM)

// Of returns the slot that holds key.
func Of[K string | []byte](key K) int {
	start, end := hashedPart(key)
	return int(checksum([]byte(key[start:end]))) % Count
}

func checksum(data []byte) uint16 {
	// XMODEM starts at zero and has no final step, so Update is all of it.
	return crc16.Update(0, data, xmodem)
}

// hashedPart finds the hash tag: what lies between the first { and the first
// } after it. Without one, or with an empty one, the whole key is hashed.
func hashedPart[K string | []byte](key K) (start, end int) {
	open := index(key, '{', 0)
	if open < 0 {
		return 0, len(key)
	}
	shut := index(key, '}', open+1)
	if shut <= open+1 {
		return 0, len(key)
	}
	return open + 1, shut
}

func index[K string | []byte](key K, b byte, from int) int {
	for i := from; i < len(key); i++ {
		if key[i] == b {
			return i
		}
	}
	return -1
}
