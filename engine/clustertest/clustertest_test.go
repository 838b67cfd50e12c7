//go:build !js

package clustertest_test

import (
	"testing"
	"time"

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

func TestOutsideClusterMode(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		shape clustertest.Option
		first string
	}{"replication": {clustertest.Replication(), "n1"}, "sentinel": {clustertest.Sentinels(3), "s1"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			group := clustertest.Start(t, c.shape, clustertest.Password("a b"), clustertest.NodeTimeout(5*time.Second))
			if addrs := group.Addrs(); len(addrs) != 3 || addrs[0] != group.Addr(c.first) {
				t.Errorf("a client is given %v", addrs)
			}
			group.Do("SET k kept")
			group.Failover("n1")
			master := group.Owner("k")
			if got := group.Do(master + "> GET k"); master == "n1" || got != `"kept"` || group.Do(master+"> SET k 2") != "OK" {
				t.Errorf("the master is %s, and has %s", master, got)
			}
		})
	}
}

func BenchmarkStart(b *testing.B) {
	for b.Loop() {
		t := new(exampleT)
		clustertest.Start(t)
		t.end()
	}
}
