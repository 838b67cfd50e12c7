package lab_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestAnEvictedKeyIsNoLostWrite(t *testing.T) {
	play(t, `cluster masters=3 replicas=1 node-timeout=1s maxmemory=80kb maxmemory-policy=allkeys-lru
fill 500 {shop}:%d
wait until synced
kill n1
wait until n4 role master
expect n4 keys < 130 and acked-writes 500 and lost-writes 0`, lab.Options{})
}

func TestCountingAHyperLogLogLosesNoWrite(t *testing.T) {
	play(t, threeShards+`> PFADD b x y z
> PFCOUNT b
wait until synced
kill n1
wait until n4 role master
> PFCOUNT b
expect reply 3
expect acked-writes 1 and lost-writes 0`, lab.Options{})
}

func TestTheStageShowsAFullNodeBesideEmptyOnes(t *testing.T) {
	s := staged(t, "cluster masters=3 replicas=0 maxmemory=1mb\nfill 200 {shop}:%d")
	s.wants(s.play("> SETRANGE {shop}:big 1100000 x", "n1 is full, and answers writes with OOM."), "memory full: OOM", "6% of 1.00M used")
	s.play("wait 1s", "room on the other masters does not help")
	s.play("config n1 maxmemory-policy=allkeys-random", "keys evicted")
}

func TestWhyNamesWhatFillsANode(t *testing.T) {
	const limited = "cluster masters=3 replicas=0\nconfig all maxmemory=1mb\n"
	l := play(t, limited+"fill 200 {shop}:%d\n> SETRANGE {shop}:big 1100000 x\n> SET {shop}:more 1\nwhy", lab.Options{})
	inOrder(t, lastAnswer(l), "on n1", "n1 is over its maxmemory", "noeviction", "config all maxmemory=1mb",
		`slot 3808, with the tag "shop", holds 100% of n1's data`, "n2 uses only 64.00K of its 1.00M", "config n1 maxmemory=3mb")
	l = play(t, limited+"config n1 maxmemory-policy=volatile-lru\n> SETRANGE b 1100000 x\nwait until n1 full\nwhy n1", lab.Options{})
	inOrder(t, lastAnswer(l), `with the key "b"`, "only keys with an expiry")
	if health := l.View("").Health; health != "degraded" {
		t.Errorf("with a full node the health is %s", health)
	}
}
