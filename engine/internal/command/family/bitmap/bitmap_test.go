package bitmap

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestOnlyAChangedBitIsPropagated(t *testing.T) {
	datatest.Play(t, `
		SETBIT b 9 1 -> 0 => same
		SETBIT b 9 1 -> 1
		BITPOS b 1 -> 9
		BITOP NOT n b -> 2 => same
		BITCOUNT n -> 15
		BITFIELD n OVERFLOW FAIL INCRBY u8 0 1 -> (nil)
		BITFIELD n INCRBY u8 0 1 -> 0 => same
	`, Family())
}
