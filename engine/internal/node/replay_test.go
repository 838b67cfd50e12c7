package node_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
	"github.com/slotscope/slotscope/engine/internal/status"
)

func TestHaltedReplicaAsksLessAndLessOften(t *testing.T) {
	w := simtest.New(t, 1)
	master := w.Start()
	replica := w.Start(replicaOf(master), simtest.Settings(func(s *config.Settings) { s.Databases = 2 }))
	chained := w.Start(replicaOf(replica))
	awaitCopies(w, master, replica, chained)
	master.Expect("SELECT 5", "OK")
	master.Expect("SET a 1", "OK")
	master.Expect("WAIT 1 100", "0")
	replica.Expect("DBSIZE", "0")
	expectInfoField(t, chained, "master_link_status", "down")
	expectEvents(t, w, 1, event.ApplyFailed, `"SELECT": ERR DB index is out of range`)
	if !slices.ContainsFunc(replica.Notes(), func(n status.Note) bool { return n.Until-n.Since == 5000 }) {
		t.Errorf("no note counts down to the next try: %v", replica.Notes())
	}
	// After 5, 10, 20 and 40 s.
	w.Wait(2 * time.Minute)
	expectEvents(t, w, 4, event.ApplyFailed, "the snapshot cannot be loaded")
	master.Expect("FLUSHDB", "OK")
	w.Wait(time.Minute)
	awaitCopies(w, master, replica, chained)
	expectInfoField(t, replica, "slave_priority", "100")
	expectInfoField(t, replica, "slave_apply_error", "")
}

func TestHaltedReplicaIsPromotedOnlyByForce(t *testing.T) {
	w := simtest.New(t, 1)
	nodes := w.Form(3, 1, withDebug, simtest.Settings(func(s *config.Settings) { s.Cluster.ReplicaValidityFactor = 0 }))
	master, replica := nodes[0], nodes[3]
	master.Expect("DEBUG POPULATE 1 {b}", "OK")
	master.Expect("RENAME {b}:0 b", "OK")
	w.Wait(10 * time.Millisecond)
	master.Kill()
	w.Wait(30 * time.Second)
	expectEvents(t, w, 0, event.Promoted)
	expectEvents(t, w, 1, event.ElectionRefused, "RENAME")
	replica.Expect("CLUSTER FAILOVER FORCE", "OK")
	w.Wait(time.Second)
	expectEvents(t, w, 1, event.Promoted)
}

func TestACommandThatFailsInTheLogIsNamed(t *testing.T) {
	for lines, starts := range map[string]bool{
		"MULTI,JSON.SET s $ 1,EXEC": false, "SELECT 99,SET a 2": false, "MULTI,RESTORE k 0 junk,INCR a,EXEC": false, "RENAME gone b": true,
	} {
		w := simtest.New(t, 1)
		s := w.Start(appendOnly("always"))
		s.Expect("SET a x", "OK")
		for line := range strings.SplitSeq(lines, ",") {
			if err := s.Files.Append("appendonlydir/appendonly.aof.1.incr.aof", resp.AppendCommand(nil, strings.Fields(line)...)); err != nil {
				t.Fatal(err)
			}
		}
		if err := s.Boot(); starts {
			expectEvents(t, w, 1, event.ApplyFailed, "1 command", "RENAME")
			s.Expect("GET a", "x")
		} else if err == nil || !strings.Contains(err.Error(), "cannot run the command") {
			t.Errorf("%s: got %v", lines, err)
		}
	}
}
