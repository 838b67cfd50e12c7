//go:build !js

package clustertest_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/clustertest"
)

func TestAPartitionedMasterIsReplacedAndRejoins(t *testing.T) {
	t.Parallel()
	cluster := clustertest.Start(t, clustertest.Password("a b"))
	cluster.Do("SET b 1")
	cluster.HalfMove("b", "n2")()
	cluster.WaitUntil("healthy and synced and key b on n2")
	cluster.Partition("n1")
	cluster.WaitUntil("n4 role master and n1 state fail")
	cluster.Heal()
	cluster.Restart("n2")
	cluster.WaitUntil("n1 follows n4 and healthy and key b exists")
}

func BenchmarkStart(b *testing.B) {
	for b.Loop() {
		t := new(exampleT)
		clustertest.Start(t)
		t.end()
	}
}
