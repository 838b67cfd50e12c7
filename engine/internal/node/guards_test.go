package node_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

func wantPrefix(t *testing.T, reply resp.Value, prefix string) {
	t.Helper()
	if !strings.HasPrefix(reply.Text(), prefix) {
		t.Errorf("got %.200q, want it to start with %q", reply.Text(), prefix)
	}
}

func TestNothingRunsBeforeAuth(t *testing.T) {
	server := simtest.New(t, 1).Start(simtest.Settings(func(s *config.Settings) { s.RequirePass, s.EnableDebugCommand = "secret", "yes" }))
	server.Expect("AUTH secret", "OK")
	guest := server.Connect()
	for _, name := range server.Call("COMMAND", "LIST").Strings() {
		info := server.Call("COMMAND", "INFO", name).Items[0]
		if slices.Contains([]string{"auth", "hello", "quit", "reset"}, name) || len(info.Items[9].Items) > 0 {
			continue
		}
		command, arity := strings.Split(name, "|"), info.Items[1].Int
		for int64(len(command)) < max(arity, -arity) {
			command = append(command, "1")
		}
		if got := guest.Call(command...).Text(); !strings.HasSuffix(got, "NOAUTH Authentication required.") {
			t.Errorf("%s: %s", name, got)
		}
	}
	wantPrefix(t, guest.Call("SET", "k", strings.Repeat("x", 20_000)), "ERR Protocol error: unauthenticated bulk length")
	server.Expect("DBSIZE", "0")
}

// disguise makes a simulated node see its connections differently.
type disguise struct {
	host.Host
	// remoteIP, if set, is where connections seem to come from.
	remoteIP *string
	// deaf makes it seem that nothing which is sent is ever read.
	deaf *bool
}

func (d disguise) Listen(port int, accept func(host.Conn) host.Handler) error {
	return d.Host.Listen(port, func(conn host.Conn) host.Handler {
		return accept(&disguisedConn{Conn: conn, remoteIP: *d.remoteIP, deaf: *d.deaf})
	})
}

type disguisedConn struct {
	host.Conn
	remoteIP string
	deaf     bool
	sent     int
}

func (c *disguisedConn) Remote() host.Addr { return host.Addr{IP: c.remoteIP, Port: 1} }
func (c *disguisedConn) Send(data []byte)  { c.sent += len(data); c.Conn.Send(data) }

func (c *disguisedConn) Unsent() int {
	if c.deaf {
		return c.sent
	}
	return 0
}

// startDisguised returns a function that opens a connection of a given kind.
func startDisguised(t *testing.T, change func(*config.Settings)) (w *simtest.World, connect func(ip string, deaf bool) *simtest.Conn) {
	w = simtest.New(t, 1)
	server, settings := w.Add(), config.Default()
	settings.Port = server.Addr.Port
	change(settings)
	d := disguise{Host: w.Spawn(server.Name, server.Files, func(error) {}), remoteIP: new(string), deaf: new(bool)}
	if _, err := node.Start(d, node.Options{Settings: settings}); err != nil {
		t.Fatal(err)
	}
	return w, func(ip string, deaf bool) *simtest.Conn {
		*d.remoteIP, *d.deaf = ip, deaf
		conn := server.Connect()
		w.Wait(10 * time.Millisecond)
		return conn
	}
}

func TestRemoteClientsAreHeldBack(t *testing.T) {
	const elsewhere = "192.0.2.1" // Only a label: nothing is dialled.
	_, connect := startDisguised(t, func(s *config.Settings) { s.EnableDebugCommand, s.EnableProtectedConfigs = "local", "local" })
	refused := connect(elsewhere, false)
	if wantPrefix(t, refused.Next(), "DENIED"); !refused.Gone {
		t.Error("the refused connection is still open")
	}
	local := connect("::1", false)
	local.Expect("DEBUG SLEEP 0", "OK")
	local.Expect("CONFIG SET dbfilename other.rdb requirepass secret", "OK")
	remote := connect(elsewhere, false)
	remote.Expect("AUTH secret", "OK")
	wantPrefix(t, remote.Call("DEBUG", "SLEEP", "0"), "ERR DEBUG command not allowed")
	remote.Expect("CONFIG SET dbfilename x", "ERR CONFIG SET failed (possibly related to argument 'dbfilename') - can't set protected config")
}

func TestSlowReadersAreDropped(t *testing.T) {
	w, connect := startDisguised(t, func(s *config.Settings) {
		s.NormalOutput = config.OutputLimit{HardBytes: 1 << 20}
		s.PubSubOutput = config.OutputLimit{SoftBytes: 1 << 10, SoftSeconds: 3}
	})
	good, subscriber := connect(host.Loopback, false), connect(host.Loopback, true)
	value := strings.Repeat("x", 100_000)
	good.Call("SET", "big", value)
	subscriber.Call("SUBSCRIBE", "news")
	good.Call("PUBLISH", "news", value)
	if w.Wait(2 * time.Second); subscriber.Gone {
		t.Error("the subscriber was dropped before its time")
	}
	w.Until("the subscriber is dropped", 3*time.Second, func() bool { return subscriber.Gone })

	// A transaction is run to its end even if its client is dropped in the middle.
	greedy := connect(host.Loopback, true)
	greedy.Post("MULTI")
	for range 50 {
		greedy.Post("GET", "big")
	}
	greedy.Post("SET", "finished", "yes")
	greedy.Post("EXEC")
	w.Until("the greedy client is dropped", time.Second, func() bool { return greedy.Gone })
	good.Expect("GET finished", "yes")
	good.Expect("PUBLISH news x", "0")
}

func TestClientLimits(t *testing.T) {
	w := simtest.New(t, 1)
	server := w.Start(simtest.Settings(func(s *config.Settings) { s.MaxClients, s.TimeoutSeconds, s.ClientQueryBufferLimit = 3, 5, 1<<20 }))
	idle, subscriber, blocked := server.Connect(), server.Connect(), server.Connect()
	idle.Call("PING")
	subscriber.Call("SUBSCRIBE", "news")
	blocked.Post("WAIT", "1", "0")
	w.Wait(time.Second)
	wantPrefix(t, server.Connect().Next(), "ERR max number of clients reached")
	if w.Wait(6 * time.Second); !idle.Gone || subscriber.Gone || blocked.Gone {
		t.Errorf("gone: idle %v, subscriber %v, blocked %v; want only the first", idle.Gone, subscriber.Gone, blocked.Gone)
	}

	endless := server.Connect()
	endless.Post("MULTI")
	for range 20 {
		endless.Post("SET", "k", strings.Repeat("x", 100_000))
	}
	w.Until("an endless transaction is dropped", time.Second, func() bool { return endless.Gone })
	server.Expect("CLIENT KILL TYPE pubsub", "1")
	server.Expect("CLIENT KILL SKIPME no", "2")
	w.Until("the killed are gone", time.Second, func() bool { return subscriber.Gone && blocked.Gone })
}

func TestAFailedScriptsWritesAreReplicated(t *testing.T) {
	w := simtest.New(t, 1)
	master, replica := w.Start(), w.Start()
	replica.Expect("REPLICAOF 127.0.0.1 "+master.Port(), "OK")
	w.Until("the link is up", 5*time.Second, func() bool { return strings.Contains(replica.Call("ROLE").Text(), "connected") })
	wantPrefix(t, master.Call("EVAL", "redis.call('set', 'k', math.random(1e9)) return ('x'):rep(1e9)", "0"), "ERR Script stopped because it allocated")
	master.Expect("WAIT 1 0", "1")
	replica.Expect("GET k", master.Call("GET", "k").Str)
	wantPrefix(t, replica.Call("EVAL", "redis.call('del', 'k')", "0"), "READONLY")
	if scripts := resp.InfoFields(replica.Call("INFO", "commandstats").Str)["cmdstat_eval"]; !strings.HasPrefix(scripts, "calls=1,") {
		t.Errorf("the replica was sent the script, not its effects: %s", scripts)
	}
}

func TestDebugSleepStopsTheWholeNode(t *testing.T) {
	w := simtest.New(t, 1)
	server := w.Start(simtest.Settings(func(s *config.Settings) { s.EnableDebugCommand = "yes" }))
	sleeper, start := server.Connect(), w.Now()
	sleeper.Post("DEBUG", "SLEEP", "3")
	w.Wait(time.Second)
	server.Expect("PING", "PONG")
	if took := w.Now().Sub(start); took < 3*time.Second || took > 4*time.Second {
		t.Errorf("PING was answered after %v", took)
	}
	wantPrefix(t, sleeper.Next(), "OK")
}

func TestConfigSetIsReportedAndRewritten(t *testing.T) {
	w := simtest.New(t, 1)
	server := w.Start(simtest.Settings(func(s *config.Settings) { s.File = "redis.conf" }))
	server.Expect("CONFIG SET activedefrag yes timeout 9", "OK")
	if all := w.Find(event.NoEffect); len(all) != 1 || !strings.Contains(all[0].Says.String(), "activedefrag") {
		t.Errorf("reported as having no effect: %v", all)
	}
	server.Expect("CONFIG REWRITE", "OK")
	if file, _ := server.Files.Read("redis.conf"); !strings.Contains(string(file), "timeout 9\n") {
		t.Errorf("rewritten as:\n%s", file)
	}
	wantPrefix(t, server.Call("DEBUG", "SLEEP", "0"), "ERR DEBUG command not allowed")
	server.Expect("module load x.so", "ERR Slotscope does not support modules")
}

func TestConfigRewriteReadsTheFileAsTheStartDid(t *testing.T) {
	server := simtest.New(t, 1).Start(simtest.Settings(func(s *config.Settings) { s.File = "redis.conf" }))
	rewrite := func(file string) (reply, after string) {
		if err := server.Files.Replace("redis.conf", []byte(file)); err != nil {
			t.Fatal(err)
		}
		reply = server.Call("CONFIG", "REWRITE").Str
		data, _ := server.Files.Read("redis.conf")
		return reply, string(data)
	}
	const text = "timeout 5\r\n# mine\r\n"
	wide := "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"
	for _, file := range []string{"\ufeff" + text, wide, "timeout 5\r# mine\r"} {
		if reply, after := rewrite(file); reply != "OK" || !strings.HasPrefix(after, "timeout 0\n# mine\n") {
			t.Errorf("%q gave %s, and became %q", file, reply, after)
		}
	}
	if reply, after := rewrite(wide + "x"); !strings.Contains(reply, "half a character") || after != wide+"x" {
		t.Errorf("a damaged file gave %s, and became %q", reply, after)
	}
}
