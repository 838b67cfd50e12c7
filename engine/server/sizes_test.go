package server_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// BenchmarkSizesBesideRedis reports MEMORY USAGE of typical values.
func BenchmarkSizesBesideRedis(b *testing.B) {
	const key = "key:000000000001"
	conns := []*testenv.Conn{testenv.Dial(b, ours(b).Addr), testenv.Dial(b, theirs(b).Addr)}
	for _, value := range []struct {
		name, command string
		count         int
	}{
		{"string16", "SET K value:000000000#", 1}, {"string1000", "SET K " + strings.Repeat("x", 1000), 1},
		{"hash10", "HSET K field:# value:0000000#", 10}, {"hash1000", "HSET K field:# value:0000000#", 1000},
		{"list1000", "RPUSH K value:0000000#", 1000}, {"integers100", "SADD K #", 100}, {"set1000", "SADD K value:0000000#", 1000},
		{"zset100", "ZADD K # value:0000000#", 100}, {"zset1000", "ZADD K # value:0000000#", 1000}, {"hyperloglog", "PFADD K #", 10000},
	} {
		b.Run(value.name, func(b *testing.B) {
			var sizes [2]float64
			for i, c := range conns {
				c.Must("DEL", key)
				pipeline(b, c, strings.Replace(value.command, " K ", " "+key+" ", 1), value.count)
				sizes[i] = float64(c.Must("MEMORY", "USAGE", key, "SAMPLES", "0").Int)
			}
			report(b, "bytes", sizes[0], sizes[1])
		})
	}
}
