package node_test

import (
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

var soonBusy = simtest.Settings(func(s *config.Settings) { s.BusyReplyThresholdMs, s.Cluster.NodeTimeoutMs = 100, 400 })

// Real Redis was seen to do the same: its peers keep calling it a master, and nothing fails over.
func TestABusyMasterIsNotFailedOverAndAKillFreesIt(t *testing.T) {
	w := simtest.New(t, 1)
	nodes := w.Form(3, 1, soonBusy)
	runner := nodes[0].Connect()
	runner.Post("EVAL", "while true do end", "0")
	w.Wait(1500 * time.Millisecond)
	expectErrorCode(t, nodes[0], "BUSY", "GET", "b")
	expectErrorCode(t, nodes[0], "MOVED", "GET", "a")
	expectErrorCode(t, nodes[3], "MOVED", "GET", "b")
	expectEvents(t, w, 1, event.SlowCommand, "past busy-reply-threshold")
	expectEvents(t, w, 0, event.PFail)
	nodes[0].Expect("SCRIPT KILL", "OK")
	wantPrefix(t, runner.Next(), "ERR Script killed by user")
	nodes[0].Expect("SET b 1", "OK")
	awaitCopies(w, nodes[0], nodes[3])
}

func TestAMasterIsFailedOverIfItsScriptOutlastsTheNodeTimeoutBeforeItIsBusy(t *testing.T) {
	w := simtest.New(t, 1)
	nodes := w.Form(3, 1, soonBusy)
	nodes[0].Expect("CONFIG SET busy-reply-threshold 0", "OK")
	nodes[0].Connect().Post("EVAL", "while true do end", "0")
	w.Until("the replica serves", 5*time.Second, func() bool { return nodes[3].Call("SET", "b", "1").Err() == nil })
}

func TestNothingOfABusyScriptLeavesUntilItEnds(t *testing.T) {
	for _, ends := range []bool{true, false} {
		w, master, replica := masterAndReplica(t, soonBusy, appendOnly("always"))
		master.Expect("FLUSHALL", "OK")
		runner, waiter := master.Connect(), master.Connect()
		waiter.Post("BLPOP", "jobs", "0")
		w.Wait(50 * time.Millisecond)
		runner.Call("MULTI")
		runner.Call("SET", "short", "lived", "PX", "50")
		runner.Call("EVAL", "redis.call('rpush', 'jobs', 1, 2) for i = 1, 3e6 do end return redis.call('get', 'short')", "0")
		runner.Post("EXEC")
		w.Wait(300 * time.Millisecond)
		expectErrorCode(t, master, "UNKILLABLE", "SCRIPT", "KILL")
		expectErrorCode(t, master, "BUSY", "EVAL", "return 1", "0")
		if len(runner.Replies)+len(waiter.Replies)+replica.Status().Keys > 0 {
			t.Errorf("too soon: %v, %v, and %d keys on the replica", runner.Replies, waiter.Replies, replica.Status().Keys)
		}
		if !ends {
			master.Connect().Post("SHUTDOWN", "NOSAVE")
			w.Until("it has stopped", 100*time.Millisecond, func() bool { return master.Node == nil })
			master.Restart()
			master.Expect("DBSIZE", "0")
			continue
		}
		if got := runner.Next().Text() + ", " + waiter.Next().Text(); got != "OK lived, jobs 1" {
			t.Errorf("got %s", got)
		}
		awaitCopies(w, master, replica)
		replica.Expect("LRANGE jobs 0 -1", "2")
	}
}
