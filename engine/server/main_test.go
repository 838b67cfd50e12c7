package server_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/server"
)

// The test binary is also the server, so that a test can kill -9 it.
func TestMain(m *testing.M) {
	if len(os.Args) < 2 || os.Args[1] != "server" {
		os.Exit(m.Run())
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	server.TuneProcess()
	s, err := server.New(os.Args[2:])
	if err == nil {
		err = s.Run(ctx, os.Stdout, func() {})
	}
	if stop(); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

// kind starts a server: ours, or Redis.
type kind func(t testing.TB, args ...string) *testenv.Server

func ours(t testing.TB, args ...string) *testenv.Server {
	t.Helper()
	return testenv.Start(t, []string{os.Args[0], "server"}, args...)
}

var theirs kind = testenv.Redis

// bothWays runs a test with each kind in each part.
func bothWays(t *testing.T, test func(t *testing.T, first, second kind)) {
	t.Run("ours first", func(t *testing.T) { t.Parallel(); test(t, ours, theirs) })
	t.Run("Redis first", func(t *testing.T) { t.Parallel(); test(t, theirs, ours) })
}

var clustered = []string{"--cluster-enabled", "yes", "--cluster-node-timeout", "1500", "--enable-debug-command", "yes"}

func startAll(t testing.TB, args []string, kinds ...kind) (servers []*testenv.Server, addrs []string) {
	t.Helper()
	for _, start := range kinds {
		s := start(t, args...)
		servers, addrs = append(servers, s), append(addrs, s.Addr.String())
	}
	return servers, addrs
}

func port(s *testenv.Server) string { return strconv.Itoa(s.Addr.Port) }

func must(t testing.TB, s *testenv.Server, command ...string) resp.Value {
	t.Helper()
	reply, err := testenv.Ask(s.Addr, command...)
	if err == nil {
		err = reply.Err()
	}
	if err != nil {
		t.Fatalf("%s to %s: %v", resp.JoinWords(command), s.Addr, err)
	}
	return reply
}

// await waits until a reply has some text in it.
func await(t testing.TB, s *testenv.Server, want string, command ...string) {
	t.Helper()
	testenv.Eventually(t, func() error {
		reply, err := testenv.Ask(s.Addr, command...)
		if err == nil && !strings.Contains(reply.Text(), want) {
			err = fmt.Errorf("%s to %s gives no %q: %s", command, s.Addr, want, reply.Text())
		}
		return err
	})
}

func awaitSynced(t *testing.T, master, replica *testenv.Server) {
	t.Helper()
	await(t, replica, "master_port:"+port(master)+"\r\nmaster_link_status:up", "INFO", "replication")
	await(t, replica, must(t, master, "DEBUG", "DIGEST").Str, "DEBUG", "DIGEST")
}

// awaitKnown waits until each of the observers knows a replica as one.
func awaitKnown(t *testing.T, replica, master *testenv.Server, observers []*testenv.Server) {
	t.Helper()
	for _, s := range observers {
		await(t, s, must(t, replica, "CLUSTER", "MYID").Str, "CLUSTER", "REPLICAS", must(t, master, "CLUSTER", "MYID").Str)
	}
}

func slotsAt(t testing.TB, s *testenv.Server, of host.Addr) int {
	t.Helper()
	view, err := roster.Parse(must(t, s, "CLUSTER", "NODES").Str)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range view.Entries {
		if e.Addr.Port == of.Port {
			return e.SlotCount()
		}
	}
	return -1
}

// tool runs one of Redis's programs, which has to succeed.
func tool(t testing.TB, name string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), testenv.Program(t, name), args...)
	out, err := command.CombinedOutput()
	if err != nil || strings.Contains(string(out), "[ERR]") {
		t.Fatalf("%s %s: %v\n%s", name, args, err, out[max(0, len(out)-2000):])
	}
	return string(out)
}

// fillTypes writes every type in each of the encodings that Redis has for it.
func fillTypes(t *testing.T, s *testenv.Server, tag string) {
	t.Helper()
	c := testenv.Dial(t, s.Addr)
	c.Must("MSET", tag+"int", "-70000", tag+"text", "hello", tag+"packed", strings.Repeat("ab", 500), tag+"binary", "\x00\xff\r\n")
	c.Must("SET", tag+"timed", "1", "PXAT", "4000000000000")
	for _, size := range []int{3, 700} {
		name := tag + strconv.Itoa(size)
		for i := range size {
			member := []string{strconv.Itoa(i * i * i * -37), "m" + strconv.Itoa(i)}[i%2]
			c.Send("RPUSH", name+"list", member)
			c.Send("SADD", name+"set", member)
			c.Send("SADD", name+"ints", strconv.Itoa(i*100000))
			c.Send("HSET", name+"hash", member, strings.Repeat("v", i%90))
			c.Send("ZADD", name+"zset", []string{"inf", "0.10000000000000002", "-3"}[i%3], member)
			c.Send("PFADD", name+"sketch", member, member+"a", member+"b")
			c.Send("GEOADD", name+"places", strconv.Itoa(i%180), strconv.Itoa(i%85), member)
			c.Send("XADD", name+"stream", "MAXLEN", "~", "550", "*", []string{"f", "f", member}[i%3], member)
		}
		for range 8 * size {
			if err := c.Receive().Err(); err != nil {
				t.Fatal(err)
			}
		}
		c.Must("XGROUP", "CREATE", name+"stream", "g", "0")
		c.Must("XREADGROUP", "GROUP", "g", "alice", "COUNT", "300", "STREAMS", name+"stream", ">")
	}
	c.Must("XGROUP", "CREATE", tag+"empty", "g", "$", "MKSTREAM")
}
