package node_test

import (
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

func replicaOf(master *simtest.Server) func(*node.Options) {
	return simtest.Settings(func(s *config.Settings) {
		s.Replication.MasterHost, s.Replication.MasterPort = master.Addr.IP, master.Addr.Port
	})
}

// awaitCopies waits until each replica holds what master holds.
func awaitCopies(w *simtest.World, master *simtest.Server, replicas ...*simtest.Server) {
	for _, replica := range replicas {
		w.Until(replica.Name+" has caught up", 10*time.Second, func() bool {
			got, want := replica.Status().Replication, master.Status().Replication
			return got.LinkUp && got.ID == want.ID && got.Offset == want.Offset && replica.DataDigest() == master.DataDigest()
		})
	}
}

func masterAndReplica(t *testing.T, options ...func(*node.Options)) (w *simtest.World, master, replica *simtest.Server) {
	w = simtest.New(t, 1)
	master = w.Start(options...)
	master.Expect("SET a 1", "OK")
	replica = w.Start(append(options, replicaOf(master))...)
	awaitCopies(w, master, replica)
	return w, master, replica
}

func expectEvents(t *testing.T, w *simtest.World, count int, kind *event.Kind, phrases ...string) {
	t.Helper()
	if got := len(w.Find(kind, phrases...)); got != count {
		t.Errorf("%d %s events say %q, want %d", got, kind.Name, phrases, count)
	}
}

func expectInfoField(t *testing.T, s *simtest.Server, name, want string) {
	t.Helper()
	if got := resp.InfoFields(s.Call("INFO").Str)[name]; got != want {
		t.Errorf("%s has %s:%s, want %s", s.Name, name, got, want)
	}
}

func TestReplicaTakesItsMastersDataAndStream(t *testing.T) {
	w := simtest.New(t, 1)
	master, replica := w.Start(), w.Start()
	master.Expect("MSET a 1 b 2", "OK")
	replica.Expect("SET mine 1", "OK")
	replica.Expect("REPLICAOF 127.0.0.1 "+master.Port(), "OK")
	replica.Expect("REPLICAOF 127.0.0.1 "+master.Port(), "OK Already connected to specified master")
	awaitCopies(w, master, replica)
	expectEvents(t, w, 1, event.FullSync, "n2 loaded n1's snapshot of 2 keys at offset 0, and discarded the 1 key it held")

	master.Expect("SELECT 15", "OK")
	master.Expect("RPUSH list x", "1")
	awaitCopies(w, master, replica)
	replica.Expect("SET a 2", "READONLY You can't write against a read only replica.")
	replica.Expect("ROLE", "slave 127.0.0.1 30001 connected 56")
	w.Wait(time.Second)
	master.Expect("ROLE", "master 56 127.0.0.1 30002 56")
	replica.Expect("CONFIG SET replica-read-only no", "OK")
	replica.Expect("SET a 2", "OK")
	expectInfoField(t, replica, "slave_repl_offset", "56")
}

func TestBacklogDecidesBetweenPartialAndFullSync(t *testing.T) {
	w, master, replica := masterAndReplica(t, simtest.Settings(func(s *config.Settings) { s.Replication.BacklogSize = 16 << 10 }))
	master.Expect("SELECT 3", "OK")
	master.Expect("SET b 1", "OK")
	for _, size := range []int{100, 20_000} {
		awaitCopies(w, master, replica)
		w.Isolate(replica)
		master.Expect("CLIENT KILL TYPE replica", "1")
		master.Expect("SET b "+strings.Repeat("x", size), "OK")
		w.Isolate()
	}
	awaitCopies(w, master, replica)
	expectEvents(t, w, 1, event.BacklogSent, "the backlog holds the 128 bytes since")
	expectEvents(t, w, 1, event.SnapshotNeeded, "it is 20030 bytes behind, and the backlog holds only the last 16384")
	expectInfoField(t, master, "sync_partial_ok", "1")
}

func TestPromotionKeepsSharedHistoryAndDropsTheRest(t *testing.T) {
	w, old, promoted := masterAndReplica(t)
	sibling := w.Start(replicaOf(old))
	old.Expect("SET b 1", "OK")
	awaitCopies(w, old, promoted, sibling)
	w.Isolate(old)
	old.Expect("SET lost 1", "OK")
	promoted.Expect("REPLICAOF NO ONE", "OK")
	promoted.Expect("SET c 1", "OK")
	sibling.Expect("REPLICAOF 127.0.0.1 "+promoted.Port(), "OK")
	w.Isolate()
	old.Expect("REPLICAOF 127.0.0.1 "+promoted.Port(), "OK")
	awaitCopies(w, promoted, sibling, old)
	old.Expect("MGET b c lost", "1 1 (nil)")
	expectEvents(t, w, 1, event.PartialSync, "n3 keeps its data and takes up n2's stream")
	expectEvents(t, w, 1, event.SnapshotNeeded, "n2 must send n1", "holds 53 bytes written after that")
	expectEvents(t, w, 1, event.Promoted, "n2")
	expectEvents(t, w, 1, event.Demoted, "n1")
}

func TestRestartFromASnapshotNeedsNoFullSync(t *testing.T) {
	w, master, replica := masterAndReplica(t)
	master.Expect("SELECT 2", "OK")
	master.Expect("INCR n", "1")
	awaitCopies(w, master, replica)
	replica.Expect("SAVE", "OK")
	master.Expect("INCR n", "2")
	replica.Restart()
	awaitCopies(w, master, replica)
	master.Expect("SAVE", "OK")
	master.Restart()
	master.Expect("SET b 1", "OK")
	awaitCopies(w, master, replica)
	expectEvents(t, w, 1, event.FullSync)
	expectEvents(t, w, 2, event.PartialSync)
}

func TestChainSharesOneStream(t *testing.T) {
	w, master, middle := masterAndReplica(t)
	master.Expect("SELECT 4", "OK")
	master.Expect("SET b 1", "OK")
	end := w.Start(replicaOf(middle))
	awaitCopies(w, master, middle, end)
	for _, line := range []string{"MULTI", "INCR b", "SET c 1", "EXEC"} {
		master.Call(strings.Fields(line)...)
	}
	awaitCopies(w, master, middle, end)

	master.Kill()
	end.Restart()
	w.Wait(3 * time.Second)
	expectEvents(t, w, 1, event.LinkDown, "n3 cannot sync", "itself a replica whose link is down")
	master.Restart()
	awaitCopies(w, master, middle, end)
	end.Expect("DBSIZE", "0")
}

func TestReplicaExpiresNothingByItself(t *testing.T) {
	w, master, replica := masterAndReplica(t)
	master.Expect("PEXPIRE a 500", "1")
	awaitCopies(w, master, replica)
	master.Freeze()
	w.Wait(2 * time.Second)
	replica.Expect("GET a", "(nil)")
	replica.Expect("DBSIZE", "1")
	master.Thaw()
	w.Wait(time.Second)
	replica.Expect("DBSIZE", "0")
}

func TestWaitCountsReplicasThatHaveTheClientsWrites(t *testing.T) {
	w, master, replica := masterAndReplica(t)
	master.Expect("SET b 1", "OK")
	before := w.Now()
	master.Expect("WAIT 1 0", "1")
	if took := w.Now().Sub(before); took > 20*time.Millisecond {
		t.Errorf("WAIT took %v, so it did not ask for an acknowledgement", took)
	}
	replica.Freeze()
	master.Expect("SET b 2", "OK")
	master.Expect("WAIT 1 300", "0")
	master.Connect().Expect("WAIT 1 300", "1")

	waiter := master.Connect()
	waiter.Post("WAIT", "2", "0")
	w.Wait(time.Second)
	master.Expect("REPLICAOF 127.0.0.1 1", "OK")
	if reply := waiter.Next().Text(); !strings.HasPrefix(reply, "UNBLOCKED") {
		t.Errorf("a waiter on a demoted master heard %s", reply)
	}
}

func TestMinReplicasBoundsWritesInAPartition(t *testing.T) {
	w, master, _ := masterAndReplica(t)
	master.Expect("CONFIG SET min-replicas-to-write 1 min-replicas-max-lag 2", "OK")
	w.Isolate(master)
	w.Wait(time.Second)
	master.Expect("SET b 1", "OK")
	w.Wait(3 * time.Second)
	for range 3 {
		master.Expect("SET b 2", "NOREPLICAS Not enough good replicas to write.")
	}
	master.Expect("GET b", "1")
	w.Isolate()
	w.Wait(2 * time.Second)
	master.Expect("SET b 3", "OK")
	expectEvents(t, w, 1, event.TooFewReplicas, "0 replicas in the last 2 s")
	expectEvents(t, w, 1, event.EnoughReplicas)
}

func TestSilenceEndsTheLinkAtBothEnds(t *testing.T) {
	w, master, replica := masterAndReplica(t)
	replica.Expect("CONFIG SET replica-serve-stale-data no", "OK")
	w.Wait(5 * time.Minute)
	w.Isolate(master)
	w.Wait(45 * time.Second)
	replica.Expect("GET a", "1")
	expectEvents(t, w, 0, event.LinkDown)
	w.Wait(20 * time.Second)
	replica.Expect("GET a", "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.")
	expectInfoField(t, replica, "master_link_status", "down")
	expectEvents(t, w, 1, event.LinkDown, "repl-timeout")
	expectEvents(t, w, 1, event.ReplicaLost, "repl-timeout")
	w.Isolate()
	awaitCopies(w, master, replica)
}

func TestPasswordTroubleIsNamedOnce(t *testing.T) {
	w := simtest.New(t, 1)
	master := w.Start(simtest.Settings(func(s *config.Settings) { s.RequirePass = "secret" }))
	replica := w.Start(replicaOf(master))
	for _, step := range [][2]string{{"guess", "masterauth is not set"}, {"secret", "the password in masterauth is wrong"}} {
		w.Wait(5 * time.Second)
		expectEvents(t, w, 1, event.LinkDown, step[1])
		if notes := replica.Notes(); !strings.Contains(notes[0].Says.String(), step[1]) {
			t.Errorf("the note is %q", notes[0].Says.String())
		}
		replica.Expect("CONFIG SET masterauth "+step[0], "OK")
	}
	awaitCopies(w, master, replica)
}

func TestReplicasThatAskWithinTheDelayShareASnapshot(t *testing.T) {
	w := simtest.New(t, 1)
	master := w.Start(simtest.Settings(func(s *config.Settings) { s.Replication.DisklessSyncDelaySeconds = 5 }))
	first := w.Start(replicaOf(master))
	w.Wait(3 * time.Second)
	second := w.Start(replicaOf(master))
	master.Expect("INCR n", "1")
	w.Wait(900 * time.Millisecond)
	expectEvents(t, w, 0, event.FullSync)
	w.Wait(2200 * time.Millisecond)
	expectEvents(t, w, 2, event.FullSync)
	awaitCopies(w, master, first, second)
}

func TestSnapshotIsNotHeldToTheOutputLimit(t *testing.T) {
	w := simtest.New(t, 1)
	master := w.Start(simtest.Settings(func(s *config.Settings) {
		s.ReplicaOutput, s.Replication.BacklogSize = config.OutputLimit{HardBytes: 10_000}, 20_000
	}))
	master.Expect("SET big "+strings.Repeat("x", 50_000), "OK")
	replica := w.Start(replicaOf(master))
	awaitCopies(w, master, replica)
	expectEvents(t, w, 0, event.ReplicaLost)
	w.Wait(time.Second)
	master.Expect("APPEND big "+strings.Repeat("x", 50_000), "100000")
	expectEvents(t, w, 1, event.ReplicaLost)
	awaitCopies(w, master, replica)
}
