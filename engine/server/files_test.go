package server_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/server"
)

var debugging = []string{"--enable-debug-command", "yes"}

func TestFilesAreReadByTheOtherKind(t *testing.T) {
	t.Parallel()
	for name, appendOnly := range map[string]string{"snapshot": "no", "append-only file": "yes"} {
		t.Run(name, func(t *testing.T) {
			bothWays(t, func(t *testing.T, first, second kind) {
				args := []string{"--enable-debug-command", "yes", "--appendonly", appendOnly}
				writer := first(t, args...)
				fillTypes(t, writer, "")
				if appendOnly == "no" {
					must(t, writer, "SAVE")
				}
				digest := must(t, writer, "DEBUG", "DIGEST").Str
				writer.Kill()
				await(t, second(t, append(args, "--dir", writer.Dir)...), digest, "DEBUG", "DIGEST")
			})
		})
	}
}

func TestPlainReplicationWithTheOtherKind(t *testing.T) {
	t.Parallel()
	for _, diskless := range []string{"yes", "no"} {
		t.Run("diskless "+diskless, func(t *testing.T) {
			bothWays(t, func(t *testing.T, first, second kind) {
				master, replica, chained := first(t, append(debugging[:2:2], "--repl-diskless-sync", diskless)...), second(t, debugging...), first(t, debugging...)
				fillTypes(t, master, "before")
				must(t, replica, "REPLICAOF", "127.0.0.1", port(master))
				awaitSynced(t, master, replica)
				must(t, chained, "SLAVEOF", "127.0.0.1", port(replica))
				fillTypes(t, master, "after")
				c := testenv.Dial(t, master.Addr)
				c.Must("SELECT", "5")
				c.Must("EVAL", "redis.call('sadd', 's', 1, 2, 3); return redis.call('spop', 's')", "0")
				if acked := c.Must("WAIT", "1", "0").Int; acked != 1 {
					t.Errorf("WAIT gives %d", acked)
				}
				must(t, master, "CLIENT", "KILL", "TYPE", "replica")
				c.Must("INCRBYFLOAT", "f", "0.1")
				awaitSynced(t, master, replica)
				awaitSynced(t, replica, chained)
				await(t, master, "sync_full:1\r\nsync_partial_ok:1", "INFO", "stats")
			})
		})
	}
}

func TestKill9LosesNoAcknowledgedWrite(t *testing.T) {
	t.Parallel()
	s := ours(t, "--appendonly", "yes", "--appendfsync", "always", "--auto-aof-rewrite-min-size", "2kb", "--cluster-enabled", "yes",
		"--cluster-require-full-coverage", "no", "--save", "1", "1")
	must(t, s, "CLUSTER", "ADDSLOTSRANGE", "0", "16383")
	id, acked := must(t, s, "CLUSTER", "MYID").Str, int64(0)
	for range 4 {
		await(t, s, "cluster_state:ok", "CLUSTER", "INFO")
		if kept := must(t, s, "INCR", "count").Int - 1; kept != acked && kept != acked+1 {
			t.Fatalf("%d writes were acknowledged, and %d are kept", acked, kept)
		}
		last := make(chan int64)
		go func() {
			var count int64
			for i := 0; ; i++ {
				command := [][]string{{"INCR", "count"}, {"INCR", "count"}, {"CLUSTER", "SAVECONFIG"}, {"INCR", "count"}, {"SAVE"}}[i%5]
				reply, err := testenv.Ask(s.Addr, command...)
				if err != nil {
					last <- count
					return
				}
				count = max(count, reply.Int)
			}
		}()
		before := must(t, s, "INCR", "count").Int
		time.Sleep(time.Duration(20+rand.IntN(200)) * time.Millisecond)
		s.Kill()
		acked = max(before, <-last)
		s.Restart()
	}
	if got := must(t, s, "CLUSTER", "MYID").Str; got != id {
		t.Errorf("the id was %s, and is %s", id, got)
	}
}

func runWith(t *testing.T, args ...string) error {
	t.Helper()
	s, err := server.New(append(args, "--port", strconv.Itoa(testenv.Ports(t, 1))))
	if err != nil {
		return err
	}
	return s.Run(t.Context(), io.Discard, func() { t.Fatal("the server started") })
}

func TestACorruptFileStopsTheStartAndIsLeftAlone(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"dump.rdb", "nodes.conf", "appendonlydir/appendonly.aof.manifest"} {
		dir, junk := t.TempDir(), []byte("not what it should be\n")
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, junk, 0o600)); err != nil {
			t.Fatal(err)
		}
		err := runWith(t, "--dir", dir, "--cluster-enabled", "yes", "--appendonly", map[bool]string{true: "no", false: "yes"}[name == "dump.rdb"])
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), filepath.Base(name)) || !bytes.Equal(after, junk) {
			t.Errorf("%s: error %v, and the file is now %q", name, err, after)
		}
	}
}

func TestTwoNodesCannotShareOneNodesConf(t *testing.T) {
	t.Parallel()
	err := runWith(t, "--dir", ours(t, clustered...).Dir, "--cluster-enabled", "yes")
	if err == nil || !strings.Contains(err.Error(), "its own dir or cluster-config-file") {
		t.Errorf("got %v", err)
	}
}

func TestDebiansStockConfigStarts(t *testing.T) {
	t.Parallel()
	stock, err := os.ReadFile("/etc/redis/redis.conf")
	if errors.Is(err, os.ErrPermission) {
		t.Skip("Debian's redis.conf can be read by root only")
	} else if err != nil {
		testenv.Missing(t, "Debian's redis.conf")
	}
	file := filepath.Join(t.TempDir(), "redis.conf")
	if err := os.WriteFile(file, append([]byte("\ufeff"), bytes.ReplaceAll(stock, []byte("\n"), []byte("\r\n"))...), 0o600); err != nil {
		t.Fatal(err)
	}
	s := testenv.Start(t, []string{os.Args[0], "server", file}, "--logfile", "own.log", "--pidfile", "own.pid")
	must(t, s, "CONFIG", "SET", "timeout", "77")
	must(t, s, "CONFIG", "REWRITE")
	rewritten, _ := os.ReadFile(file)
	log, _ := os.ReadFile(filepath.Join(s.Dir, "own.log"))
	pid, _ := os.ReadFile(filepath.Join(s.Dir, "own.pid"))
	if !bytes.Contains(rewritten, []byte("timeout 77")) || !bytes.Contains(log, []byte("Ready to accept")) ||
		strings.TrimSpace(string(pid)) != resp.InfoFields(must(t, s, "INFO").Str)["process_id"] {
		t.Errorf("log %q, pid %q", log, pid)
	}
}

func TestASlowReaderDoesNotHoldUpOthers(t *testing.T) {
	t.Parallel()
	s := ours(t, "--client-output-buffer-limit", "normal", "30mb", "0", "0")
	must(t, s, "SET", "big", strings.Repeat("x", 1<<20))
	slow := testenv.Dial(t, s.Addr)
	slow.Must("CLIENT", "SETNAME", "slow")
	for range 20 {
		slow.Send("GET", "big")
	}
	await(t, s, "name=slow", "CLIENT", "LIST")
	for range 20 {
		if got := len(slow.Receive().Str); got != 1<<20 {
			t.Fatalf("a reply has %d bytes", got)
		}
	}
	_, _ = slow.Write(bytes.Repeat(resp.AppendCommand(nil, "GET", "big"), 100))
	await(t, s, "connected_clients:1\r", "INFO", "clients")
}
