// Package clients tests real client libraries. It is a module of its own, so that
// importing clustertest never raises the version of the client that is under test.
package clients

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/rueidis"

	"github.com/slotscope/slotscope/engine/clustertest"
	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/lab"
)

// application starts a client with its default options. The function that it
// returns writes one key, reads it back, and reports whether both went well.
type application func(t *testing.T, addrs []string) (write func(key string) bool)

func goRedis(t *testing.T, addrs []string) func(string) bool {
	return throughGoRedis(t, redis.NewClusterClient(&redis.ClusterOptions{Addrs: addrs}))
}

func throughGoRedis(t *testing.T, client redis.UniversalClient) func(string) bool {
	t.Cleanup(func() { _ = client.Close() })
	return func(key string) bool {
		return client.Set(t.Context(), key, key, 0).Err() == nil && client.Get(t.Context(), key).Val() == key
	}
}

func rueidisClient(t *testing.T, addrs []string) func(string) bool {
	client, err := rueidis.NewClient(rueidis.ClientOption{InitAddress: addrs})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return func(key string) bool {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		if client.Do(ctx, client.B().Set().Key(key).Value(key).Build()).Error() != nil {
			return false
		}
		value, _ := client.DoCache(ctx, client.B().Get().Key(key).Cache(), time.Minute).ToString()
		return value == key
	}
}

// script talks to a program that reads a key a line, and answers "ok" or not.
func script(t *testing.T, program string, args ...string) func(string) bool {
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = t.Output()
	in, _ := command.StdinPipe()
	out, _ := command.StdoutPipe()
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = command.Wait() })
	answers := bufio.NewReader(out)
	return func(key string) bool {
		_, _ = io.WriteString(in, key+"\n")
		answer, _ := answers.ReadString('\n')
		return answer == "ok\n"
	}
}

func redisPy(mode string) application {
	return func(t *testing.T, addrs []string) func(string) bool {
		for _, python := range []string{"python3", "/usr/bin/python3"} {
			if exec.Command(python, "-c", "import redis").Run() == nil {
				return script(t, python, append([]string{"testdata/redis_py.py", mode}, addrs...)...)
			}
		}
		testenv.Missing(t, "python3-redis")
		return nil
	}
}

func ioredis(t *testing.T, addrs []string) func(string) bool { return nodeScript(t, "ioredis", addrs) }

// nodeScript runs the program in testdata that is named after an npm package, and tells it where that is.
func nodeScript(t *testing.T, name string, addrs []string) func(string) bool {
	module, _ := filepath.Abs("../../../web/node_modules/" + name)
	if _, err := os.Stat(module); err != nil {
		testenv.Missing(t, name+" (npm ci, in web)")
	}
	return script(t, testenv.Program(t, "node"), append([]string{"testdata/" + name + ".cjs", module}, addrs...)...)
}

// load keeps an application writing new keys.
type load struct {
	sync.Mutex
	acked    []string
	failures int
	// streak counts the successes since the last failure.
	streak int
}

func startLoad(t *testing.T, write func(string) bool) *load {
	l, done := new(load), make(chan struct{})
	go func() {
		defer close(done)
		for i := 0; t.Context().Err() == nil; i++ {
			key := "k" + strconv.Itoa(i)
			ok := write(key)
			l.Lock()
			if l.streak++; ok {
				l.acked = append(l.acked, key)
			} else {
				l.failures, l.streak = l.failures+1, 0
			}
			l.Unlock()
			time.Sleep(time.Millisecond)
		}
	}()
	t.Cleanup(func() { <-done })
	return l
}

// awaitStreak waits for enough successes in a row to have touched every shard.
func (l *load) awaitStreak(t *testing.T) (acked []string, failures int) {
	t.Helper()
	return l.awaitSuccesses(t, 60)
}

func (l *load) awaitSuccesses(t *testing.T, inARow int) (acked []string, failures int) {
	t.Helper()
	l.Lock()
	l.streak = 0
	l.Unlock()
	testenv.Eventually(t, func() error {
		l.Lock()
		defer l.Unlock()
		if acked, failures = l.acked, l.failures; l.streak < inARow {
			return fmt.Errorf("%d writes succeeded and %d failed", len(acked), failures)
		}
		return nil
	})
	return acked, failures
}

func TestRealClientsRideOutReshardAndFailover(t *testing.T) {
	for name, start := range map[string]application{"go-redis": goRedis, "rueidis": rueidisClient, "redis-py": redisPy("cluster"), "ioredis": ioredis} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cluster := clustertest.Start(t, clustertest.NodeTimeout(2*time.Second))
			l := startLoad(t, start(t, cluster.Addrs()))
			l.awaitStreak(t)
			cluster.Do("reshard 3000 from n1 to n2")
			cluster.Do("reshard 300 from n2 to n3 pace=1ms")
			if _, failures := l.awaitStreak(t); failures > 0 {
				t.Errorf("%d requests failed in a reshard", failures)
			}
			cluster.Failover("n2")
			acked, _ := l.awaitStreak(t)
			for _, key := range acked {
				if got := cluster.Do("GET " + key); got != strconv.Quote(key) {
					t.Fatalf("the acknowledged %s is %s", key, got)
				}
			}
			// Not n3, which now has slot 0: redis-py 4.3.4 never recovers from the
			// loss of the first node in its list, on real Redis either.
			cluster.Kill("n1")
			cluster.WaitUntil("n4 role master and state ok")
			l.awaitStreak(t)
		})
	}
}

func TestSentinelClientsRideOutAFailover(t *testing.T) {
	for name, start := range map[string]application{"redis-py": redisPy("sentinel"), "go-redis": func(t *testing.T, addrs []string) func(string) bool {
		return throughGoRedis(t, redis.NewFailoverClient(&redis.FailoverOptions{MasterName: "mymaster", SentinelAddrs: addrs}))
	}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario, _ := lab.Parse([]byte("sentinel down-after=1s failover-timeout=3s"))
			group, err := lab.OpenLocal(scenario, lab.Options{}, lab.LocalOptions{})
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(group.Close)
			if err := group.Finish(t.Context()); err != nil {
				t.Fatal(err)
			}
			var sentinels []string
			for _, n := range group.View("").Nodes {
				if n.Role == lab.Sentinel {
					sentinels = append(sentinels, n.Addr)
				}
			}
			l := startLoad(t, start(t, sentinels))
			l.awaitStreak(t)
			if err := group.Submit("kill n1"); err != nil {
				t.Fatal(err)
			}
			l.awaitStreak(t)
			if summary := group.View("").Summary; strings.HasPrefix(summary, "no writes") {
				t.Error(summary)
			}
		})
	}
}
