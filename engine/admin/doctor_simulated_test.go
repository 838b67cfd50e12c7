package admin_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/lab"
)

// simulate plays a scenario and then more statements, and returns all that was said.
func simulate(t *testing.T, scenario string, more ...string) (l *lab.Lab, said string) {
	t.Helper()
	s, err := lab.Parse([]byte(scenario + "\n" + strings.Join(more, "\n")))
	if err != nil {
		t.Fatal(err)
	}
	l = lab.Open(s, lab.Options{})
	t.Cleanup(l.Close)
	if err := l.Finish(t.Context()); err != nil {
		t.Fatalf("%v\n%s", err, s)
	}
	for _, e := range l.Events(0) {
		said += e.Text + "\n"
	}
	return l, said
}

func clusterNodes(t *testing.T, l *lab.Lab, node string) []byte {
	t.Helper()
	events, err := l.Do(t.Context(), node+"> CLUSTER NODES")
	i := slices.IndexFunc(events, func(e lab.Event) bool { return e.Kind == "reply" })
	if i < 0 {
		t.Fatal(err)
	}
	return []byte(events[i].Text)
}

func TestACopyIsAsBrokenAsTheOriginal(t *testing.T) {
	for _, c := range []struct{ text, asked, kind, says string }{
		{edit("master - 0 5", "master,fail? - 0 5", "slave", "slave,fail?"), "n1", "cut-off", "why some nodes miss others"},
		{edit("master - 0 5 2", "master,fail - 0 5 2"), "n1", "failed-node", "why no replica has replaced"},
		{edit("master - 0 5 2", "master,fail? - 0 5 2"), "n1", "failed-node", "why some nodes miss others"},
		{edit("0-5460", "0-16383", " 5461-10922", "", " 10923-16383", "", "myself,master", "master,fail"), "n2", "cannot-vote", "keys, settings"},
		{edit("0-5460", "0-5460 [7->-"+id("b")+"] [6000->-"+id("b")+"]"), "n1", "open-slots", "an open slot"},
	} {
		copied, err := lab.WhatIf([]byte(c.text))
		if err != nil {
			t.Fatal(err)
		}
		l, said := simulate(t, copied.String(), "traffic off", "wait 8s")
		d, err := admin.DiagnoseText(clusterNodes(t, l, c.asked))
		if err != nil || !strings.Contains(kinds(d), c.kind) || !strings.Contains(said, "Not copied: "+c.says) {
			t.Errorf("want %s and %q of\n%sgot %v, %v\n%s", c.kind, c.says, copied, err, d, said)
		}
	}
}

func TestCheckSeesStrandedKeysAndFixReturnsThem(t *testing.T) {
	_, said := simulate(t, "cluster masters=3 replicas=0", "> SET b one", "n2> CLUSTER SETSLOT 3300 IMPORTING $n1", "n1> MIGRATE $n2.ip $n2.port b 0 1000",
		"n2> CLUSTER SETSLOT 3300 STABLE", "check", "fix", "check", "> GET b", "expect reply one")
	if strings.Count(said, "n2 holds 1 key of slot 3300") != 1 || strings.Count(said, "all nodes agree") != 1 {
		t.Error(said)
	}
}

func TestTheDoctorNamesWhatWasPlantedAndMeetHealsIt(t *testing.T) {
	for planted, kind := range map[string]string{"restart all moved": "cut-off", "restart n2,n3 swapped": "no-address"} {
		l, _ := simulate(t, "cluster masters=3 replicas=0 node-timeout=2s appendonly=yes", "fill 30", planted, "wait 8s")
		diagnose := func() string {
			d, err := admin.DiagnoseText(slices.Concat(clusterNodes(t, l, "n1"), []byte("\n"), clusterNodes(t, l, "n2"), []byte("\n"), clusterNodes(t, l, "n3")))
			if err != nil {
				t.Fatal(err)
			}
			for _, f := range d.Findings {
				if f.Kind == kind {
					return strings.Join(f.Steps[0].Commands, "\n")
				}
			}
			return ""
		}
		advice := diagnose()
		if advice == "" {
			t.Errorf("%s is not named %s", planted, kind)
		}
		for rounds := 0; advice != "" && rounds < 2; advice, rounds = diagnose(), rounds+1 {
			for line := range strings.Lines(advice + "\nwait 8s") {
				if words := strings.Fields(line); words[0] == "redis-cli" {
					line = nameAt(l, words[2]+":"+words[4]) + "> " + strings.Join(words[5:], " ")
				}
				if _, err := l.Do(t.Context(), strings.TrimSpace(line)); err != nil {
					t.Fatal(err)
				}
			}
		}
		if _, err := l.Do(t.Context(), "expect keys 30"); err != nil || advice != "" {
			t.Errorf("after %s: %v, and the advice is still %q", planted, err, advice)
		}
	}
}

func nameAt(l *lab.Lab, address string) string {
	for _, n := range l.View("").Nodes {
		if n.Addr == address {
			return n.Name
		}
	}
	return address
}
