//go:build !js

package admin_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/clustertest"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func TestAnAtomicReshardOnSockets(t *testing.T) {
	t.Parallel()
	cluster := clustertest.Start(t, clustertest.Password("pw"))
	cluster.Do("fill 3000")
	cluster.Do("baseline")
	cluster.Do("traffic on rate=300")
	c, _ := admin.Open(admin.Access{Address: cluster.Addr("n3"), Password: "pw"})
	outcome, err := c.Reshard(t.Context(), admin.Move{To: cluster.Addr("n2"), Count: 5000, Method: "atomic"})
	if err != nil || !strings.Contains(outcome, "5000 slots") {
		t.Fatal(outcome, err)
	}
	cluster.WaitUntil("healthy and n2 slots 10462 and intact and lost-writes 0 and event migration-done count 2")
	if _, err := c.Reshard(t.Context(), admin.Move{To: cluster.Addr("n2"), Count: 1, Method: "quick"}); err == nil || !strings.Contains(err.Error(), "migrate or atomic") {
		t.Errorf("an unknown method gives %v", err)
	}
}

func TestAnAtomicReshardWithRedisAtEitherEndIsRefused(t *testing.T) {
	t.Parallel()
	cluster, redis := clustertest.Start(t, clustertest.Replicas(0)), testenv.Redis(t, "--cluster-enabled", "yes")
	c, _ := admin.Open(admin.Access{Address: cluster.Addr("n1")})
	if _, err := c.AddMaster(t.Context(), redis.Addr.String()); err != nil {
		t.Fatal(err)
	}
	if _, err := c.Reshard(t.Context(), admin.Move{To: redis.Addr.String(), Slots: []string{"0-1"}}); err != nil {
		t.Fatal(err)
	}
	for slot, to := range map[string]string{"0": cluster.Addr("n2"), "9": redis.Addr.String()} {
		_, err := c.Reshard(t.Context(), admin.Move{To: to, Slots: []string{slot}, Method: "atomic"})
		if err == nil || !strings.Contains(err.Error(), redis.Addr.String()+" is not a Slotscope node") {
			t.Errorf("slot %s gives %v", slot, err)
		}
	}
	addr, _ := host.ParseAddr(cluster.Addr("n1"))
	source := testenv.Dial(t, addr)
	source.Must("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE", "9", "9", "NODE", testenv.Dial(t, redis.Addr).Must("CLUSTER", "MYID").Str)
	testenv.Eventually(t, func() error {
		if jobs := source.Must("CLUSTER", "GETSLOTMIGRATIONS").Text(); !strings.Contains(jobs, "is not a Slotscope node") {
			return fmt.Errorf("the jobs are %s", jobs)
		}
		return nil
	})
}
