package server_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func sendLines(t *testing.T, s *testenv.Server, lines ...string) {
	t.Helper()
	c := testenv.Dial(t, s.Addr)
	for _, line := range lines {
		words, _ := resp.SplitWords(line)
		c.Must(words...)
	}
}

// The digest leaves groups out, so these are compared by all that XINFO shows, times included.
func TestConsumerGroupsCrossToTheRealServerAndBack(t *testing.T) {
	t.Parallel()
	for _, d := range dialect.All() {
		var mine kind = func(t testing.TB, args ...string) *testenv.Server {
			return ours(t, slices.Concat(args, []string{"--dialect", d.String()})...)
		}
		var other kind = func(t testing.TB, args ...string) *testenv.Server { return testenv.Real(t, d, args...) }
		for name, kinds := range map[string][2]kind{"from ours": {mine, other}, "to ours": {other, mine}} {
			t.Run(d.String()+"/"+name, func(t *testing.T) {
				t.Parallel()
				source, target := kinds[0](t, "--appendonly", "yes", "--appendfsync", "always", "--repl-diskless-sync", "no"), kinds[1](t)
				sendLines(t, source, `EVAL "for i = 1, 250 do redis.call('xadd', 's', i, 'f', i % 2 == 0 and i or 'odd') end" 0`,
					"XGROUP CREATE s g 0", "XGROUP CREATE s idle $", "XREADGROUP GROUP g alice COUNT 120 STREAMS s >", "XGROUP CREATECONSUMER s g bob",
					"XDEL s 7 200", "XTRIM s MINID 4", "XACK s g 9", "XCLAIM s g bob 0 10 11 RETRYCOUNT 5")
				whole := []string{"XINFO", "STREAM", "s", "FULL", "COUNT", "0"}
				want := must(t, source, whole...).Text()

				sendLines(t, source, "MIGRATE 127.0.0.1 "+port(target)+" s 0 20000 COPY")
				await(t, target, want, whole...)
				sendLines(t, target, "DEL s", "REPLICAOF 127.0.0.1 "+port(source))
				await(t, target, want, whole...)

				sendLines(t, source, "BGREWRITEAOF")
				await(t, source, "aof_rewrites:1", "INFO", "persistence")
				await(t, source, "aof_rewrite_in_progress:0", "INFO", "persistence")
				sendLines(t, source, "XREADGROUP GROUP g carol COUNT 3 STREAMS s >", "XAUTOCLAIM s g bob 0 0 COUNT 9", "XADD s MAXLEN ~ 100 * f v")
				await(t, target, "150", "XLEN", "s")
				source.Kill()
				reloaded := kinds[1](t, "--appendonly", "yes", "--dir", source.Dir)
				for _, s := range []*testenv.Server{target, reloaded} {
					await(t, s, "118 4-0 123-0 alice 109 bob 6 carol 3", "XPENDING", "s", "g")
				}
			})
		}
	}
}

func TestTheDefaultDialectReadsWhatValkeyWrites(t *testing.T) {
	t.Parallel()
	valkey := testenv.Valkey(t, "--repl-diskless-sync-delay", "0")
	fillTypes(t, valkey, "")
	sendLines(t, valkey, "SAVE")
	file, _ := os.ReadFile(filepath.Join(valkey.Dir, "dump.rdb"))
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "dump.rdb"), file, 0o600); err != nil || !bytes.HasPrefix(file, []byte("REDIS0011")) {
		t.Fatalf("the file starts %.9q: %v", file, err)
	}
	loaded, replica, target := ours(t, "--dir", dir), ours(t, "--replicaof", "127.0.0.1", port(valkey)), ours(t)
	keys := must(t, valkey, "KEYS", "*").Strings()
	must(t, valkey, append([]string{"MIGRATE", "127.0.0.1", port(target), "", "0", "20000", "COPY", "KEYS"}, keys...)...)
	for _, s := range []*testenv.Server{loaded, replica, target} {
		await(t, s, fmt.Sprint(len(keys)), "DBSIZE")
		for _, read := range []string{"SORT_RO 3set ALPHA", "SORT_RO 700set ALPHA", "LRANGE 700list 0 -1", "ZRANGE 700zset 0 -1", "XRANGE 700stream - +", "XPENDING 700stream g"} {
			await(t, s, must(t, valkey, strings.Fields(read)...).Text(), strings.Fields(read)...)
		}
	}
}

func TestASnapshotWithAFieldsExpiryIsRefusedAndLeftAlone(t *testing.T) {
	t.Parallel()
	file := []byte("REDIS0012\xfe\x00\x00\x01a\x01b\x18\x07session\x00\x00\x00\x00\x00\x01\x00\x00\x01\x01\x01f\x01v\xff\x00\x00\x00\x00\x00\x00\x00\x00")
	path := filepath.Join(t.TempDir(), "dump.rdb")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	err := runWith(t, "--dir", filepath.Dir(path))
	if after, _ := os.ReadFile(path); !strings.Contains(fmt.Sprint(err), `"session": the expiry of a hash's fields`) || !bytes.Equal(after, file) {
		t.Errorf("error %v, and the file is now %q", err, after)
	}
}
