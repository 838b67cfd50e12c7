package server_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// Each benchmark measures ours and Redis in turn, and reports both and their ratio.

var unhurried = []string{"--cluster-enabled", "yes"}

func report(b *testing.B, unit string, ours, redis float64) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ours, unit+":ours")
	b.ReportMetric(redis, unit+":redis")
	b.ReportMetric(ours/redis, "ours/redis")
}

func loneMaster(b *testing.B, start kind) *testenv.Server {
	s := start(b, unhurried...)
	must(b, s, "CLUSTER", "ADDSLOTSRANGE", "0", "16383")
	await(b, s, "cluster_state:ok", "CLUSTER", "INFO")
	return s
}

// load writes keys and values of 16 bytes. A node takes those of its own slots.
func load(b *testing.B, keys int, servers ...*testenv.Server) {
	const batch = 1000
	for _, s := range servers {
		c := testenv.Dial(b, s.Addr)
		for first := 0; first < keys; first += batch {
			var out []byte
			for i := range batch {
				number := strconv.Itoa(100_000_000_000 + first + i)
				out = resp.AppendCommand(out, "SET", "key:"+number, "val:"+number)
			}
			_, _ = c.Write(out)
			for range batch {
				c.Receive()
			}
		}
	}
}

// compareRates runs redis-benchmark five times against each server, and reports the medians.
func compareRates(b *testing.B, servers []*testenv.Server, args ...string) {
	var rates [2][]float64
	for round := range 10 {
		out := tool(b, "redis-benchmark", append([]string{"-p", port(servers[round%2]), "-r", "100000", "--csv"}, args...)...)
		rate, err := strconv.ParseFloat(strings.Split(out[strings.LastIndex(out, "ET\""):], `"`)[2], 64)
		if err != nil {
			b.Fatal(out)
		}
		rates[round%2] = append(rates[round%2], rate)
		slices.Sort(rates[round%2])
	}
	report(b, "requests/s", rates[0][2], rates[1][2])
}

func BenchmarkThroughputBesideRedis(b *testing.B) {
	servers := []*testenv.Server{loneMaster(b, ours), loneMaster(b, theirs)}
	for _, command := range []string{"set", "get"} {
		b.Run(command+"/pipeline1", func(b *testing.B) { compareRates(b, servers, "-t", command, "-n", "100000") })
		b.Run(command+"/pipeline16", func(b *testing.B) { compareRates(b, servers, "-t", command, "-n", "1000000", "-P", "16") })
	}
	// The others have redis-benchmark's 50 clients.
	b.Run("set/500clients", func(b *testing.B) { compareRates(b, servers, "-t", "set", "-n", "100000", "-c", "500") })
}

func BenchmarkMemoryBesideRedis(b *testing.B) {
	for _, keys := range []int{100_000, 1_000_000} {
		b.Run(strconv.Itoa(keys), func(b *testing.B) {
			perKey := func(start kind, who string) float64 {
				s := loneMaster(b, start)
				defer s.Kill()
				resident := func() float64 {
					// Redis samples it ten times a second.
					time.Sleep(300 * time.Millisecond)
					bytes, _ := strconv.ParseFloat(resp.InfoFields(must(b, s, "INFO", "memory").Str)["used_memory_rss"], 64)
					return bytes
				}
				empty, began := resident(), time.Now()
				load(b, keys, s)
				b.ReportMetric(float64(time.Since(began).Nanoseconds())/float64(keys), "ns/key:"+who)
				return (resident() - empty) / float64(keys)
			}
			report(b, "B/key", perKey(ours, "ours"), perKey(theirs, "redis"))
		})
	}
}

func BenchmarkReshardBesideRedis(b *testing.B) {
	seconds := func(start kind, reshard func(c *admin.Cluster, seed, to string)) float64 {
		nodes, addrs := startAll(b, unhurried, start, start, start)
		c, _ := admin.Open(admin.Access{Address: addrs[0]})
		if _, err := c.Create(b.Context(), addrs[1:], 0); err != nil {
			b.Fatal(err)
		}
		load(b, 1_000_000, nodes...)
		began := time.Now()
		reshard(c, addrs[0], must(b, nodes[2], "CLUSTER", "MYID").Str)
		if got := slotsAt(b, nodes[2], nodes[2].Addr); got < 5461+4095 {
			b.Fatalf("the target has %d slots", got)
		}
		return time.Since(began).Seconds()
	}
	report(b, "s", seconds(ours, func(c *admin.Cluster, _, to string) {
		if _, err := c.Reshard(b.Context(), admin.Move{To: to, Count: 4096}); err != nil {
			b.Fatal(err)
		}
	}), seconds(theirs, func(_ *admin.Cluster, seed, to string) {
		tool(b, "redis-cli", "--cluster", "reshard", seed, "--cluster-from", "all", "--cluster-to", to, "--cluster-slots", "4096", "--cluster-yes")
	}))
}
