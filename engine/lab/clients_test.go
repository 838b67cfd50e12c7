package lab_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestClientOptionsChangeWhatIsSent(t *testing.T) {
	const outage = "traffic on rate=100\nwait 1s\nkill n1\nwait 6s\n"
	for name, text := range map[string]string{
		"no back-off is a storm":     "client app smart retries=200 backoff=0ms\n" + outage + "expect client app peak-rate > 5000 and client app errors > 0",
		"back-off rides it out":      "client app smart retries=10 backoff=100ms max-backoff=1s jitter=yes pool=256\n" + outage + "expect client app peak-rate < 500 and client app errors < 5",
		"no retries still recovers":  "client app smart retries=0\n" + outage + "expect client app retries 0 and client app stale-slots 0 and event traffic-recovered",
		"MOVED alone misses a death": "client app smart refresh=moved\n" + outage + "expect client app stale-slots 5461 and not event traffic-recovered",
		"a period finds it":          "client app smart refresh=5s\n" + outage + "expect client app stale-slots 0 and client app refreshes <= 3",
		"CLUSTERDOWN is retried":     "client c smart retries=2\nkill n1,n4\nwait until state fail\nc> GET a\nexpect reply CLUSTERDOWN*\nexpect client c attempts 3",
		"but not by default":         "kill n1,n4\nwait until state fail\n> GET a\nexpect reply CLUSTERDOWN*\nexpect client cli attempts 1",
		"a timeout is retried":       "client c smart retries=1 timeout=100ms\nc> GET a\nfreeze n3\nc> GET a\nexpect reply *no answer in 100 ms\nexpect client c retries 1",
		"a small pool runs dry":      "client app smart pool=2\ntraffic on\nwait 1s\nfreeze n1\nwait 1s\nexpect event request-failed saying *pool*",
		"a replica's read falls back": "fill 9\nwait 2s\nclient c smart reads=replica\nc> GET a\nkill n6\nc> GET a\nexpect reply (nil)\n" +
			"expect client c replica-reads 1 and client c retries 1",
		"a pipeline follows a reshard": "traffic on rate=500 pipeline=20\nreshard 2000 from n1 to n2\nwait 1s\nexpect errors 0 and lost-writes 0 and redirects > 0 and successes > 400",
		"MGET is refused whole":        "traffic on mget=5 writes=0\nwait 1s\nexpect successes 0 and event request-failed saying *CROSSSLOT*",
		"and served in parts":          "client app smart split=yes\ntraffic on mget=5 writes=0\nwait 1s\nexpect errors 0 and client app attempts > 90",
		"split counts add up":          "client c dummy split=yes\nc> MSET a 1 b 2\nc> DEL a b c a\nexpect reply 2",
		"PUBLISH crosses the bus":      "n6> SUBSCRIBE app:1\ntraffic on publish=100 keys=1 rate=1000\nwait 1s\nexpect event message count > 900 and bus-rate > 100000",
		"SPUBLISH stays in its shard":  "traffic on spublish=100 rate=100\nwait 1s\nexpect errors 0 and redirects 0 and successes > 90 and bus-rate < 100000",
	} {
		t.Run(name, func(t *testing.T) { play(t, "cluster node-timeout=2s\n"+text, lab.Options{}) })
	}
}

func TestMistakesAboutClientsAndAddresses(t *testing.T) {
	for statements, want := range map[string]string{
		"client c stale refresh=1s":                   `unknown option "refresh"`,
		"client c dummy reads=replica":                `unknown option "reads"`,
		"client c smart refresh=often":                "such as refresh=moved,30s",
		"client c smart timeout=0s":                   "at least 1ms",
		"client c smart backoff=1s max-backoff=100ms": "cannot be less than backoff",
		"traffic on publish=60 spublish=60":           "more than 100%",
		"traffic on pipeline=2 wait=1":                "cannot be joined",
		"expect client nobody errors 0":               `unknown client "nobody"`,
		"restart n1 swapped":                          "a swap needs two nodes",
		"stranger at n1":                              "n1 is using its address",
		"restart n1,n2 swapped\nstranger at n1":       "n2 has the address that n1 left",
		"n1> PING $n1.oldaddr":                        "n1 has not moved",
		"nat off":                                     "no node is behind NAT",
	} {
		if err := failure(t, "cluster\n"+statements); !errors.Is(err, lab.ErrMistake) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %q, want a mistake with %q", statements, err, want)
		}
	}
}
