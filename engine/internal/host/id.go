package host

import "math/rand/v2"

// IDLength is the length of a node id, run id or replication id.
const IDLength = 40

// NewID draws a node id, run id or replication id.
func NewID(random *rand.Rand) string {
	const digits = "0123456789abcdef"
	var id [IDLength]byte
	for i := range id {
		id[i] = digits[random.IntN(len(digits))]
	}
	return string(id[:])
}
