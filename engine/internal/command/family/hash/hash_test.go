package hash

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestASmallHashKeepsItsOrder(t *testing.T) {
	datatest.Play(t, `
		HSET h c 1 a 2 b 3 -> 3 => same
		HDEL h c none -> 1 => same
		HDEL h c -> 0
		HINCRBYFLOAT h a 0.5 -> 2.5 => HSET h a 2.5
		HINCRBY h a 1 -> ERR hash value is not an integer
		HSCAN h 0 COUNT 1 -> 0 a 2.5 b 3
	`, Family())
}
