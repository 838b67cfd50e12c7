package handover_test

import (
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/simtest"
	"github.com/slotscope/slotscope/engine/internal/status"
)

func TestSlotsMoveAtOnceWithEveryWriteMadeMeanwhile(t *testing.T) {
	for _, d := range dialect.All() {
		t.Run(d.String(), func(t *testing.T) { moveWhileWriting(t, d) })
	}
}

func moveWhileWriting(t *testing.T, d dialect.Dialect) {
	w := newWorld(t, 1, simtest.Settings(func(s *config.Settings) { s.Dialect = d }))
	w.source.Expect("SET {f}doomed 1 PX 400", "OK")
	w.source.Expect("SET {f}spared 1 PX 400", "OK")
	w.midway()
	for _, line := range [][2]string{
		{"PERSIST {f}spared", "1"}, {"RPUSH {b}list a b c", "3"}, {"RENAME {b}list {b}renamed", "OK"}, {"SET {b}lease 1 EX 100", "OK"},
		{"SADD {b}set x", "1"}, {"SPOP {b}set", "x"}, {"INCRBYFLOAT {f}sum 1.5", "1.5"}, {"MGET {b}0 {b}missing", "0 (nil)"},
		{"MULTI", "OK"}, {"INCR {b}n", "QUEUED"}, {"INCR {b}n", "QUEUED"}, {"EXEC", "1 2"},
		{`EVAL "redis.call('HSET', KEYS[1], 'f', 'v'); return redis.call('APPEND', KEYS[2], 'x')" 2 {f}hash {f}text`, "1"},
		{"SET {test}unmoved 1", "MOVED 6918 127.0.0.1:30002"}, {"SET {bar}stays 1", "OK"},
	} {
		w.source.Expect(line[0], line[1])
	}
	w.reach(w.source, status.Succeeded)
	w.source.Expect("GET {b}0", "MOVED 3300 127.0.0.1:30002")
	w.source.Expect("KEYS *", "{bar}stays")
	for _, line := range [][2]string{
		{"MGET {f}doomed {f}spared {f}sum {f}text", "(nil) 1 1.5 x"}, {"LRANGE {b}renamed 0 -1", "a b c"}, {"EXISTS {b}list {b}set", "0"},
		{"GET {b}n", "2"}, {"HGET {f}hash f", "v"}, {"TTL {f}spared", "-1"},
	} {
		w.target.Expect(line[0], line[1])
	}
	if ttl := w.target.Call("TTL", "{b}lease").Int; ttl < 95 || ttl > 99 {
		t.Errorf("the lease has %d s left", ttl)
	}
	if owner := w.settle(); owner != w.target {
		t.Errorf("%s has the slots", owner.Name)
	}
	w.expectStock(w.targetReplica)
	if job := w.source.Migration(); job.Streamed == 0 || job.Pause <= 0 || job.Pause > 20*time.Millisecond {
		t.Errorf("%d writes streamed, and a pause of %v", job.Streamed, job.Pause)
	}
}

func TestArrivingKeysAreHiddenOnTheTargetAndItsReplicas(t *testing.T) {
	w := newWorld(t, 2)
	w.target.Expect("SET test 1", "OK")
	w.midway()
	// This one learns of the job from a snapshot.
	w.targetReplica.Restart()
	w.Until("the replica is back", time.Second, func() bool { return hidden(w.targetReplica) > 0 })
	for _, s := range []*simtest.Server{w.target, w.targetReplica} {
		for _, line := range [][2]string{
			{"DBSIZE", "1"}, {"KEYS *", "test"}, {"SCAN 0 COUNT 100", "0 test"}, {"RANDOMKEY", "test"}, {"RANDOMKEY", "test"},
			{"CLUSTER COUNTKEYSINSLOT 3168", "0"}, {"CLUSTER GETKEYSINSLOT 3168 5", ""}, {"ASKING", "OK"}, {"GET {f}1", "MOVED 3168 127.0.0.1:30001"},
		} {
			s.Expect(line[0], line[1])
		}
	}
	w.reach(w.source, status.Succeeded)
	w.target.Expect("DBSIZE", "25")
}

// The source renews the key in time, and the target hears of that too late.
func TestOnlyTheSourceExpiresAKey(t *testing.T) {
	w := newWorld(t, 3)
	w.source.Expect("SET {f}lease 1 PX 300", "OK")
	w.begin("PACE", "1000", "BATCH", "13")
	w.Until("the key arrives", time.Second, func() bool { return w.target.Has("{f}lease") })
	w.source.Expect("PERSIST {f}lease", "1")
	w.reach(w.source, status.Succeeded)
	w.target.Expect("GET {f}lease", "1")
}

func TestThePauseHoldsWritesAndThenRedirectsThem(t *testing.T) {
	w := newWorld(t, 4)
	waiter, watcher, writer, other := w.source.Connect(), w.source.Connect(), w.source.Connect(), w.source.Connect()
	waiter.Post("BLPOP", "{b}jobs", "0")
	watcher.Expect("WATCH {b}0", "OK")
	watcher.Expect("MULTI", "OK")
	watcher.Expect("INCR {b}0", "QUEUED")
	w.begin()
	w.reach(w.source, status.Paused)
	w.target.Freeze()
	writer.Post("SET", "{b}0", "late")
	other.Post("SET", "{bar}", "late")
	watcher.Post("EXEC")
	w.source.Expect("GET {b}0", "0")
	if w.Wait(500 * time.Millisecond); len(writer.Replies)+len(other.Replies)+len(watcher.Replies) > 0 {
		t.Fatal("a write got through the pause")
	}
	w.target.Thaw()
	for _, c := range []*simtest.Conn{writer, watcher, waiter} {
		if reply := c.Next().Text(); reply != "MOVED 3300 127.0.0.1:30002" {
			t.Errorf("got %s", reply)
		}
	}
	if reply := other.Next().Text(); reply != "OK" {
		t.Errorf("got %s", reply)
	}
	w.expectStock(w.settle())
}

func TestWritesResumeAfterTenSecondsAndTheLateTargetTakesNothing(t *testing.T) {
	w := newWorld(t, 5, simtest.Settings(func(s *config.Settings) { s.Cluster.NodeTimeoutMs = 30000 }))
	w.begin()
	w.reach(w.source, status.Paused)
	w.target.Freeze()
	w.source.Expect("SET {b}late 1", "OK")
	if pause := w.source.Migration().Pause; pause < 10*time.Second || pause > 10200*time.Millisecond {
		t.Errorf("it paused for %v", pause)
	}
	w.target.Thaw()
	w.settle().Expect("GET {b}late", "1")
}

func TestAFlushOfTheSourceFailsTheJob(t *testing.T) {
	w := newWorld(t, 6)
	w.midway()
	w.source.Expect("FLUSHALL", "OK")
	w.expectFailure("flushed")
	w.settle().Expect("DBSIZE", "0")
	w.target.Expect("DBSIZE", "0")
}

func TestACancelledJobLeavesNothingAndCanBeBegunAgain(t *testing.T) {
	w := newWorld(t, 7)
	w.midway()
	w.source.Expect("CLUSTER SETSLOT 3300 MIGRATING "+w.target.ID(), "ERR Slot 3300 is in an atomic migration")
	w.target.Expect("CLUSTER SETSLOT 3300 IMPORTING "+w.source.ID(), "ERR Slot 3300 is in an atomic migration")
	w.source.Expect("CLUSTER MIGRATESLOTS SLOTSRANGE 5 5 NODE "+w.target.ID(), "ERR Slot 5 is already being migrated")
	w.target.Expect("CLUSTER CANCELSLOTMIGRATIONS", "ERR No slot migration from this node can be cancelled")
	w.source.Expect("CLUSTER CANCELSLOTMIGRATIONS", "OK")
	w.reach(w.source, status.Cancelled)
	w.source.Expect("DEL {f}1", "1")
	w.begin()
	w.reach(w.source, status.Succeeded)
	w.settle().Expect("MGET {f}1 {f}3", "(nil) 3")
	if len(w.Find(event.MigrationDiscarded, "13 keys")) != 1 {
		t.Error("the target did not say what it deleted")
	}
}

func TestOrdersRunInTurnAndAnEmptiedSourceBecomesAReplica(t *testing.T) {
	w := newWorld(t, 8)
	third := w.Servers[2]
	w.source.Expect("CLUSTER MIGRATESLOTS SLOTSRANGE 4000 4100 4101 5460 NODE "+third.ID()+" SLOTSRANGE 0 3999 NODE "+w.target.ID(), "OK")
	w.Until("both follow the target", 20*time.Second, func() bool {
		return w.source.Status().Replication.Master == w.target.Addr && w.sourceReplica.Status().Replication.Master == w.target.Addr
	})
	w.expectStock(w.settle())
	if !third.Status().Cluster.Myself.Owns(5460) {
		t.Error("the first order was not carried out")
	}
}

func TestBadOrdersAreRefused(t *testing.T) {
	w := newWorld(t, 9)
	ids := strings.NewReplacer("SELF", w.source.ID(), "TARGET", w.target.ID(), "REPLICA", w.targetReplica.ID())
	for line, want := range map[string]string{
		"SLOTSRANGE 5 1 NODE TARGET":                            "ERR start slot number 5 is greater than end slot number 1",
		"SLOTSRANGE 0 16384 NODE TARGET":                        "ERR Invalid or out of range slot",
		"SLOTSRANGE 0 6000 NODE TARGET":                         "ERR I'm not the owner of hash slot 5461",
		"SLOTSRANGE 0 1 NODE nobody":                            "ERR Unknown node nobody",
		"SLOTSRANGE 0 1 NODE SELF":                              "ERR Target node is this node",
		"SLOTSRANGE 0 1 NODE REPLICA":                           "ERR Target node is not a master",
		"SLOTSRANGE 0 1 2 3 NODE":                               "ERR syntax error",
		"SLOTSRANGE 0 1 NODE TARGET PACE":                       "ERR syntax error",
		"SLOTSRANGE 0 1 NODE TARGET BATCH -1":                   "ERR value is out of range",
		"SLOTSRANGE 0 1 NODE TARGET PACE 60000":                 "ERR The pace must be at most half of repl-timeout.",
		"SLOTSRANGE 0 1 NODE TARGET SLOTSRANGE 1 2 NODE TARGET": "ERR Slot 1 specified multiple times",
	} {
		w.source.Expect("CLUSTER MIGRATESLOTS "+ids.Replace(line), want)
	}
	w.source.Expect("CLUSTER GETSLOTMIGRATIONS", "")
	w.sourceReplica.Expect(ids.Replace("CLUSTER MIGRATESLOTS SLOTSRANGE 0 1 NODE TARGET"), "ERR Slot migration can only be used on master nodes.")
	w.target.Expect("CLUSTER IMPORTSLOTS DATA 1 x", "ERR No such slot migration")
	w.target.Expect(ids.Replace("CLUSTER IMPORTSLOTS OPEN 1 0-1 SELF TARGET"), "2")
	w.target.Expect(`CLUSTER IMPORTSLOTS DATA 1 "SET test 1\r\n"`, "ERR n2 was sent something that is no write to those slots")
	w.target.Expect("DBSIZE", "0")
}

func TestATargetWithoutRoomFailsTheJob(t *testing.T) {
	for policy, because := range map[string]string{"noeviction": "OOM", "allkeys-random": "had to evict"} {
		w := newWorld(t, 12)
		w.source.Expect("SETRANGE {f}big 100000 x", "100001")
		w.target.Expect("CONFIG SET maxmemory 100kb maxmemory-policy "+policy, "OK")
		w.begin()
		w.expectFailure(because)
		w.expectStock(w.settle())
	}
}

func TestTheSourceLogsInWithMasterauth(t *testing.T) {
	w := newWorld(t, 10)
	w.target.Expect("CONFIG SET requirepass secret", "OK")
	w.begin()
	w.expectFailure("masterauth")
	w.source.Expect("CONFIG SET masterauth secret", "OK")
	w.begin()
	w.reach(w.source, status.Succeeded)
}

// A snapshot from the middle of a job has keys that must not be taken for a half-moved slot's.
func TestARestartFromAFileDropsAPartialCopy(t *testing.T) {
	w := newWorld(t, 11)
	w.midway()
	w.target.Expect("SAVE", "OK")
	w.target.Restart()
	if hidden(w.target) == 0 {
		t.Fatal("the snapshot had no hidden keys")
	}
	w.expectStock(w.settle())
	if nodes := w.target.Call("CLUSTER", "NODES").Text(); strings.Contains(nodes, "[") {
		t.Errorf("a slot is open:\n%s", nodes)
	}
}
