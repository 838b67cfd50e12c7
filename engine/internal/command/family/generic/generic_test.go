package generic

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
	"github.com/slotscope/slotscope/engine/internal/command/family/list"
)

func TestAnExpiryIsPropagatedAsATimeAndFollowsItsKey(t *testing.T) {
	datatest.Play(t, `
		RPUSH l x -> 1 => same
		EXPIRE l 5 -> 1 => PEXPIREAT l 6000
		RENAME l m -> OK => same
		PTTL m -> 5000
		EXPIRE m 0 -> 1 => DEL m
		EXISTS l m -> 0
	`, Family(), list.Family())
}

func TestLimitCountsInTheDirectionOfAnUnsortedList(t *testing.T) {
	datatest.Play(t, `
		RPUSH l 3 1 4 5 2 -> 5 => same
		SORT l LIMIT 1 2 -> 2 3
		SORT l BY nosort LIMIT 1 2 -> 1 4
		SORT l BY nosort LIMIT 1 2 DESC -> 5 4
		SORT l BY nosort LIMIT 3 -1 DESC -> 1 3
		SORT l BY nosort LIMIT 4 9 -> 2
	`, Family(), list.Family())
}
