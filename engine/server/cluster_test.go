package server_test

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/slot"
)

// The key b is in slot 3300, which the first master gets.
const firstMastersKey = "b"

func survivesItsMaster(t *testing.T, master, replica *testenv.Server, all []*testenv.Server) {
	t.Helper()
	must(t, master, "SET", firstMastersKey, "kept")
	awaitSynced(t, master, replica)
	awaitKnown(t, replica, master, all)
	master.Kill()
	await(t, replica, "kept", "GET", firstMastersKey)
	master.Restart()
	awaitSynced(t, replica, master)
	await(t, master, "MOVED 3300 "+replica.Addr.String(), "GET", firstMastersKey)
}

func TestClusterBuiltByHandSurvivesKill9(t *testing.T) {
	t.Parallel()
	nodes, _ := startAll(t, clustered, ours, ours, ours, ours, ours, ours)
	for _, s := range nodes[1:] {
		must(t, s, "CLUSTER", "MEET", "127.0.0.1", port(nodes[0]))
	}
	for i, r := range slot.Split(3) {
		command := []string{"CLUSTER", "ADDSLOTS"}
		for s := r.First; s <= r.Last; s++ {
			command = append(command, strconv.Itoa(s))
		}
		must(t, nodes[i], command...)
		await(t, nodes[i+3], "OK", "CLUSTER", "REPLICATE", must(t, nodes[i], "CLUSTER", "MYID").Str)
	}
	for _, s := range nodes {
		await(t, s, "cluster_state:ok", "CLUSTER", "INFO")
	}
	survivesItsMaster(t, nodes[0], nodes[3], nodes)
}

func TestRedisCLIAdministersOurNodes(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "redis-cli")
	nodes, addrs := startAll(t, clustered, ours, ours, ours, ours, ours, ours, ours)
	cluster := func(args ...string) string {
		return tool(t, "redis-cli", slices.Concat([]string{"--cluster"}, args, []string{"--cluster-yes"})...)
	}
	cluster(slices.Concat([]string{"create"}, addrs[:6], []string{"--cluster-replicas", "1"})...)
	for _, s := range nodes[:6] {
		await(t, s, "cluster_state:ok", "CLUSTER", "INFO")
	}
	if out := tool(t, "redis-benchmark", "--cluster", "-p", port(nodes[0]), "-n", "3000", "-r", "1000", "-t", "set,get,lpush,hset", "-q"); !strings.Contains(out, "HSET: ") {
		t.Errorf("redis-benchmark printed %s", out)
	}
	if got := tool(t, "redis-cli", "-c", "-p", port(nodes[1]), "SET", firstMastersKey, "1"); got != "OK\n" {
		t.Errorf("redis-cli -c printed %q", got)
	}
	id := func(i int) string { return must(t, nodes[i], "CLUSTER", "MYID").Str }
	must(t, nodes[0], "FUNCTION", "LOAD", library("shared"))
	cluster("add-node", addrs[6], addrs[0])
	await(t, nodes[6], "shared", "FCALL", "shared", "0")
	for _, s := range nodes {
		await(t, s, "cluster_state:ok", "CLUSTER", "INFO")
		await(t, s, id(6), "CLUSTER", "NODES")
		await(t, nodes[6], must(t, s, "CLUSTER", "MYID").Str, "CLUSTER", "NODES")
	}
	cluster("del-node", addrs[0], id(6))
	cluster("reshard", addrs[0], "--cluster-from", id(2), "--cluster-to", id(1), "--cluster-slots", "20")
	must(t, nodes[1], "CLUSTER", "SETSLOT", "100", "IMPORTING", id(0))
	must(t, nodes[0], "CLUSTER", "SETSLOT", "100", "MIGRATING", id(1))
	// redis-cli gives up on nodes that have yet to hear the news.
	agreed := func() {
		c, _ := admin.Open(admin.Access{Address: addrs[0]})
		testenv.Eventually(t, func() error {
			_, problems, err := c.Check(t.Context())
			if err == nil && strings.Contains(strings.Join(problems, ""), "disagrees") {
				err = errors.New(problems[len(problems)-1])
			}
			return err
		})
	}
	agreed()
	cluster("fix", addrs[0])
	agreed()
	cluster("rebalance", addrs[0], "--cluster-threshold", "0.01")
	agreed()
	for args, want := range map[string]string{"check": "All 16384 slots covered", "info": "keys in 3 masters", "call PING": ": PONG"} {
		words := strings.Fields(args)
		if out := cluster(slices.Insert(words, 1, addrs[0])...); !strings.Contains(out, want) {
			t.Errorf("%s printed %s", args, out)
		}
	}
	owner := nodes[slices.IndexFunc(nodes, func(s *testenv.Server) bool {
		reply, _ := testenv.Ask(s.Addr, "GET", firstMastersKey)
		return reply.Str == "1"
	})]
	replicaPort := must(t, owner, "ROLE").Items[2].Items[0].Items[1].Str
	survivesItsMaster(t, owner, nodes[slices.IndexFunc(nodes, func(s *testenv.Server) bool { return port(s) == replicaPort })], nodes[:6])
}

func TestMixedClusterReplicatesReshardsAndFailsOver(t *testing.T) {
	t.Parallel()
	bothWays(t, mixedCluster)
}

func mixedCluster(t *testing.T, first, second kind) {
	// Each master has a replica of the other kind.
	nodes, addrs := startAll(t, clustered, first, second, first, second, first, second)
	c, _ := admin.Open(admin.Access{Address: addrs[0]})
	if _, err := c.Create(t.Context(), addrs[1:], 1); err != nil {
		t.Fatal(err)
	}
	if a, b := slotsAt(t, nodes[0], nodes[1].Addr), slotsAt(t, nodes[1], nodes[0].Addr); a != 5462 || b != 5461 {
		t.Fatalf("each sees the other with %d and %d slots", a, b)
	}
	fillTypes(t, nodes[0], "{b}")
	awaitSynced(t, nodes[0], nodes[3])
	digest := must(t, nodes[0], "DEBUG", "DIGEST").Str
	for _, to := range []int{1, 0} {
		if _, err := c.Reshard(t.Context(), admin.Move{To: addrs[to], Slots: []string{"3300"}}); err != nil {
			t.Fatal(err)
		}
		await(t, nodes[to], digest, "DEBUG", "DIGEST")
		await(t, nodes[1-to], "0000000000", "DEBUG", "DIGEST")
		awaitSynced(t, nodes[to], nodes[to+3])
	}

	listener := testenv.Dial(t, nodes[1].Addr)
	listener.Must("SUBSCRIBE", "news")
	must(t, nodes[0], "PUBLISH", "news", "hello")
	if got := listener.Receive().Text(); got != "message news hello" {
		t.Errorf("the subscriber heard %q", got)
	}

	must(t, nodes[4], "CLUSTER", "FAILOVER")
	awaitSynced(t, nodes[4], nodes[1])
	awaitKnown(t, nodes[1], nodes[4], nodes)
	survivesItsMaster(t, nodes[0], nodes[3], nodes)
}

func TestNodesConfIsReadByTheOtherKind(t *testing.T) {
	t.Parallel()
	bothWays(t, func(t *testing.T, first, second kind) {
		writer := first(t, clustered...)
		must(t, writer, "CLUSTER", "ADDSLOTSRANGE", "5", "99", "200", "200")
		must(t, writer, "CLUSTER", "BUMPEPOCH")
		id := must(t, writer, "CLUSTER", "MYID").Str
		writer.Kill()
		reader := second(t, append(slices.Clone(clustered), "--dir", writer.Dir)...)
		if got := must(t, reader, "CLUSTER", "NODES").Str; !strings.HasPrefix(got, id) || !strings.HasSuffix(got, " 1 connected 5-99 200\n") {
			t.Errorf("CLUSTER NODES is %q", got)
		}
	})
}

func TestRedirectsUseAnnouncedAddresses(t *testing.T) {
	t.Parallel()
	bothWays(t, func(t *testing.T, first, second kind) {
		bus := strconv.Itoa(testenv.Ports(t, 1))
		owner := first(t, append(slices.Clone(clustered), "--cluster-announce-hostname", "localhost", "--cluster-port", bus, "--cluster-announce-port", "7")...)
		other := second(t, clustered...)
		must(t, owner, "CLUSTER", "ADDSLOTSRANGE", "0", "16383")
		must(t, other, "CLUSTER", "MEET", "127.0.0.1", port(owner), bus)
		for endpoint, want := range map[string]string{"ip": "127.0.0.1:7", "hostname": "localhost:7", "unknown-endpoint": ":7"} {
			must(t, other, "CONFIG", "SET", "cluster-preferred-endpoint-type", endpoint)
			await(t, other, "MOVED 3300 "+want, "GET", firstMastersKey)
		}
	})
}
