package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestAClusterIsBuiltGrownAndShrunkWithRedisCLILines(t *testing.T) {
	play(t, `nodes 8 node-timeout=2s
$ redis-cli --cluster create 127.0.0.1:30001 127.0.0.1:30002 localhost:30003 $n4.addr $n5.addr $n6.addr --cluster-replicas 1 --cluster-yes
expect masters 3 and n1 replicas 1
fill 300
baseline
redis-cli --cluster add-node 127.0.0.1:30007 127.0.0.1:30001
redis-cli --cluster add-node $n8.addr $n1.addr --cluster-slave --cluster-master-id $n7
redis-cli --cluster rebalance 127.0.0.1:30001
expect n7 slots 0 and n8 follows n7 and event answer saying "no rebalancing needed"
redis-cli --cluster reshard 127.0.0.1 30002 --cluster-from $n1,$n2 --cluster-to $n7 --cluster-slots 100 --cluster-yes
expect n7 slots 100 and n3 slots 5461
redis-cli --cluster rebalance $n1.addr --cluster-use-empty-masters
expect masters 4 and balanced
redis-cli --cluster del-node $n1.addr $n8
redis-cli --cluster rebalance $n1.addr --cluster-weight $n7=0
redis-cli --cluster del-node $n1.addr $n7
n1> CLUSTER SETSLOT 16000 IMPORTING $n3
redis-cli --cluster check $n2.addr
expect event answer saying 16000
redis-cli --cluster fix $n2.addr
wait until healthy
expect masters 3 and nodes 6 and intact
redis-cli -p 30001 --scan --pattern 'key:*'
expect seen key:* > 50 and seen key:* < 200
redis-cli --cluster call $n1.addr KEYS * --cluster-only-masters
expect seen key:* 300 and event reply by n2 saying "n2: "`, lab.Options{})
}

func TestEachRedisCLILineHasANewConnection(t *testing.T) {
	play(t, sixNodes+`redis-cli -h 127.0.0.1 -p 30002 SET bar -1
expect reply MOVED*
redis-cli -c -p 30002 SET bar -1
expect reply OK
wait until synced
redis-cli -p 30004 READONLY
redis-cli -p 30004 GET bar
expect reply MOVED*`, lab.Options{})
}

func TestRedisCLICannotDeleteADeadNode(t *testing.T) {
	if err := failure(t, sixNodes+"kill n6\nredis-cli --cluster del-node $n1.addr $n6"); !strings.Contains(err.Error(), "No such node ID") {
		t.Error(err)
	}
}

func TestAMistakeInARedisCLILineIsNamed(t *testing.T) {
	for line, want := range map[string]string{
		"-p 7000 PING":                   "n1 is at 127.0.0.1:30001",
		"-h 192.0.2.1 -p 30001 PING":     "no node is at",
		"-c -p 30001":                    "add a command",
		"-p 30001 CLUSTER NODES | head":  "there is no shell here",
		"--cluster reshrad $n1.addr":     `did you mean "reshard"`,
		"--cluster reshard $n1.addr":     "three questions",
		"--cluster check":                "needs the address",
		"--cluster del-node $n1.addr n4": "write $n4",
		"--clustr check":                 `did you mean "--cluster"`,
	} {
		if err := failure(t, sixNodes+"redis-cli "+line); !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestRedisCLIRebalancesByAnyWeight(t *testing.T) {
	play(t, sixNodes+`fill 100
baseline
redis-cli --cluster rebalance $n1.addr --cluster-weight $n1=2.5 $n3=0.5
expect n1 slots 10240 and n2 slots 4096 and n3 slots 2048 and intact
redis-cli --cluster rebalance $n1.addr --cluster-weight $n1=5.05 $n2=2
expect n1 slots 10240 and event answer saying "the share that its weight gives it"`, lab.Options{})
	for weight, want := range map[string]string{"$n1=-1": "from 0 up", "$n1=much": "from 0 up", "$n1=NaN": "from 0 up", "$n4=2": "n4 is not one"} {
		if err := failure(t, sixNodes+"redis-cli --cluster rebalance $n1.addr --cluster-weight "+weight); !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", weight, err)
		}
	}
}
