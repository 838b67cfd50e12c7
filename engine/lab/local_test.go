//go:build !js

package lab_test

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/lab"
)

func openLocal(t *testing.T, text string, local lab.LocalOptions) (*lab.Lab, error) {
	t.Helper()
	l, err := lab.OpenLocal(parse(t, text), lab.Options{}, local)
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() {
		events := l.Events(0)
		for _, e := range events[max(0, len(events)-40):] {
			if t.Failed() {
				t.Log(e)
			}
		}
		l.Close()
	})
	return l, l.Finish(t.Context())
}

func do(t *testing.T, l *lab.Lab, lines ...string) {
	t.Helper()
	for _, line := range lines {
		if _, err := l.Do(t.Context(), line); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
	}
}

// aboutValkey is true of the scenarios that run on sockets as Valkey even in a quick run.
func aboutValkey(text string) bool { return strings.Contains(text, "# Only in valkey-8: ") }

func TestScenariosHoldOnRealSockets(t *testing.T) {
	t.Parallel()
	eachScenario(t, func(t *testing.T, _, text string) {
		if aboutValkey(text) && !testenv.Thorough() {
			t.Skip("left to make valkey")
		}
		if _, err := openLocal(t, text, lab.LocalOptions{}); err != nil {
			t.Error(err)
		}
	})
}

func holdsOnReal(t *testing.T, text string, d dialect.Dialect) {
	t.Helper()
	_, err := openLocal(t, inDialect(t, text, d), lab.LocalOptions{Server: testenv.ProgramOf(t, d, "server")})
	needsOurs := regexp.MustCompile(`(?m)^(partition|cut|bandwidth) |^(add|restart) .*dialect=`).MatchString(text)
	if needsOurs != errors.Is(err, lab.ErrUnsupported) || !needsOurs && err != nil {
		t.Errorf("got %v", err)
	}
}

func TestScenariosHoldOnRealRedis(t *testing.T) {
	t.Parallel()
	eachScenario(t, func(t *testing.T, _, text string) { holdsOnReal(t, text, dialect.Redis70) })
}

func TestScenariosHoldOnRealValkey(t *testing.T) {
	t.Parallel()
	eachScenario(t, func(t *testing.T, _, text string) {
		if !aboutValkey(text) && !testenv.Thorough() {
			t.Skip("left to make valkey")
		}
		holdsOnReal(t, text, dialect.Valkey8)
	})
}

func TestAFolderKeepsNodesAndData(t *testing.T) {
	t.Parallel()
	for name, start := range map[string]string{
		"cluster":  "cluster node-timeout=1s requirepass=pw masterauth=pw\nfill 50\nadd master\nreshard 10 to n7\nfailover n4\nwait until healthy",
		"sentinel": "sentinel down-after=1s\nfill 50\nadd replica\nwait until synced",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			local := lab.LocalOptions{Dir: t.TempDir(), Port: testenv.Ports(t, 8)}
			first, err := openLocal(t, start, local)
			if err != nil {
				t.Fatal(err)
			}
			before := first.View("")
			if _, err := openLocal(t, "nodes 1", local); err == nil || !strings.Contains(err.Error(), "another process is using it") {
				t.Errorf("a second use of the folder gives %v", err)
			}
			first.Close()
			second, err := openLocal(t, "nodes 1", lab.LocalOptions{Dir: local.Dir})
			if err != nil {
				t.Fatal(err)
			}
			do(t, second, "wait until healthy and keys 50", "GET key:7", "expect reply value:7")
			for i, n := range second.View("").Nodes {
				if was := before.Nodes[i]; n.Addr != was.Addr || n.ID != was.ID || n.Master != was.Master || n.Slots != was.Slots {
					t.Errorf("%+v was %+v", n, was)
				}
			}
		})
	}
}

func TestAnUnreadableFolderIsLeftAlone(t *testing.T) {
	for text, want := range map[string]string{`{"version": 99}`: "upgrade it", `{"vers`: "left as it is", `{}`: "left as it is"} {
		path := filepath.Join(t.TempDir(), "slotscope.json")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := openLocal(t, "cluster", lab.LocalOptions{Dir: filepath.Dir(path)})
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), want) || string(after) != text {
			t.Errorf("%s: %v, and the file is now %s", text, err, after)
		}
	}
}

func TestABusyPortIsNamed(t *testing.T) {
	first := testenv.Ports(t, 6)
	busy := strconv.Itoa(first + 10002)
	listener, err := net.Listen("tcp", "127.0.0.1:"+busy)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	if _, err := openLocal(t, "cluster", lab.LocalOptions{Port: first}); !errors.Is(err, lab.ErrPortBusy) || !strings.Contains(err.Error(), busy) {
		t.Errorf("got %v", err)
	}
}

func TestFreezeAndLatencyWorkOnRealSockets(t *testing.T) {
	t.Parallel()
	l, err := openLocal(t, "cluster node-timeout=1s\nfreeze n1\nwait until n4 role master\nthaw n1\nwait until n1 follows n4 and healthy\nlatency 50ms cli\n> GET b\n", lab.LocalOptions{})
	if err != nil {
		t.Fatal(err)
	}
	requests := l.Requests(1)
	if q := requests[len(requests)-1]; q.EndedMs-q.BeganMs < 100 || q.Failed {
		t.Errorf("a delayed round trip was %+v", q)
	}
	if l.SetPaused(true) == nil || l.Clock().Fixed == "" {
		t.Error("the real clock can be paused")
	}
}

func TestAttachWatchesRedisAndOnlyReads(t *testing.T) {
	t.Parallel()
	redis, err := openLocal(t, "cluster node-timeout=1s requirepass=s3cret masterauth=s3cret\nfill 30", lab.LocalOptions{Server: testenv.Program(t, "redis-server")})
	if err != nil {
		t.Fatal(err)
	}
	nodes := redis.View("").Nodes
	for password, want := range map[string]string{"": "wants a password", "n0pe": "password is wrong"} {
		if _, err := lab.Attach(t.Context(), lab.Access{Address: nodes[0].Addr, Password: password}, lab.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("password %q gives %v", password, err)
		}
	}
	do(t, redis, "n3> CONFIG RESETSTAT")
	l, err := lab.Attach(t.Context(), lab.Access{Address: "redis://:s3cret@" + nodes[1].Addr}, lab.Options{Watch: true})
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	do(t, l, "wait until healthy and keys 30 and n4 follows n1")
	if err := l.Submit("FLUSHALL"); !errors.Is(err, lab.ErrUnsupported) {
		t.Errorf("a command gives %v", err)
	}
	do(t, redis, "kill n1")
	do(t, l, "wait until event promoted by n4 and n2 sees n1 fail and not n1 running")
	if messages := l.Messages(0, 10); len(messages) > 0 {
		t.Errorf("it shows messages: %v", messages)
	}

	stats := "no reply"
	events, _ := redis.Do(t.Context(), "n3> INFO commandstats")
	for _, e := range events {
		if e.Kind == "reply" {
			stats = e.Text
		}
	}
	for line := range strings.Lines(stats) {
		name, _, _ := strings.Cut(strings.TrimPrefix(line, "cmdstat_"), ":")
		// The reset is the test's, and REPLCONF a replica's.
		if line[0] != '#' && !slices.Contains(strings.Fields("auth info dbsize cluster|nodes cluster|info config|resetstat replconf"), name) {
			t.Errorf("the server ran %s", line)
		}
	}

	copied, err := l.WhatIf()
	if err != nil {
		t.Fatal(err)
	}
	do(t, play(t, copied.String(), lab.Options{}), "expect n1 killed and slot 0 owner n4 and n5 follows n2", "kill host-127-0-0-1", "expect nodes 0")
	for _, e := range l.Events(0) {
		if strings.Contains(e.Text+copied.String(), "s3cret") {
			t.Errorf("the password shows in %v", e)
		}
	}
}

func TestAttachNamesAServerOutsideClusterMode(t *testing.T) {
	_, err := lab.Attach(t.Context(), lab.Access{Address: testenv.Redis(t).Addr.String()}, lab.Options{})
	if err == nil || !strings.Contains(err.Error(), "not in cluster mode") {
		t.Errorf("got %v", err)
	}
}

func TestASealedClusterDialsOnlyItself(t *testing.T) {
	t.Parallel()
	outsider := testenv.Redis(t)
	conn := testenv.Dial(t, outsider.Addr)
	conn.Must("CONFIG", "RESETSTAT")
	migrate := "n1> MIGRATE 127.0.0.1 " + strconv.Itoa(outsider.Addr.Port) + " b 0 500"
	ours, err := openLocal(t, "cluster\n> SET b 1\n"+migrate+"\nexpect reply IOERR*\nn1> CONFIG SET dir /\nexpect reply *protected*\nreshard slots 3300 to n2\nexpect key b on n2", lab.LocalOptions{Sealed: true})
	if err != nil {
		t.Fatal(err)
	}
	do(t, ours, "failover n4")
	theirs, err := openLocal(t, "cluster masters=1 replicas=0\n> SET b 1\nexpect reply OK", lab.LocalOptions{Sealed: true, Server: "redis-server"})
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{migrate, "n1> CLUSTER MEET 127.0.0.1 9", `> EVAL "return 1" 1 b`, "n1> CONFIG SET appendonly no", `config n1 "announce-port=9"`} {
		if err := theirs.Submit(line); !errors.Is(err, lab.ErrUnsupported) {
			t.Errorf("%s gives %v", line, err)
		}
	}
	if stats := conn.Must("INFO", "stats").Str; !strings.Contains(stats, "total_connections_received:0") {
		t.Errorf("the outsider was dialled: %s", stats)
	}
}
