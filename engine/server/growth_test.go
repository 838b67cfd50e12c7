package server_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// cpuClock reads the nanoseconds for which a server has run. Unlike the wall
// clock, it says little of what else the machine is doing.
func cpuClock(b *testing.B, s *testenv.Server) func() float64 {
	pid := resp.InfoFields(must(b, s, "INFO", "server").Str)["process_id"]
	return func() (ns float64) {
		threads, _ := filepath.Glob("/proc/" + pid + "/task/*/schedstat")
		if len(threads) == 0 {
			b.Skip("this system does not tell a process's CPU time in /proc")
		}
		for _, thread := range threads {
			text, _ := os.ReadFile(thread)
			first, _, _ := strings.Cut(string(text), " ")
			ran, _ := strconv.ParseFloat(first, 64)
			ns += ran
		}
		return ns
	}
}

// BenchmarkCPUBesideRedis reports the server's own time for a request.
func BenchmarkCPUBesideRedis(b *testing.B) {
	servers := []*testenv.Server{loneMaster(b, ours), loneMaster(b, theirs)}
	for _, command := range []string{"set", "get"} {
		for _, load := range []struct{ pipeline, requests int }{{1, 20_000}, {16, 200_000}} {
			b.Run(command+"/pipeline"+strconv.Itoa(load.pipeline), func(b *testing.B) {
				const rounds = 3
				var ns [2]float64
				for round := range 2 * rounds {
					s := servers[round%2]
					cpu := cpuClock(b, s)
					began := cpu()
					tool(b, "redis-benchmark", "-p", port(s), "-r", "100000", "-t", command, "-n", strconv.Itoa(load.requests), "-P", strconv.Itoa(load.pipeline))
					ns[round%2] += (cpu() - began) / float64(rounds*load.requests)
				}
				report(b, "ns/request", ns[0], ns[1])
			})
		}
	}
}

// pipeline sends commands, which semicolons part, once for each number below
// count. The number stands in for each #.
func pipeline(b *testing.B, c *testenv.Conn, commands string, count int) {
	const batch = 500
	for first := 0; first < count; first += batch {
		var out []byte
		replies := 0
		for i := first; i < min(count, first+batch); i++ {
			for command := range strings.SplitSeq(strings.ReplaceAll(commands, "#", strconv.Itoa(i)), ";") {
				out, replies = resp.AppendCommand(out, strings.Fields(command)...), replies+1
			}
		}
		_, _ = c.Write(out)
		for range replies {
			if err := c.Receive().Err(); err != nil {
				b.Fatal(commands, ": ", err)
			}
		}
	}
}

func reportGrowth(b *testing.B, cost func(server, size int) float64, size int) {
	b.ReportMetric(0, "ns/op")
	for server, who := range []string{"ours", "redis"} {
		small, large := cost(server, size), cost(server, 10*size)
		b.ReportMetric(large, "ns:"+who)
		b.ReportMetric(large/small, "growth:"+who)
	}
}

// Each step leaves the size as it was. Those after a ! read the whole value, and
// are meant to grow tenfold.
var growthFamilies = []struct {
	name, fill string
	steps      []string
}{
	{"string", "APPEND s 0123456789abcdef", []string{"APPEND s x", "SETRANGE s # x", "GETRANGE s 5 9", "STRLEN s"}},
	{"bitmap", "APPEND s 0123456789abcdef", []string{"SETBIT s # 1", "BITFIELD s INCRBY u8 # 1", "BITPOS s 1", "BITCOUNT s 0 9", "!BITCOUNT s", "!BITOP XOR d s s"}},
	{"hash", "HSET h f# #", []string{"HDEL h f#;HSET h f# 1", "HINCRBY h f# 1", "HRANDFIELD h 5", "HSCAN h 0", "!HVALS h"}},
	{"list", "RPUSH l e#", []string{
		"LPUSH l x;LREM l 1 x", "RPUSH l x;LREM l -1 x", "LINSERT l AFTER e1 x;LREM l 1 x", "LPUSH l x;LTRIM l 1 -1",
		"LPOS l e3", "LRANGE l -5 -1", "LSET l 9 x", "SORT l BY nosort LIMIT 0 5", "LMOVE l l LEFT RIGHT", "!LREM l 0 none",
	}},
	{"set", "SADD s m#;SADD few m1", []string{
		"SREM s m#;SADD s m#", "SPOP s;SADD s new#", "SRANDMEMBER s 5", "SRANDMEMBER s -5", "SSCAN s 0",
		"SINTER s few", "SDIFF few s", "SINTERCARD 2 s s LIMIT 5", "!SUNIONSTORE d s few",
	}},
	{"zset", "ZADD z # m#;ZADD few 1 m1", []string{
		"ZREM z m#;ZADD z # m#", "ZADD z inf top;ZREVRANK z top", "ZRANGE z -5 -1", "ZCOUNT z -inf inf", "ZRANGE z inf 0 BYSCORE REV LIMIT 0 5",
		"ZADD z inf top;ZPOPMAX z", "ZADD z inf top;ZREMRANGEBYRANK z -1 -1", "ZRANDMEMBER z 5", "ZSCAN z 0",
		"ZINTER 2 z few", "ZDIFF 2 few z", "ZINTERCARD 2 z z LIMIT 5", "!ZUNIONSTORE d 2 z few",
	}},
	{"stream", "XADD x #-1 f v", []string{
		"XRANGE x # + COUNT 5", "XREVRANGE x + - COUNT 5", "XREAD COUNT 5 STREAMS x #", "XLEN x", "XINFO STREAM x", "!XRANGE x - +", "XADD x MINID #-2 * f v",
	}},
	{"group", "XADD x #-1 f v;EVAL redis.pcall('xgroup','create','x','g',0) 0;XREADGROUP GROUP g c STREAMS x >", []string{
		"XACK x g #-1;XCLAIM x g c 0 #-1 FORCE", "XAUTOCLAIM x g d 0 # COUNT 5", "XPENDING x g", "XPENDING x g # + 5", "XREADGROUP GROUP g c COUNT 5 STREAMS x #",
		"XINFO GROUPS x", "XDEL x #-1;XACK x g #-1;XADD x * f v;XREADGROUP GROUP g c STREAMS x >",
	}},
	{"geo", "GEOADD g #e-4 #e-4 m#", []string{
		"ZREM g m#;GEOADD g #e-4 #e-4 m#", "GEODIST g m1 m#", "GEOSEARCH g FROMMEMBER m# BYRADIUS 50 m ASC", "GEORADIUS g 0 0 9000 km COUNT 5 ANY",
	}},
	{"hyperloglog", "PFADD p #", []string{"PFADD p #", "PFCOUNT p", "PFMERGE d p"}},
	{"memory", "SET k# v;RPUSH l #", []string{"MEMORY USAGE l", "INFO memory"}},
	{"generic", "SET k# v EX 1000#", []string{
		"DEL k#;SET k# v", "EXPIRE k# 9000#", "RENAME k# x;RENAME x k#", "RANDOMKEY", "SCAN 0", "DBSIZE", "WATCH k#;MULTI;GET k#;EXEC", "!KEYS none*",
	}},
}

// BenchmarkGrowthBesideRedis reports what a step costs a server with 100,000
// elements, and how many times that is its cost with 10,000.
func BenchmarkGrowthBesideRedis(b *testing.B) {
	const size = 10_000
	for _, family := range growthFamilies {
		b.Run(family.name, func(b *testing.B) {
			servers := map[[2]int]*testenv.Server{}
			for server, start := range []kind{ours, theirs} {
				for _, elements := range []int{size, 10 * size} {
					s := start(b)
					pipeline(b, testenv.Dial(b, s.Addr), family.fill, elements)
					servers[[2]int{server, elements}] = s
				}
			}
			for _, step := range family.steps {
				b.Run(step, func(b *testing.B) {
					count := 5000
					commands, whole := strings.CutPrefix(step, "!")
					if whole {
						count = 3
					}
					reportGrowth(b, func(server, elements int) float64 {
						s := servers[[2]int{server, elements}]
						c, cpu := testenv.Dial(b, s.Addr), cpuClock(b, s)
						began := cpu()
						pipeline(b, c, commands, count)
						return (cpu() - began) / float64(count)
					}, size)
				})
			}
		})
	}
}

// BenchmarkCrowdsBesideRedis has 500 and then 5,000 clients each send one
// command. It reports the cost of a step for each, or of each one's leaving.
func BenchmarkCrowdsBesideRedis(b *testing.B) {
	for _, crowd := range []struct{ each, step string }{
		{"BLPOP q 0", "RPUSH q #"}, {"BZPOPMIN q 0", "ZADD q 1 #"}, {"BLPOP q# 0", "RPUSH q# 1"}, {"BLPOP q 0", ""},
		{"SUBSCRIBE c#", "PUBLISH c# 1"}, {"PSUBSCRIBE p#*", "PUBLISH c 1"}, {"SUBSCRIBE c", ""},
		{"WATCH k#", "SET k# 1"}, {"WATCH k", ""}, {"CLIENT TRACKING ON BCAST PREFIX p", "SET k# 1"}, {"CLIENT TRACKING ON BCAST", ""},
	} {
		b.Run(crowd.each+";"+crowd.step, func(b *testing.B) {
			reportGrowth(b, func(server, size int) float64 {
				s := []kind{ours, theirs}[server](b)
				defer s.Kill()
				clients, cpu := gather(b, s, crowd.each, size), cpuClock(b, s)
				began := cpu()
				if crowd.step != "" {
					pipeline(b, testenv.Dial(b, s.Addr), crowd.step, size)
					must(b, s, "PING")
				}
				stepped := cpu()
				for _, c := range clients {
					_ = c.Close()
				}
				if await(b, s, "connected_clients:"+strconv.Itoa(1+min(len(crowd.step), 1))+"\r", "INFO", "clients"); crowd.step == "" {
					stepped = cpu()
				}
				return (stepped - began) / float64(size)
			}, 500)
		})
	}
}

func gather(b *testing.B, s *testenv.Server, command string, size int) (clients []*testenv.Conn) {
	for i := range size {
		c := testenv.Dial(b, s.Addr)
		c.Send(strings.Fields(strings.ReplaceAll(command, "#", strconv.Itoa(i)))...)
		clients = append(clients, c)
	}
	if command[0] == 'B' {
		await(b, s, "blocked_clients:"+strconv.Itoa(size)+"\r", "INFO", "clients")
		return clients
	}
	for _, c := range clients {
		c.Receive()
	}
	return clients
}
