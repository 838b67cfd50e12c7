package lab_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

// A and B stand for keys, which are often the same one, and V for one of a few values.
var anyWrites = []string{
	"SET A V", "SET A V PX 3", "SET A V NX", "MSET A V B V", "MSETNX A V B V", "DEL A B", "GETDEL A", "APPEND A V", "INCRBY A 0",
	"RENAME A B", "RENAMENX A B", "COPY A B REPLACE", "PEXPIRE A 3", "PEXPIRE A 0", "PERSIST A", "GETEX A PX 40",
	"RPUSH A V", "LMOVE A B LEFT RIGHT", "LPOP A", "SADD A V", "SMOVE A B V", "SUNIONSTORE A B A", "SORT A STORE B", "BITOP OR A A B",
	`EVAL "redis.call('set',KEYS[1],'V') redis.call('del',KEYS[2]) redis.call('rpush',KEYS[2],'V')" 2 A B`,
	"MULTI\nn1> SET A V\nn1> DEL B\nn1> SET B V\nn1> RENAME B A\nn1> EXEC",
}

var writesOutsideACluster = []string{
	"SWAPDB 0 1", "MOVE A 1", "SELECT 1\nn1> SET A V\nn1> MOVE A 0\nn1> COPY B A DB 0 REPLACE\nn1> SELECT 0", "FLUSHDB", "DEBUG POPULATE 3 {k}",
}

func TestNoWriteIsCalledLostWhileNoneIs(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		// Each ends in something that calls for an audit, and takes no write away.
		script, writes, audit := "cluster masters=1 replicas=1\n", anyWrites, "kill n2\nrestart n2\nwait until synced\n"
		if seed%2 == 1 {
			script, writes = "replication replicas=1\n", slices.Concat(anyWrites, writesOutsideACluster)
		}
		for i := range 200 {
			key := func() string { return fmt.Sprint("{k}:", random.IntN(3)) }
			words := strings.Split(writes[random.IntN(len(writes))], " ")
			for j, word := range words {
				first, rest, _ := strings.Cut(word, "\n")
				if known := map[string]string{"A": key(), "B": key(), "V": fmt.Sprint(random.IntN(2))}[first]; known != "" {
					words[j] = strings.TrimSuffix(known+"\n"+rest, "\n")
				}
			}
			if script += "n1> " + strings.Join(words, " ") + "\n"; i%5 == 4 {
				script += audit
			}
		}
		l := play(t, script+audit+"expect lost-writes 0", lab.Options{Seed: &seed})
		if acked := l.View("").Totals.Acked; acked < 50 {
			t.Errorf("only %d writes were followed", acked)
		}
	}
}

func TestALostChangeCountsOnceForEachOfItsCommands(t *testing.T) {
	for writes, lost := range map[string]int{
		"> MSET k a k b":                      1,
		"> MULTI\n> INCR k\n> INCR k\n> EXEC": 2,
		`> EVAL "for i=1,5000 do redis.call('rpush',KEYS[1],i) end" 1 k`: 100,
	} {
		play(t, fmt.Sprintf("replication replicas=1\ncut n1 n2\n%s\nexpect lost-writes 0\nkill n1\nn2> REPLICAOF NO ONE\nwait 1s\nexpect lost-writes %d", writes, lost), lab.Options{})
	}
}
