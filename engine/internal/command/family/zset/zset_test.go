package zset

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestCombinationsAreRightHoweverTheyAreWorkedOut(t *testing.T) {
	datatest.Play(t, `
		ZADD a 3 x 2 y 1 z -> 3 => same
		ZADD b 9 y -> 1 => same
		ZDIFF 2 a b WITHSCORES -> z 1 x 3
		ZDIFF 5 a none none b none WITHSCORES -> z 1 x 3
		ZINTER 2 a b WITHSCORES -> y 11
		ZINTERCARD 2 a a LIMIT 2 -> 2
		ZINTERCARD 2 a a LIMIT 0 -> 3
	`, Family())
}

func TestABlockedPopIsPropagatedAsAPlainOne(t *testing.T) {
	datatest.Play(t, `
		BZPOPMAX z 0 -> (blocked)
		ZADD z 1 low 2 high -> 2 => same
		serve z -> z high 2 => ZPOPMAX z
	`, Family())
}
