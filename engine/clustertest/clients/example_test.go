package clients

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/redis/go-redis/v9"

	"github.com/slotscope/slotscope/engine/clustertest"
)

// exampleT stands in for the *testing.T that a real test has.
type exampleT struct{ cleanups []func() }

func (*exampleT) Helper()                           {}
func (*exampleT) Fatalf(format string, args ...any) { log.Panicf(format, args...) }
func (t *exampleT) Cleanup(f func())                { t.cleanups = append(t.cleanups, f) }

func (t *exampleT) end() {
	for _, cleanup := range slices.Backward(t.cleanups) {
		cleanup()
	}
}

func Example() {
	t, ctx := new(exampleT), context.Background()
	defer t.end()

	cluster := clustertest.Start(t)
	client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: cluster.Addrs()})
	defer func() { _ = client.Close() }()

	client.Set(ctx, "user:1", "ada", 0)
	fmt.Println("on", cluster.Owner("user:1"))
	cluster.Failover(cluster.Owner("user:1"))
	fmt.Println("on", cluster.Owner("user:1"), client.Get(ctx, "user:1").Val())
	// Output:
	// on n2
	// on n5 ada
}

func Example_halfMove() {
	t, ctx := new(exampleT), context.Background()
	defer t.end()

	cluster := clustertest.Start(t)
	client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: cluster.Addrs()})
	defer func() { _ = client.Close() }()

	client.MSet(ctx, "{cart}:a", 1, "{cart}:b", 2)
	finish := cluster.HalfMove("{cart}:a", "n2")
	fmt.Println(client.Get(ctx, "{cart}:a").Val())
	fmt.Println(client.MGet(ctx, "{cart}:a", "{cart}:b").Err())
	finish()
	fmt.Println(client.MGet(ctx, "{cart}:a", "{cart}:b").Val())
	// Output:
	// 1
	// TRYAGAIN Multiple keys request during rehashing of slot
	// [1 2]
}
