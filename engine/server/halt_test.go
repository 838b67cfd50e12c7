package server_test

import (
	"errors"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

func TestReplicaOfRedisSaysWhatItCannotApply(t *testing.T) {
	t.Parallel()
	master := theirs(t, debugging...)
	for name, lines := range map[string][]string{
		"SELECT": {"SELECT 5", "SET a 1"},
		"SWAPDB": {"MULTI", "SWAPDB 0 1", "SWAPDB 0 5", "EXEC"},
		"swapdb": {`EVAL "redis.call('swapdb', 0, 5)" 0`},
	} {
		c := testenv.Dial(t, master.Addr)
		c.Must("FLUSHALL")
		replica := ours(t, append(debugging[:2:2], "--databases", "2", "--replicaof", "127.0.0.1", port(master))...)
		awaitSynced(t, master, replica)
		for _, line := range lines {
			words, _ := resp.SplitWords(line)
			c.Must(words...)
		}
		if acked := c.Must("WAIT", "1", "100").Int; acked != 0 {
			t.Errorf("%s: WAIT gives %d", name, acked)
		}
		await(t, replica, `slave_apply_error:cannot run the command "`+name, "INFO")
		info := resp.InfoFields(must(t, replica, "INFO").Str)
		if info["master_link_status"] != "down" || info["slave_priority"] != "0" || info["db0"] != "" || !strings.Contains(replica.Log(), name) {
			t.Errorf("%s: INFO %v, log %s", name, info, replica.Log())
		}
		replica.Kill()
	}
}

func TestASignalWaitsForALaggingReplica(t *testing.T) {
	t.Parallel()
	bothWays(t, func(t *testing.T, first, second kind) {
		master, replica := first(t, append(debugging[:2:2], "--shutdown-timeout", "600")...), second(t, debugging...)
		must(t, replica, "REPLICAOF", "127.0.0.1", port(master))
		awaitSynced(t, master, replica)
		must(t, replica, "CLIENT", "PAUSE", "600000", "WRITE")
		must(t, master, "SET", "a", "kept")
		pid, _ := strconv.Atoi(resp.InfoFields(must(t, master, "INFO").Str)["process_id"])
		process, err := os.FindProcess(pid)
		if err != nil || process.Signal(os.Interrupt) != nil {
			t.Fatal("cannot signal the master", err)
		}
		// A write blocks once the master has begun to wait.
		testenv.Eventually(t, func() error {
			testenv.Dial(t, master.Addr).Send("DEL", "missing")
			if list := must(t, master, "CLIENT", "LIST").Str; !strings.Contains(list, "flags=b") {
				return errors.New("no write waits: " + list)
			}
			return nil
		})
		must(t, replica, "CLIENT", "UNPAUSE")
		await(t, replica, "master_link_status:down", "INFO")
		await(t, replica, "kept", "GET", "a")
	})
}
