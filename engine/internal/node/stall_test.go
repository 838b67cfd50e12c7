package node_test

import (
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

var withDebug = simtest.Settings(func(s *config.Settings) { s.EnableDebugCommand = "yes" })

// pipeline sends commands in one write.
func pipeline(c *simtest.Conn, lines ...string) {
	var out []byte
	for _, line := range lines {
		out = resp.AppendCommand(out, strings.Fields(line)...)
	}
	c.Send(out)
}

func TestNothingLeavesBeforeASlowCommandEnds(t *testing.T) {
	for name, lines := range map[string][]string{
		"transaction": {"MULTI", "DEL b", "PUBLISH news x", "DEBUG SLEEP 1", "EXEC"},
		"pipeline":    {"DEL b", "PUBLISH news x", "DEBUG SLEEP 1"},
		"MIGRATE":     {"MULTI", "DEL b", "PUBLISH news x", "MIGRATE 127.0.0.1 30002 {b}2 0 1000", "EXEC"},
	} {
		t.Run(name, func(t *testing.T) {
			w := simtest.New(t, 1)
			nodes := w.Form(3, 1, withDebug, appendOnly("always"))
			master, replica := nodes[0], nodes[3]
			master.Expect("MSET b 1 {b}2 1", "OK")
			awaitCopies(w, master, replica)
			near, far, writer := master.Connect(), nodes[2].Connect(), master.Connect()
			near.Call("SUBSCRIBE", "news")
			far.Call("SUBSCRIBE", "news")
			logBytes := func() int {
				data, _ := master.Files.Read("appendonlydir/appendonly.aof.1.incr.aof")
				return len(data)
			}
			before := logBytes()
			left := func() [5]bool {
				return [5]bool{len(writer.Replies) > 0, len(near.Replies) > 0, len(far.Replies) > 0, replica.Status().Keys == 1, logBytes() > before}
			}
			nodes[1].Freeze()
			pipeline(writer, lines...)
			if w.Wait(900 * time.Millisecond); left() != [5]bool{} {
				t.Errorf("too soon; reply, messages, stream, log: %v", left())
			}
			if w.Wait(200 * time.Millisecond); left() != [5]bool{true, true, true, true, true} {
				t.Errorf("missing; reply, messages, stream, log: %v", left())
			}
		})
	}
}

func TestPromotedReplicaKeepsItsShardSubscribers(t *testing.T) {
	w := simtest.New(t, 1)
	nodes := w.Form(3, 1)
	listener := nodes[3].Connect()
	listener.Call("SSUBSCRIBE", "b")
	nodes[0].Kill()
	w.Until("the replica serves", time.Minute, func() bool { return nodes[3].Call("SET", "b", "1").Err() == nil })
	nodes[3].Expect("SPUBLISH b x", "1")
	if got := listener.Next().Text(); got != "smessage b x" {
		t.Errorf("the subscriber heard %s", got)
	}
}

func TestRestartedReplicaKeepsExpiredKeys(t *testing.T) {
	for _, clustered := range []bool{false, true} {
		for _, logged := range []bool{false, true} {
			persist := simtest.Settings(func(s *config.Settings) { s.Persistence.AppendOnly = logged })
			w, master, replica := masterAndReplica(t, persist, withDebug)
			if clustered {
				w = simtest.New(t, 1)
				nodes := w.Form(3, 1, persist, withDebug)
				master, replica = nodes[0], nodes[3]
			}
			master.Expect("FLUSHALL", "OK")
			master.Expect("DEBUG SET-ACTIVE-EXPIRE 0", "OK")
			master.Expect("SET b 1 PX 200", "OK")
			awaitCopies(w, master, replica)
			replica.Expect("SAVE", "OK")
			replica.Kill()
			w.Wait(time.Second)
			master.Freeze()
			replica.Restart()
			w.Wait(500 * time.Millisecond)
			replica.Expect("DBSIZE", "1")
			// With the log there is no position to resume from, so this is a full sync.
			master.Thaw()
			awaitCopies(w, master, replica)
			w.Wait(time.Second)
			replica.Expect("DBSIZE", "1")
		}
	}
}

func TestASignalWaitsForReplicasUpToTheTimeout(t *testing.T) {
	for _, catchesUp := range []bool{true, false} {
		w, master, replica := masterAndReplica(t)
		master.Expect("CONFIG SET shutdown-timeout 3", "OK")
		w.Isolate(replica)
		master.Expect("SET b 1", "OK")
		master.Terminate(func(err error) { t.Error(err) })
		if w.Wait(2 * time.Second); master.Node == nil {
			t.Fatal("the master did not wait")
		}
		if catchesUp {
			w.Isolate()
			w.Wait(100 * time.Millisecond)
			replica.Expect("GET b", "1")
		} else {
			w.Wait(1200 * time.Millisecond)
		}
		if master.Node != nil {
			t.Error("the master still runs")
		}
	}
}
