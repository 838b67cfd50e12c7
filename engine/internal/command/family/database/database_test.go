package database

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
	"github.com/slotscope/slotscope/engine/internal/command/family/list"
)

func TestFlushingAndSwappingReachTheRightDatabases(t *testing.T) {
	datatest.Play(t, `
		RPUSH l x -> 1 => same
		SWAPDB 0 2 -> ERR DB index is out of range
		SWAPDB 0 1 -> OK => same
		DBSIZE -> 0
		FLUSHDB -> OK => same
		SWAPDB 0 1 -> OK => same
		DBSIZE -> 1
		FLUSHALL -> OK => same
		DBSIZE -> 0
	`, Family(), list.Family())
}
