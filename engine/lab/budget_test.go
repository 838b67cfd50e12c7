package lab

import (
	"strings"
	"testing"
)

// within plays a scenario under a budget so small that reaching it is quick.
func within(t *testing.T, mebibytes int64, text string) (*Lab, error) {
	t.Helper()
	scenario, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	l := Open(scenario, Options{})
	t.Cleanup(l.Close)
	if mebibytes > 0 {
		l.run.Budget.Limit = mebibytes << 20
	}
	return l, l.Finish(t.Context())
}

func TestWhatWouldPassTheBudgetIsRefusedBeforeItIsDone(t *testing.T) {
	const big = "n1> SETRANGE k 6000000 x\n"
	for _, c := range []struct {
		mebibytes  int64
		text, want string
	}{
		{0, "replication replicas=50\nfill 1000000", "1000000 keys, each on 51 of the nodes, would take about 8.9 GiB, and the lab's memory budget is 2 GiB"},
		{0, "cluster\nfill 1000000 " + strings.Repeat("k", 1000) + "%d", "each on 2 of the nodes"},
		{0, "cluster\nn1> DEBUG POPULATE 30000000", "this command"},
		{0, "cluster\nn1> DEBUG POPULATE 10 k 400000000", "this command"},
		{16, "replication replicas=1\n> SETRANGE k 500000000 x", "this command"},
		{16, "replication replicas=1\n> SETBIT k 4000000000 1", "this command"},
		{16, "replication replicas=1\n> BITFIELD k SET i64 #60000000 1", "this command"},
		{16, "cluster masters=100", "growing to 200 nodes"},
		{16, "nodes 3\nnodes 100", "growing to 103 nodes"},
		{16, "replication replicas=0\n" + big + "> COPY k k2\n> COPY k k3", "this command"},
		{16, "replication replicas=0\n" + big + "> MGET k k k", "the reply"},
		{16, "replication replicas=0\n" + big + "> MULTI\n> GET k\n> GET k\n> EXEC", "the reply"},
		{16, "replication replicas=0\n" + big + "add replica\nadd replica", "another copy of n1's data"},
		{16, "cluster masters=1 replicas=0\n" + big + "add replica\nadd replica of n1", "another copy of n1's data"},
		{16, "cluster masters=1 replicas=0\n" + big + "add master\nadd master\nn2> CLUSTER REPLICATE $n1\nn3> CLUSTER REPLICATE $n1", "another copy of n1's data"},
		{16, "replication replicas=1\n> EVAL \"for i=1,1e6 do redis.call('set',i,string.rep('x',1e4)) end\" 0", "this command"},
	} {
		if _, err := within(t, c.mebibytes, c.text); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "memory budget") {
			t.Errorf("%.100q ends with %v", c.text, err)
		}
	}
}

func TestAFullLabRefusesTrafficAlikeOnEachRunAndRecovers(t *testing.T) {
	text := "cluster\ntraffic on rate=2000 writes=100% keys=1000000 pattern=" + strings.Repeat("k", 2000) + "%d\nwait for request-failed\ntraffic off\n" +
		"wait 1s\nn1> DBSIZE\nn1> FLUSHALL\nn1> BGREWRITEAOF\nn4> BGREWRITEAOF\nwait 1s\n> SETRANGE k 100000 x\nexpect reply 100001"
	var stories [2]string
	for i := range stories {
		l, err := within(t, 12, text)
		if err != nil {
			t.Fatal(err)
		}
		for _, e := range l.Events(0) {
			stories[i] += e.String() + "\n"
		}
	}
	if stories[0] != stories[1] || !strings.Contains(stories[0], "requests are failing: OOM this command would take") {
		t.Errorf("one run is\n%.3000s\nand the next\n%.3000s", stories[0], stories[1])
	}
}

func TestOverwritingDoesNotUseUpTheBudget(t *testing.T) {
	value := strings.Repeat("v", 100_000)
	if _, err := within(t, 16, "replication replicas=1\nfill 20000\nfill 20000\n"+strings.Repeat("> SET k "+value+"\nwait 100ms\n", 40)); err != nil {
		t.Errorf("%.300v", err)
	}
}

func TestNoSettingLetsAScriptHoldTheSimulation(t *testing.T) {
	if _, err := within(t, 0, "cluster masters=1 replicas=0 busy-reply-threshold=0\n> EVAL \"while true do end\" 0\nwait 1m\nrestart n1\nn1> PING\nexpect reply PONG"); err != nil {
		t.Error(err)
	}
}
