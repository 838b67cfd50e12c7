package lab_test

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

const shards = "cluster masters=3 replicas=1 node-timeout=2s\n"

// answerTo plays a scenario, and returns what its last question was answered with.
func answerTo(t *testing.T, text string) (answer string) {
	t.Helper()
	for _, e := range play(t, text, lab.Options{}).Events(0) {
		if e.Kind == "answer" {
			answer = e.Text
		}
	}
	return answer
}

func TestWhyReachesTheWorkOrTheLimit(t *testing.T) {
	file := func(name string) string {
		text, err := os.ReadFile("testdata/scenarios/" + name + ".lab")
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	const pair = "replication replicas=1 appendonly=no repl-backlog-size=16kb\nn1> DEBUG POPULATE 500\n"
	const tight = "config n1 client-output-buffer-limit=\"replica 16kb 0 0\"\ntraffic on rate=1000 writes=100%\n"
	for name, c := range map[string]struct{ text, want, not string }{
		"a slow snapshot": {file("full-sync-loop"), "(client-output-buffer-limit replica): its output buffer holds", "restarted"},
		"a slow command":  {file("slow-command-failover"), "n1 runs DEBUG SLEEP 5, which takes 5 s", "killed"},
		"a load":          {file("replica-loading"), "n4 is loading 2001 keys, which takes 5 s", "nothing wrong"},
		"a buffer behind latency": {
			shards + "config n1 client-output-buffer-limit=\"replica 32kb 0 0\" repl-backlog-size=16kb\nlatency 300ms n1 n4\n" +
				"traffic on rate=5000 writes=100% pattern={b}:%d\nwait 4s\nwhy n4", "the hard limit is 32768", "packets take",
		},
		"a slow load": {
			pair + "config n2 key-load-delay=2000\n" + tight + "restart n2 empty\nwait 4s\nexpect event snapshot-needed count >= 3\nwhy link-down",
			"the writes made during its full sync", "restarted",
		},
		"a narrow link": {
			pair + "n1> SETRANGE big 400000 x\nbandwidth 200kb n1 n2\n" + tight + "restart n2 empty\nwait for link-down\nwhy link-down",
			"client-output-buffer-limit replica", "carries at most",
		},
		"the soft limit": {
			pair + "config n1 client-output-buffer-limit=\"replica 0 1kb 1\"\nlatency 500ms n1 n2\ntraffic on rate=200 writes=100%\nwait for link-down\nwhy link-down",
			"over the soft limit of 1024 for more than 1 s", "packets take",
		},
		"a limit that is over": {
			pair + "config n1 rdb-key-save-delay=2000\n" + tight + "restart n2 empty\nwait for limit-reached\ntraffic off\nwait until n2 link up\nkill n1\nwait for link-down\nwhy link-down",
			"n1 killed", "limit",
		},
		"a diskless save that is silent for too long": {
			pair + "config n1 rdb-key-save-delay=10000\nconfig n2 repl-timeout=2\nrestart n2 empty\nwait for link-down\nwhy link-down",
			"n2 closes its link with n1 (repl-timeout): it has heard nothing for 3 s, and the limit is 2 s", "buffer",
		},
		"a load that is silent for too long": {
			pair + "config n1 repl-timeout=2\nconfig n2 key-load-delay=10000\nrestart n2 empty\nwait for link-down\nwhy link-down",
			"n1 closes its link with n2 (repl-timeout)", "buffer",
		},
		"a master that is deaf while it loads": {
			shards + "fill 3000\nconfig n1 key-load-delay=10000\nrestart n1\nwait until n4 role master\nwhy promoted", "not even the cluster bus", "nothing wrong",
		},
		"a slow MIGRATE": {
			shards + "> SET b v\nwait until synced\nfreeze n6\nstart n1> MIGRATE 127.0.0.1 $n6.port b 0 9000\nwait until n4 role master\nwhy promoted",
			"n1 has been running MIGRATE for", "nothing wrong",
		},
		"the bus": {
			shards + "config n1 cluster-link-sendbuf-limit=1000\nwait for limit-reached\nwhy limit-reached", "(cluster-link-sendbuf-limit): it has", "replica",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := answerTo(t, c.text); !strings.Contains(got, c.want) || strings.Contains(got, c.not) {
				t.Errorf("want %q and not %q in\n%s", c.want, c.not, got)
			}
		})
	}
}

func TestWorkTakesItsTime(t *testing.T) {
	const pair = "replication replicas=1 appendonly=no\nn1> DEBUG POPULATE 500\n"
	for name, text := range map[string]string{
		"a save to disk keeps the replica waiting": pair + `config n1 rdb-key-save-delay=10000 repl-diskless-sync=no
			config n2 repl-timeout=2
			restart n2 empty
			wait 4900ms
			> SET during 1
			expect reply "OK" and n2 link down
			wait until n2 keys 501 within 200ms
			expect not event limit-reached`,
		"a replica that looks up keeps its link": pair + `config n1 repl-timeout=2
			config n2 key-load-delay=10000 loading-process-events-interval-bytes=1024
			restart n2 empty
			wait until n2 link up within 6s
			expect not event limit-reached`,
		"BGSAVE writes the data of its start": pair + `config n1 rdb-key-save-delay=2000
			n1> BGSAVE
			n1> SET later 1
			n1> SAVE
			expect reply ERR Background save already in progress
			wait 900ms
			expect not event saved
			wait for saved within 200ms
			restart n1
			expect n1 keys 500`,
		"bandwidth, a cut and a heal": pair + `bandwidth 100kb/s n1 -> n2
			n1> SETRANGE big 512000 x
			restart n2 empty
			wait 2s
			cut n1 n2
			wait 5s
			bandwidth off
			wait 1s
			expect n2 link down
			heal
			wait until n2 keys 501 within 10ms
			expect not event link-down`,
		"MIGRATE goes on while its key moves": `cluster masters=3 replicas=0
			n1> SETRANGE b 3000000 x
			n2> CLUSTER SETSLOT 3300 IMPORTING $n1
			bandwidth 1mb n1 n2
			n1> MIGRATE 127.0.0.1 $n2.port b 0 500
			expect reply "OK" and event slow-command saying "ran MIGRATE for 2.8"`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			play(t, text, lab.Options{})
		})
	}
}

func TestBandwidthIsCheckedAndShown(t *testing.T) {
	for _, line := range []string{"bandwidth", "bandwidth 0", "bandwidth fast", "bandwidth 99999gb", "bandwidth 1.5mb"} {
		if _, err := lab.Parse([]byte(shards + line)); err == nil {
			t.Errorf("%q is taken", line)
		}
	}
	links := play(t, shards+"latency 5ms n1 n4\nbandwidth 1mb n1 n4\nbandwidth 2kb n1 n4", lab.Options{}).View("").Network.Links
	if len(links) != 2 || links[0].DelayMs != 5 || links[1].BytesPerSecond != 2048 {
		t.Errorf("the links are %+v", links)
	}
}

func TestANodeKilledInASuspendedMigrateLeavesNoGoroutine(t *testing.T) {
	for _, start := range []string{
		"n1> MULTI\nn1> MIGRATE 127.0.0.1 $n6.port b 0 9000\nstart n1> EXEC",
		`start n1> EVAL "return redis.pcall('MIGRATE', '127.0.0.1', ARGV[1], 'b', 0, 9000)" 1 b $n6.port`,
	} {
		suspended := func() int {
			stacks := make([]byte, 16<<20)
			return strings.Count(string(stacks[:runtime.Stack(stacks, true)]), "(*call).suspend(")
		}
		l := play(t, shards+"> SET b v\nfreeze n6\n"+start+"\nwait 100ms", lab.Options{})
		before := suspended()
		if _, err := l.Do(t.Context(), "kill n1"); err != nil {
			t.Fatal(err)
		}
		if after := suspended(); after != before-1 {
			t.Errorf("%d were suspended, and %d still are", before, after)
		}
	}
}
