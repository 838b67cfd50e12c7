package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestEachNodeHasADialect(t *testing.T) {
	l := play(t, `
cluster node-timeout=1s
add replica of n1 blacklist-ttl=5 dialect=valkey-8
restart n4 dialect=valkey-8
config n5 dialect=valkey-8
restart n6 empty dialect=valkey-8
restart n6 dialect=redis-7.0
n4> CONFIG GET repl-backlog-size
expect reply repl-backlog-size 10485760
n6> CONFIG GET repl-backlog-size primaryauth
expect reply repl-backlog-size 1048576
`, lab.Options{})
	var got []string
	for _, n := range l.View("").Nodes {
		got = append(got, n.Dialect)
	}
	if want := "redis-7.0 redis-7.0 redis-7.0 valkey-8 redis-7.0 redis-7.0 valkey-8"; strings.Join(got, " ") != want {
		t.Errorf("the dialects are %v, and should be %s", got, want)
	}
	if _, err := l.Do(t.Context(), "config n1 blacklist-ttl=5"); err == nil || !strings.Contains(err.Error(), "valkey-8 has it") {
		t.Errorf("a later setting in the old dialect: %v", err)
	}
}

func TestWhatIfKeepsDialects(t *testing.T) {
	dialects := func(scenario *lab.Scenario, err error) (got string) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		for _, n := range play(t, scenario.String(), lab.Options{}).View("").Nodes {
			got += n.Dialect[:1]
		}
		return got
	}
	if got := dialects(play(t, "cluster\nrestart n2,n6 dialect=valkey-8\nwait until healthy\nkill n6", lab.Options{}).WhatIf()); got != "rvrrrv" {
		t.Errorf("a mixed cluster is copied as %s", got)
	}
	a, b := strings.Repeat("a", 40), strings.Repeat("b", 40)
	nodes := a + " 127.0.0.1:7001@17001AUX master - 0 0 1 connected 0-16383\n" + b + " 127.0.0.1:7002@17002AUX myself,slave " + a + " 0 0 1 connected"
	plain := strings.ReplaceAll(nodes, "AUX", "")
	for text, want := range map[string]string{
		plain:                                  "rr",
		"$ valkey-cli cluster nodes\n" + plain: "vv",
		"$ valkey-cli info\nredis_version:7.0.15\n" + plain:          "rr",
		"redis_version:7.2.4\nvalkey_version:8.0.1\n" + plain:        "vv",
		plain + " [5->-" + a + "]":                                   "vv",
		strings.ReplaceAll(nodes, "AUX", ",,tls-port=0,shard-id="+a): "vv",
	} {
		if got := dialects(lab.WhatIf([]byte(text))); got != want {
			t.Errorf("%s\nis copied as %s", text, got)
		}
	}
}
