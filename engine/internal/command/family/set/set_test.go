package set

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestCombinationsAreRightHoweverTheyAreWorkedOut(t *testing.T) {
	datatest.Play(t, `
		SADD a 1 2 3 4 5 6 -> 6 => same
		SADD b 2 -> 1 => same
		SDIFF a b -> 1 3 4 5 6
		SDIFF a none none b none -> 1 3 4 5 6
		SINTERCARD 2 a a LIMIT 4 -> 4
		SINTERCARD 2 a a LIMIT 0 -> 6
		SINTERCARD 2 a b LIMIT 4 -> 1
	`, Family())
}

func TestARandomPopIsPropagatedByName(t *testing.T) {
	datatest.Play(t, `
		SADD s x -> 1 => same
		SPOP s -> x => SREM s x
		SPOP s -> (nil)
	`, Family())
}
