package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestWhyNamesWhatMisleadsAClientOrANode(t *testing.T) {
	const load = "traffic on rate=100\nwait 1s\n"
	for _, test := range []struct{ text, subject, want, healed string }{
		{"client app stale\n" + load + "kill n1\nwait 6s", "app", "never fetches the map again", ""},
		{"client app smart refresh=moved\n" + load + "kill n1\nwait 6s", "app", "a node that is gone sends none", ""},
		{"client app smart retries=99 backoff=0ms\n" + load + "kill n1\nwait 1s", "app", "a retry storm", ""},
		{"client app smart pool=2\n" + load + "freeze n1\nwait 500ms", "app", "all 2 connections", ""},
		{"kill n1,n4\nwait until state fail\n> GET a", "cli", "does not try again after CLUSTERDOWN", ""},
		{"> GET b\nrestart n1 moved\nstranger at n1", "cli", "n7 is in another cluster", ""},
		{"nat all\n> GET a", "cli", "behind NAT", "wait 3s\n> GET a\n> GET a\nexpect reply (nil)"},
		{"restart all moved\nwait 5s", "n1", "has lost track", "wait until state ok"},
		{"restart all moved\nwait 5s", "n4", "still dials 127.0.0.1:30001", "wait until n4 link up"},
	} {
		l := play(t, "cluster node-timeout=2s\n"+test.text+"\nwhy "+test.subject, lab.Options{})
		x, err := l.WhyNode(test.subject)
		if err != nil || !strings.Contains(x.String(), test.want) {
			t.Errorf("%q: want %q, got %v, %v", test.text, test.want, x, err)
		}
		var steps string
		for _, reason := range x.Reasons {
			steps += reason.Try + "\n"
		}
		for line := range strings.Lines(steps + test.healed) {
			if line = strings.TrimSpace(line); line == "" {
				continue
			}
			if _, err := l.Do(t.Context(), line); err != nil {
				t.Errorf("%q, then %s: %v", test.text, line, err)
			}
		}
	}
}
