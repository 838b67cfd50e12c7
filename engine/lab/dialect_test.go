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
