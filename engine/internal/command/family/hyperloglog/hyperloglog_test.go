package hyperloglog

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestOnlyChangesArePropagatedAndAFreshCountIsOne(t *testing.T) {
	datatest.Play(t, `
		PFADD p a b c -> 1 => same
		PFADD p a -> 0
		PFCOUNT p -> 3 => same
		PFCOUNT p -> 3
		PFADD q c d -> 1 => same
		PFCOUNT p q none -> 4
		PFMERGE p q -> OK => same
		PFCOUNT p -> 4 => same
	`, Family())
}
