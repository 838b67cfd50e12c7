package server_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func oursAsValkey(t testing.TB, args ...string) *testenv.Server {
	t.Helper()
	return ours(t, slices.Concat(args, []string{"--dialect", dialect.Valkey8.String()})...)
}

// bothWaysWithValkey is bothWays in the later dialect.
func bothWaysWithValkey(t *testing.T, test func(t *testing.T, first, second kind)) {
	t.Run("ours as Valkey first", func(t *testing.T) { t.Parallel(); test(t, oursAsValkey, testenv.Valkey) })
	t.Run("Valkey first", func(t *testing.T) { t.Parallel(); test(t, testenv.Valkey, oursAsValkey) })
}

func TestMixedClusterWithValkey(t *testing.T) {
	t.Parallel()
	bothWaysWithValkey(t, mixedCluster)
	if testenv.Thorough() {
		t.Run("the default dialect first", func(t *testing.T) { t.Parallel(); mixedCluster(t, ours, testenv.Valkey) })
		t.Run("the default dialect second", func(t *testing.T) { t.Parallel(); mixedCluster(t, testenv.Valkey, ours) })
	}
}

func TestWhatValkeyAddsCrossesTheBusAndTheStream(t *testing.T) {
	t.Parallel()
	bothWaysWithValkey(t, func(t *testing.T, first, second kind) {
		args := append(slices.Clone(clustered), "--cluster-slot-stats-enabled", "yes", "--appendonly", "yes", "--appendfsync", "always")
		nodes, _ := startAll(t, args, first, second, second, first)
		master, replica, other, spare := nodes[0], nodes[1], nodes[2], nodes[3]
		id := func(s *testenv.Server) string { return must(t, s, "CLUSTER", "MYID").Str }
		must(t, master, "CLUSTER", "ADDSLOTSRANGE", "0", "16383")
		for _, s := range nodes[1:] {
			must(t, s, "CLUSTER", "MEET", "127.0.0.1", port(master))
		}
		for _, s := range nodes {
			for _, known := range nodes {
				await(t, s, id(known), "CLUSTER", "NODES")
			}
			await(t, s, "cluster_state:ok", "CLUSTER", "INFO")
		}

		// One open slot comes with the snapshot, and one in the stream.
		must(t, master, "CLUSTER", "SETSLOT", "1", "MIGRATING", id(other))
		must(t, replica, "CLUSTER", "REPLICATE", id(master))
		awaitSynced(t, master, replica)
		await(t, master, "state=online", "INFO", "replication")
		must(t, master, "CLUSTER", "SETSLOT", "2", "MIGRATING", id(other), "TIMEOUT", "60000")
		if got, want := must(t, replica, "CLUSTER", "NODES").Str, "[1->-"+id(other)+"] [2->-"; !strings.Contains(got, want) {
			t.Errorf("the replica has no %s in\n%s", want, got)
		}
		await(t, replica, must(t, master, "CLUSTER", "MYSHARDID").Str, "CLUSTER", "MYSHARDID")

		await(t, replica, "aof_rewrite_in_progress:0\r\naof_rewrite_scheduled:0", "INFO", "persistence")
		writer := testenv.Dial(t, master.Addr)
		writer.Must("SET", firstMastersKey, "hello")
		if got := writer.Must("WAITAOF", "1", "1", "0").Text(); got != "1 1" {
			t.Errorf("WAITAOF gives %s", got)
		}
		// The command is 31 bytes. It goes to the replica too, and the reply is 5.
		await(t, master, "network-bytes-in 31 network-bytes-out 36", "CLUSTER", "SLOT-STATS", "SLOTSRANGE", "3300", "3300")
		await(t, replica, "network-bytes-in 31 network-bytes-out 0", "CLUSTER", "SLOT-STATS", "SLOTSRANGE", "3300", "3300")

		listener := testenv.Dial(t, other.Addr)
		listener.Must("SUBSCRIBE", "news")
		must(t, master, "PUBLISH", "news", "hello")
		if got := listener.Receive().Text(); got != "message news hello" {
			t.Errorf("the subscriber heard %q", got)
		}

		must(t, master, "CONFIG", "SET", "cluster-announce-client-ipv4", "127.0.0.2", "cluster-announce-hostname", "localhost")
		await(t, other, "MOVED 3300 127.0.0.2:"+port(master), "GET", firstMastersKey)
		await(t, other, ",localhost master", "CLUSTER", "NODES")

		must(t, master, "CLUSTER", "FORGET", id(spare))
		await(t, other, "cluster_known_nodes:"+strconv.Itoa(len(nodes)-1), "CLUSTER", "INFO")

		// The other kind starts from the replica's nodes.conf.
		shard, was := must(t, replica, "CLUSTER", "MYSHARDID").Str, id(replica)
		must(t, replica, "CLUSTER", "SAVECONFIG")
		replica.Kill()
		heir := first(t, append(slices.Clone(clustered), "--dir", replica.Dir)...)
		if id(heir) != was || must(t, heir, "CLUSTER", "MYSHARDID").Str != shard {
			t.Errorf("it was %s in shard %s, and now has\n%s", was, shard, must(t, heir, "CLUSTER", "NODES").Str)
		}
	})
}

func TestTheDoctorReadsValkey(t *testing.T) {
	t.Parallel()
	nodes, addrs := startAll(t, clustered, testenv.Valkey, testenv.Valkey, testenv.Valkey, testenv.Valkey, testenv.Valkey, testenv.Valkey)
	c, _ := admin.Open(admin.Access{Address: addrs[0]})
	if _, err := c.Create(t.Context(), addrs[1:], 1); err != nil {
		t.Fatal(err)
	}
	awaitSynced(t, nodes[0], nodes[3])
	await(t, nodes[0], "state=online", "INFO", "replication")
	must(t, nodes[0], "CLUSTER", "SETSLOT", "7", "MIGRATING", must(t, nodes[1], "CLUSTER", "MYID").Str, "TIMEOUT", "60000")
	must(t, nodes[0], "CLUSTER", "SAVECONFIG")
	file, err := os.ReadFile(filepath.Join(nodes[0].Dir, "nodes.conf"))
	if err != nil {
		t.Fatal(err)
	}
	check, _ := exec.CommandContext(t.Context(), testenv.ProgramOf(t, dialect.Valkey8, "cli"), "--cluster", "check", addrs[0]).CombinedOutput()
	for name, text := range map[string]string{
		"two lists":  must(t, nodes[0], "CLUSTER", "NODES").Str + "\n" + must(t, nodes[3], "CLUSTER", "NODES").Str,
		"nodes.conf": string(file), "check": string(check),
	} {
		diagnosis, err := admin.DiagnoseText([]byte(text))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		i := slices.IndexFunc(diagnosis.Findings, func(f admin.Finding) bool { return f.Kind == "open-slots" })
		if i < 0 || len(diagnosis.Findings[i].Evidence) != 1 {
			t.Errorf("%s: the replica's copy of the mark is no second move, and the doctor finds %+v in\n%s", name, diagnosis.Findings, text)
		}
	}
}
