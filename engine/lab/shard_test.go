package lab_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestANewShardGetsSlotsAndItsOwnReplica(t *testing.T) {
	for _, scenario := range []string{
		"cluster\nadd shard\nexpect n7 slots 4096\nexpect n8 follows n7\nexpect nodes 8",
		// n1 has no replica either, and must not get the new one.
		"cluster\nremove n4\nadd shard\nexpect n8 follows n7\nexpect nodes 7",
		"cluster replicas=0\nadd shard\nexpect n4 slots 4096\nexpect nodes 4",
	} {
		play(t, scenario, lab.Options{})
	}
}
