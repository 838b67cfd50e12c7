package text

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestWhatDependsOnTimeOrRoundingIsPropagatedAsItsResult(t *testing.T) {
	datatest.Play(t, `
		SET k v EX 5 -> OK => SET k v PXAT 6000
		SET k w NX -> (nil)
		SET k w GET -> v => SET k w
		GETEX k PXAT 1 -> w => DEL k
		INCRBYFLOAT n 0.1 -> 0.1 => SET n 0.1 KEEPTTL
		INCRBYFLOAT n 0.2 -> 0.3 => SET n 0.3 KEEPTTL
	`, Family())
}

func TestAStringStaysWithinItsLimit(t *testing.T) {
	datatest.Play(t, `
		SETRANGE k 1023 x -> 1024 => same
		APPEND k x -> ERR string exceeds maximum allowed size (proto-max-bulk-len)
		STRLEN k -> 1024
	`, Family())
}
