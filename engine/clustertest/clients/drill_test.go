package clients

import (
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/slotscope/slotscope/engine/clustertest"
	"github.com/slotscope/slotscope/engine/lab"
)

// A client gets away from a frozen master only by a timeout, and then a new map.
// These are the options that docs/drills.md gives.
func TestRealClientsPassEveryDrill(t *testing.T) {
	t.Parallel()
	for name, start := range map[string]application{
		"go-redis": func(t *testing.T, addrs []string) func(string) bool {
			return throughGoRedis(t, redis.NewClusterClient(&redis.ClusterOptions{Addrs: addrs, ReadTimeout: time.Second, ClusterStateReloadInterval: 2 * time.Second}))
		},
		"ioredis": func(t *testing.T, addrs []string) func(string) bool {
			return ioredis(t, append(addrs, `{"redisOptions": {"socketTimeout": 1000}}`))
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario, _ := lab.Parse([]byte("cluster node-timeout=2s"))
			cluster, err := lab.OpenLocal(scenario, lab.Options{}, lab.LocalOptions{})
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(cluster.Close)
			err = cluster.Finish(t.Context())
			driller, refused := cluster.Driller(time.Minute)
			if err := errors.Join(err, refused); err != nil {
				t.Fatal(err)
			}
			write, done := start(t, cluster.Addrs()), make(chan struct{})
			t.Cleanup(func() { <-done })
			go func() {
				defer close(done)
				for i := 0; t.Context().Err() == nil; i++ {
					write("k" + strconv.Itoa(i%50))
					time.Sleep(15 * time.Millisecond)
				}
			}()
			for _, drill := range lab.Drills() {
				findings, err := driller.Play(t.Context(), drill)
				if err != nil || len(findings) == 0 {
					t.Fatalf("%s finds %v: %v", drill.Name, findings, err)
				}
				for _, f := range append(findings, driller.Summary()...) {
					if t.Log(drill.Name, f.Text); f.Level == "fault" || f.Level == "unjudged" {
						t.Errorf("%s: %+v", drill.Name, f)
					}
				}
			}
		})
	}
}

// This is the recipe of docs/local-cluster.md.
func TestSurvivesAFailover(t *testing.T) {
	cluster := clustertest.Start(t) // free ports; stops with the test
	client := redis.NewClusterClient(&redis.ClusterOptions{Addrs: cluster.Addrs()})
	defer func() { _ = client.Close() }()

	client.Set(t.Context(), "user:1", "ada", 0)
	cluster.Failover(cluster.Owner("user:1"))
	if got := client.Get(t.Context(), "user:1").Val(); got != "ada" {
		t.Errorf("after the failover it is %q", got)
	}
}
