package server_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// library has one function of its own name, which returns that name.
func library(name string) string {
	return "#!lua name=" + name + "\nredis.register_function{function_name='" + name + "', flags={'no-writes'}, callback=function() return '" + name + "' end}"
}

func TestFunctionsAreExchangedWithTheOtherKind(t *testing.T) {
	t.Parallel()
	bothWays(t, func(t *testing.T, first, second kind) {
		master, replica := first(t, "--appendonly", "yes", "--enable-debug-command", "yes"), second(t, debugging...)
		must(t, master, "FUNCTION", "LOAD", library("synced"))
		must(t, master, "FUNCTION", "LOAD", library("deleted"))
		must(t, replica, "FUNCTION", "LOAD", library("replaced"))
		must(t, replica, "REPLICAOF", "127.0.0.1", port(master))
		awaitSynced(t, master, replica)
		must(t, master, "FUNCTION", "LOAD", library("streamed"))
		must(t, master, "FUNCTION", "DELETE", "deleted")
		expect := func(s *testenv.Server) {
			t.Helper()
			await(t, s, "libraries_count 2", "FUNCTION", "STATS")
			await(t, s, "synced", "FCALL_RO", "synced", "0")
			await(t, s, "streamed", "FCALL", "streamed", "0")
		}
		expect(replica)

		payload := must(t, master, "FUNCTION", "DUMP").Str
		must(t, master, "SAVE")
		master.Kill()
		for _, appendOnly := range []string{"no", "yes"} {
			reader := second(t, "--appendonly", appendOnly, "--dir", master.Dir)
			expect(reader)
			reader.Kill()
		}

		must(t, replica, "REPLICAOF", "NO", "ONE")
		must(t, replica, "FUNCTION", "DELETE", "synced")
		must(t, replica, "FUNCTION", "LOAD", library("extra"))
		c := testenv.Dial(t, replica.Addr)
		if got := c.Do("FUNCTION", "RESTORE", payload).Str; got != "ERR Library streamed already exists" {
			t.Errorf("APPEND gives %q", got)
		}
		await(t, replica, "libraries_count 2", "FUNCTION", "STATS")
		c.Must("FUNCTION", "RESTORE", payload, "REPLACE")
		await(t, replica, "libraries_count 3", "FUNCTION", "STATS")
		c.Must("FUNCTION", "RESTORE", payload, "FLUSH")
		expect(replica)
		c.Must("SET", "k", "v")
		if got := c.Do("FUNCTION", "RESTORE", c.Must("DUMP", "k").Str).Str; got != "ERR given type is not a function" {
			t.Errorf("a key's payload gives %q", got)
		}
	})
}

func TestABusyServerAnswersAsRedisDoes(t *testing.T) {
	t.Parallel()
	const spin = "#!lua name=l\nredis.register_function('spin', function(_, a) if a[1] then redis.call('set', 'k', 1) end while true do pcall(function() while true do end end) end end)"
	play := func(s *testenv.Server) (heard []string) {
		runner, other := testenv.Dial(t, s.Addr), testenv.Dial(t, s.Addr)
		say := func(lines ...string) {
			for _, line := range lines {
				reply := other.Do(strings.Fields(line)...)
				if line == "FUNCTION STATS" && reply.Type == resp.TypeArray {
					reply.Items[1].Items[5].Int = 0
				}
				heard = append(heard, line+": "+reply.Text())
			}
		}
		other.Must("FUNCTION", "LOAD", spin)
		for _, run := range [][]string{{"EVAL", "while true do end", "0"}, {"FCALL", "spin", "0"}} {
			runner.Send(run...)
			runner.Send("ECHO", "next")
			await(t, s, "BUSY", "PING")
			say("GET k", "NOPE", "INFO", "SHUTDOWN", "SHUTDOWN ABORT", "MULTI", "GET k", "EXEC", "WATCH k", "RESET", "FCALL spin 0", "FUNCTION STATS")
			if run[0] == "EVAL" {
				say("FUNCTION KILL", "SCRIPT KILL")
			} else {
				say("SCRIPT KILL", "FUNCTION KILL")
			}
			heard = append(heard, runner.Receive().Text(), runner.Receive().Text())
			say("SCRIPT KILL")
		}
		runner.Send("FCALL", "spin", "0", "write")
		await(t, s, "BUSY", "PING")
		say("FUNCTION KILL", "SCRIPT KILL")
		other.Send("SHUTDOWN", "NOSAVE")
		testenv.Eventually(t, func() error {
			if reply, err := testenv.Ask(s.Addr, "HELLO"); err == nil {
				return resp.Errorf("it still answers %s", reply.Text())
			}
			return nil
		})
		return heard
	}
	got, want := play(ours(t, "--busy-reply-threshold", "20")), play(theirs(t, "--busy-reply-threshold", "20"))
	for i := range want {
		if got[i] != want[i] {
			t.Errorf(" ours: %s\nRedis: %s", got[i], want[i])
		}
	}
}
