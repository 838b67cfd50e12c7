package list

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestRemovalCountsFromEitherEnd(t *testing.T) {
	datatest.Play(t, `
		RPUSH l x a x b x c x -> 7 => same
		LREM l 2 x -> 2 => same
		LREM l -1 x -> 1 => same
		LREM l 0 none -> 0
		LRANGE l 0 -1 -> a b x c
	`, Family())
}

func TestABlockedPopIsPropagatedAsAPlainOne(t *testing.T) {
	datatest.Play(t, `
		BLMOVE from to LEFT RIGHT 0 -> (blocked)
		serve from -> (blocked)
		RPUSH from x -> 1 => same
		serve from -> x => LMOVE from to LEFT RIGHT
		BRPOP from to 0 -> to x => RPOP to
	`, Family())
}
