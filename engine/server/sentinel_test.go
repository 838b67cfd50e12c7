package server_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func TestSentinelsOfEitherKindFailOverServersOfEither(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		servers   kind
		sentinels []bool
	}{
		"ours over Redis": {theirs, []bool{true, true, true}},
		"Redis over ours": {ours, []bool{false, false, false}},
		// Three of the four must agree, so both kinds have to.
		"both kinds": {ours, []bool{true, false, true, false}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			master := test.servers(t, debugging...)
			following := append(slices.Clone(debugging), "--replicaof", "127.0.0.1", port(master))
			other, preferred := test.servers(t, following...), test.servers(t, append(following, "--replica-priority", "10")...)
			must(t, master, "SET", "k", "kept")
			awaitSynced(t, master, other)
			awaitSynced(t, master, preferred)
			var sentinels []*testenv.Server
			for _, isOurs := range test.sentinels {
				sentinels = append(sentinels, startSentinel(t, isOurs, master, len(test.sentinels)/2+1))
			}
			for _, s := range sentinels {
				await(t, s, fmt.Sprint("num-slaves 2 num-other-sentinels ", len(sentinels)-1), "SENTINEL", "MASTER", "mymaster")
			}
			master.Kill()
			for _, s := range sentinels {
				await(t, s, "127.0.0.1 "+port(preferred), "SENTINEL", "GET-MASTER-ADDR-BY-NAME", "mymaster")
			}
			awaitSynced(t, preferred, other)
			master.Restart()
			awaitSynced(t, preferred, master)
			await(t, master, "kept", "GET", "k")
		})
	}
}

func startSentinel(t *testing.T, isOurs bool, master *testenv.Server, quorum int) *testenv.Server {
	t.Helper()
	file := filepath.Join(t.TempDir(), "sentinel.conf")
	text := fmt.Sprintf("sentinel monitor mymaster 127.0.0.1 %s %d\nsentinel down-after-milliseconds mymaster 1500\nsentinel failover-timeout mymaster 4000\n", port(master), quorum)
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	if isOurs {
		return testenv.Start(t, []string{os.Args[0], "server", file, "--sentinel"})
	}
	return testenv.Start(t, []string{testenv.Program(t, "redis-sentinel"), file})
}

func TestASentinelNeedsAFile(t *testing.T) {
	if err := runWith(t, "--sentinel"); err == nil || !strings.Contains(err.Error(), "needs a config file") {
		t.Errorf("got %v", err)
	}
}
