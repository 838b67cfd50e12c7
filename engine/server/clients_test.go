package server_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// eachKind holds ours and Redis to the same expectations.
func eachKind(t *testing.T, test func(t *testing.T, start kind)) {
	t.Parallel()
	bothWays(t, func(t *testing.T, first, _ kind) { test(t, first) })
}

// converse sends lines in one write, and compares all that comes back.
func converse(t *testing.T, c *testenv.Conn, want string, lines ...string) {
	t.Helper()
	if _, err := c.Write([]byte(strings.Join(lines, "\r\n") + "\r\nECHO end\r\n")); err != nil {
		t.Fatal(err)
	}
	var got []string
	for reply := c.Receive(); reply.Str != "end"; reply = c.Receive() {
		got = append(got, reply.Text())
	}
	if strings.Join(got, "|") != want {
		t.Errorf("%q\n got: %s\nwant: %s", lines, strings.Join(got, "|"), want)
	}
}

func TestClientReplyDropsRepliesAndKeepsPushes(t *testing.T) {
	eachKind(t, func(t *testing.T, start kind) {
		s := start(t, debugging...)
		for want, lines := range map[string][]string{
			"subscribe a 1|message a x|unsubscribe a 0|OK": {"CLIENT REPLY OFF", "SUBSCRIBE a", "PUBLISH a x", "PING", "UNSUBSCRIBE a"},
			"subscribe b 1|message b x|OK":                 {"CLIENT REPLY SKIP", "SUBSCRIBE b", "CLIENT REPLY SKIP", "PUBLISH b x"},
			"subscribe c 1|message c x|OK":                 {"CLIENT REPLY OFF", "MULTI", "SUBSCRIBE c", "PUBLISH c x", "EXEC"},
			"OK|invalidate k|OK":                           {"CLIENT TRACKING ON", "CLIENT REPLY OFF", "GET k", "SET k 1"},
			"PONG|OK":                                      {"PING", "CLIENT REPLY OFF", "BLPOP q 0.01", "DEBUG SLEEP 0.01"},
			"1|OK":                                         {"CLIENT REPLY SKIP", "BLPOP q 0.01", "ECHO 1"},
		} {
			c := testenv.Dial(t, s.Addr)
			c.Must("HELLO", "3")
			converse(t, c, want, append(lines, "CLIENT REPLY ON")...)
		}
		c := testenv.Dial(t, s.Addr)
		c.Must("HELLO", "3")
		c.Must("SUBSCRIBE", "d")
		c.Send("CLIENT", "REPLY", "OFF")
		c.Send("BLPOP", "q", "0")
		await(t, s, "blocked_clients:1", "INFO", "clients")
		converse(t, testenv.Dial(t, s.Addr), "1|1|1", "PUBLISH d 1", "RPUSH q x", "PUBLISH d 2")
		converse(t, c, "message d 1|message d 2|OK", "CLIENT REPLY ON")
	})
}

func TestMigrateInATransactionOrScript(t *testing.T) {
	t.Parallel()
	bothWays(t, func(t *testing.T, first, second kind) {
		source, target, replica := first(t, debugging...), second(t), second(t, debugging...)
		must(t, replica, "REPLICAOF", "127.0.0.1", port(source))
		awaitSynced(t, source, replica)
		c := testenv.Dial(t, source.Addr)
		c.Must("MSET", "a", "1", "b", "2", "c", "3", "d", "4")
		move := func(key string) string { return "MIGRATE 127.0.0.1 " + port(target) + " " + key + " 0 20000" }
		converse(t, c, "OK"+strings.Repeat("|QUEUED", 7)+"|2 OK 0 OK OK NOKEY OK",
			"MULTI", "INCR a", move("a"), "EXISTS a", "DEBUG SLEEP 0.01", move("b"), move("b"), "SET b new", "EXEC")
		script := `local r = redis.pcall('migrate', '127.0.0.1', ARGV[1], ARGV[2], 0, 20000) return {r.ok or r.err, redis.call('exists', ARGV[2])}`
		eval := func(key string) string { return resp.JoinWords([]string{"EVAL", script, "0", port(target), key}) }
		converse(t, c, "OK 0|OK|QUEUED|OK 0", eval("c"), "MULTI", eval("d"), "EXEC")
		converse(t, c, "ERR Target instance replied with error: BUSYKEY Target key name already exists. 1", eval("b"))
		await(t, target, "2 2 3 4", "MGET", "a", "b", "c", "d")
		awaitSynced(t, source, replica)
	})
}
