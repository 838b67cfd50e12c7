package clients

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/slotscope/slotscope/engine/clustertest"
	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/slot"
)

// tossAround moves the slot of a key that starts on n2 to n1, fails n1 over, and
// then kills its successor. It calls recovered after each.
func tossAround(t *testing.T, cluster *clustertest.Cluster, key string, recovered func()) {
	t.Helper()
	ownedBy := func(want string) {
		t.Helper()
		if recovered(); cluster.Owner(key) != want {
			t.Fatalf("%s is on %s, want %s", key, cluster.Owner(key), want)
		}
	}
	ownedBy("n2")
	cluster.Do(fmt.Sprintf("reshard slots %d to n1", slot.Of(key)))
	ownedBy("n1")
	cluster.Failover("n1")
	ownedBy("n4")
	cluster.WaitUntil("n1 link up and synced")
	cluster.Kill("n4")
	cluster.WaitUntil("n1 role master and state ok")
	ownedBy("n1")
}

func TestBullMQRunsADelayedJobAndAFlowThroughReshardAndFailover(t *testing.T) {
	t.Parallel()
	cluster := clustertest.Start(t, clustertest.NodeTimeout(2*time.Second))
	l := startLoad(t, nodeScript(t, "bullmq", cluster.Addrs()))
	tossAround(t, cluster, "{jobs}", func() { l.awaitSuccesses(t, 2) })
}

// consume takes entries for one consumer of a group, reports each, and acknowledges it.
func consume(ctx context.Context, client *redis.ClusterClient, consumer string, report func(id string)) {
	// After an error the consumer starts with what it was given and has not acknowledged.
	for from := ">"; ctx.Err() == nil; {
		streams, err := client.XReadGroup(ctx, &redis.XReadGroupArgs{Group: "g", Consumer: consumer, Streams: []string{"jobs", from}, Block: time.Second}).Result()
		for _, stream := range streams {
			for _, entry := range stream.Messages {
				if report(entry.ID); err == nil {
					err = client.XAck(ctx, "jobs", "g", entry.ID).Err()
				}
			}
		}
		if from = ">"; err != nil {
			from = "0"
			time.Sleep(10 * time.Millisecond)
		}
	}
}

func TestAConsumerGroupKeepsItsPlaceThroughReshardAndFailover(t *testing.T) {
	t.Parallel()
	ctx, cluster := t.Context(), clustertest.Start(t, clustertest.NodeTimeout(2*time.Second))
	// With all its keys on a dead node, go-redis hears no MOVED, and by default keeps its map for a minute.
	client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: cluster.Addrs(), ClusterStateReloadInterval: 200 * time.Millisecond})
	cluster.Do("XGROUP CREATE jobs g $ MKSTREAM")
	cluster.Do("XADD jobs 1 abandoned yes")
	cluster.Do("XREADGROUP GROUP g crashed STREAMS jobs >")

	var handled sync.Map
	var consumers sync.WaitGroup
	for _, name := range []string{"alice", "bob"} {
		consumers.Go(func() {
			consume(ctx, client, name, func(id string) {
				if earlier, again := handled.LoadOrStore(id, name); again && earlier != name {
					t.Errorf("both consumers were given %s", id)
				}
			})
		})
	}
	t.Cleanup(func() { _ = client.Close(); consumers.Wait() })
	// Each batch is through, and on the replica, before the next blow, so none may be lost or given to both.
	tossAround(t, cluster, "jobs", func() {
		var ids []string
		testenv.Eventually(t, func() error {
			for len(ids) < 20 {
				id, err := client.XAdd(ctx, &redis.XAddArgs{Stream: "jobs", Values: []string{"n", strconv.Itoa(len(ids))}}).Result()
				if err != nil {
					return err
				}
				ids = append(ids, id)
			}
			waiting := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { _, done := handled.Load(id); return done })
			if pending, err := client.XPending(ctx, "jobs", "g").Result(); err != nil || pending.Count != 1 || len(waiting) > 0 {
				return fmt.Errorf("not handled: %v; pending: %v, %w", waiting, pending, err)
			}
			return nil
		})
	})
	claimed, _, err := client.XAutoClaim(ctx, &redis.XAutoClaimArgs{Stream: "jobs", Group: "g", Consumer: "heir", Start: "0", MinIdle: time.Second}).Result()
	if err != nil || len(claimed) != 1 || claimed[0].Values["abandoned"] != "yes" {
		t.Errorf("claimed %v: %v", claimed, err)
	}
}
