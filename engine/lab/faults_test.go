package lab_test

import (
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

// Each case carries its own expectations.
func TestStatements(t *testing.T) {
	for name, scenario := range map[string]string{
		"a frozen master is replaced, and steps down when thawed": `cluster node-timeout=1s
			freeze n1
			wait until n4 role master
			expect n1 role master
			thaw n1
			wait until n1 follows n4`,
		"a quick restart keeps the data": `cluster
			> SET user:1 ada
			restart n2
			wait until healthy
			expect key user:1 on n2 and lost-writes 0`,
		"an empty restart loses the replica's data too": `cluster
			> SET user:1 ada
			wait until synced
			restart n2 empty
			wait until healthy
			expect n5 keys 0 and lost-writes 1`,
		"a flush is no loss": `cluster
			> SET user:1 ada
			n2> FLUSHALL
			restart n2
			wait until healthy
			expect lost-writes 0`,
		"one cut link fails nobody": `cluster node-timeout=1s
			cut n1 n2 bus
			wait 5s
			expect n1 sees n2 pfail and n3 sees n2 ok and state ok`,
		"a blocked bus port ends a handshake": `cluster node-timeout=1s
			nodes 1
			block n7 bus
			n1> CLUSTER MEET 127.0.0.1 $n7.port
			wait for handshake-expired by n1
			expect n1 knows 6`,
		"a machine's nodes fail together": `cluster node-timeout=1s
			machine rack n1,n4
			kill rack
			wait 10s
			expect nodes 4 and state fail`,
		"WAIT fails the writes that a partition would lose": `cluster node-timeout=1s
			traffic on rate=100 wait=1
			wait 1s
			partition n1,app
			wait for promoted
			heal
			wait until healthy
			expect lost-writes 0 and errors > 0`,
		"config lasts through a restart": `cluster
			config n1 node-timeout=3s
			n1> CONFIG GET cluster-node-timeout
			expect reply *"3000"
			restart n1
			n1> CONFIG GET cluster-node-timeout
			expect reply *"3000"`,
		"CONFIG SET lasts only with REWRITE": `cluster
			n1> CONFIG SET cluster-node-timeout 3000
			n1> CONFIG REWRITE
			n1> CONFIG SET cluster-node-timeout 4000
			restart n1
			n1> CONFIG GET cluster-node-timeout
			expect reply *"3000"`,
		"a topology may leave slots unowned": `topology n1=0-99,200 n2=n1 n3=empty
			expect unowned-slots 16283 and n2 follows n1 and n3 knows 3`,
		"a sentinel's choice outlasts a restart": `sentinel replicas=1 down-after=1s requirepass=secret masterauth=secret
			failover n1
			wait until n1 follows n2 and n1 link up
			restart n1
			expect n1 follows n2
			> SET a 1
			expect reply "OK" and n2 keys 1`,
		"plain replication fails over only by hand": `replication
			kill n1
			wait 1m
			expect n2 role replica
			failover n2
			wait until n3 follows n2 and n3 link up`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			play(t, scenario, lab.Options{})
		})
	}
}
