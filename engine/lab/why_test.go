package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func lastAnswer(l *lab.Lab) (text string) {
	for _, e := range l.Events(0) {
		if e.Kind == "answer" {
			text = e.Text
		}
	}
	return text
}

func TestWhyGivesTheChainOfCauses(t *testing.T) {
	for scenario, parts := range map[string][]string{
		"cluster node-timeout=2s\nkill n1\nwait for promoted\nwhy promoted": {
			"n4 promoted", "2 of 3 masters", "votes for n4", "asks for votes", "will stand", "FAIL", "no pong for 2", "n1 killed",
		},
		"cluster node-timeout=2s\nkill n1\nwait for election-planned\nwhy n4": {"n4 is a replica of n1", "(until "},
		"cluster node-timeout=1s\nkill n1,n2\nwait 5s\nwhy n3":                {"state fail", "1 of 3 masters"},
		"cluster node-timeout=1s replica-no-failover=yes\nkill n1\nwait 5s\nwhy n4": {
			"cluster-replica-no-failover is yes",
		},
		"cluster node-timeout=1s\n> GET a\npartition n2,cli\n> SET user:1 a\nwait for promoted\nheal\nwait for lost-write\nwhy lost-write": {
			"n2 acknowledged SET user:1 a", "barred", "n5 took over without it", "The last copy went", "discarded",
		},
		"sentinel down-after=1s\nkill n1\nwait for promoted\nwhy promoted":       {"now a master", "picks", "is elected", "ODOWN", "SDOWN", "n1 killed"},
		"replication\nconfig n1 requirepass=secret\nrestart n2\nwait 2s\nwhy n2": {"masterauth"},
	} {
		answer := lastAnswer(play(t, scenario, lab.Options{}))
		rest := answer
		for _, part := range parts {
			var found bool
			if _, rest, found = strings.Cut(rest, part); !found {
				t.Errorf("%q lacks %q, or has it out of order:\n%s", scenario, part, answer)
				break
			}
		}
	}
}
