package node_test

import (
	"bytes"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/node"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

const (
	firstBase      = "appendonlydir/appendonly.aof.1.base.rdb"
	firstIncrement = "appendonlydir/appendonly.aof.1.incr.aof"
)

func appendOnly(fsync string) func(*node.Options) {
	return simtest.Settings(func(s *config.Settings) { s.Persistence.AppendOnly, s.Persistence.AppendFsync = true, fsync })
}

func savePoint(seconds, changes int64) func(*node.Options) {
	return simtest.Settings(func(s *config.Settings) {
		s.Persistence.Save = []config.SavePoint{{Seconds: seconds, Changes: changes}}
	})
}

func cutPower(s *simtest.Server) {
	s.Kill()
	s.Files.LosePower(func(int) int { return 0 })
	s.Restart()
}

func expectErrorCode(t *testing.T, s *simtest.Server, code string, command ...string) {
	t.Helper()
	if reply := s.Call(command...); reply.Err() == nil || resp.Error(reply.Str).Code() != code {
		t.Errorf("%s answered %s, want %s", command, reply.Text(), code)
	}
}

func TestSavePointNeedsBothItsNumbers(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start(savePoint(10, 2))
	s.Expect("SET a 1", "OK")
	w.Wait(time.Minute)
	expectEvents(t, w, 0, event.Saved)
	s.Expect("SET b 1", "OK")
	w.Wait(time.Second)
	s.Expect("MSET c 1 d 1", "OK")
	w.Wait(5 * time.Second)
	cutPower(s)
	s.Expect("MGET a b c", "1 1 (nil)")
	s.Expect("FLUSHALL", "OK")
	cutPower(s)
	s.Expect("DBSIZE", "0")
}

func TestWhatEachFsyncPolicyLosesInAPowerCut(t *testing.T) {
	for fsync, want := range map[string]string{"always": "1 1", "everysec": "1 (nil)", "no": "(nil) (nil)"} {
		w := simtest.New(t, 1)
		s := w.Start(appendOnly(fsync))
		s.Expect("SET early 1", "OK")
		w.Wait(1500 * time.Millisecond)
		s.Expect("SET late 1", "OK")
		cutPower(s)
		s.Expect("MGET early late", want)
	}
}

func TestAlwaysLosesNoAcknowledgedWrite(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start(appendOnly("always"))
	for round := range 40 {
		c := s.Connect()
		for i := range 8 {
			if c.Post("INCR", "n"); (round+i)%7 == 0 {
				c.Post("BGREWRITEAOF")
			}
			w.Wait(time.Duration(round*i) * 10 * time.Microsecond)
		}
		cutPower(s)
		w.Wait(10 * time.Millisecond)
		kept, _ := strconv.ParseInt(s.Call("GET", "n").Str, 10, 64)
		for _, reply := range c.Replies {
			if reply.Int > kept {
				t.Fatalf("round %d: %d was acknowledged, and %d kept", round, reply.Int, kept)
			}
		}
	}
	if s.Call("INCR", "n").Int < 100 {
		t.Error("too few writes got through to prove anything")
	}
}

func TestTornTailAndUnfinishedTransactionAreDropped(t *testing.T) {
	for _, tail := range []string{"*3\r\n$3\r\nSET\r\n$1\r\na", "*1\r\n$5\r\nMULTI\r\n*2\r\n$4\r\nINCR\r\n$1\r\na\r\n"} {
		w := simtest.New(t, 1)
		s := w.Start(appendOnly("always"))
		s.Expect("SET a 1", "OK")
		s.Kill()
		if err := s.Files.Append(firstIncrement, []byte(tail)); err != nil {
			t.Fatal(err)
		}
		s.Restart()
		s.Expect("INCR a", "2")
		s.Restart()
		s.Expect("GET a", "2")
		expectEvents(t, w, 1, event.LogRepaired, strconv.Itoa(len(tail))+" bytes of "+firstIncrement)
	}
}

func TestDamagedFileStopsTheStartAndIsLeftAlone(t *testing.T) {
	for _, c := range []struct {
		file, good, bad string
		option          func(*node.Options)
	}{
		{"dump.rdb", "value", "valve", savePoint(60, 1)},
		{firstBase, "REDIS0010", "REDIS0010junk", appendOnly("always")},
		{firstIncrement, "$5\r\nvalue", "$2\r\nvalue", appendOnly("always")},
		{firstIncrement, "SET", "SOT", appendOnly("always")},
	} {
		s := simtest.New(t, 1).Start(c.option)
		s.Expect("SET key value", "OK")
		s.Expect("SET last 1", "OK")
		s.Expect("SAVE", "OK")
		s.Kill()
		data, _ := s.Files.Read(c.file)
		damaged := bytes.Replace(data, []byte(c.good), []byte(c.bad), 1)
		if err := s.Files.Replace(c.file, damaged); err != nil {
			t.Fatal(err)
		}
		if err := s.Boot(); err == nil || !strings.Contains(err.Error(), c.file) {
			t.Errorf("with %q in %s the start gave %v", c.bad, c.file, err)
		}
		if after, _ := s.Files.Read(c.file); !bytes.Equal(after, damaged) {
			t.Errorf("%s was changed", c.file)
		}
	}
}

func TestReplayDoesNotExpireKeysHalfWay(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start(appendOnly("always"))
	s.Expect("SET gone 1 PX 100", "OK")
	s.Expect("INCR gone", "2")
	s.Expect("SET kept 1 PX 100", "OK")
	s.Expect("PERSIST kept", "1")
	s.Kill()
	w.Wait(time.Second)
	s.Restart()
	s.Expect("MGET gone kept", "(nil) 1")
}

func TestRewriteInsideATransactionCountsEachWriteOnce(t *testing.T) {
	s := simtest.New(t, 1).Start(appendOnly("always"))
	for _, line := range []string{"MULTI", "INCR n", "BGREWRITEAOF", "INCR n"} {
		s.Call(strings.Fields(line)...)
	}
	s.Expect("EXEC", "1 Background append only file rewriting scheduled 2")
	s.Expect("INCR n", "3")
	cutPower(s)
	s.Expect("GET n", "3")
	if files := s.Files.Names(); len(files) != 3 {
		t.Errorf("files are %q", files)
	}
}

func TestLogIsRewrittenWhenItGrowsOrIsTurnedOn(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start(appendOnly("always"))
	s.Expect("CONFIG SET appendonly no", "OK")
	s.Expect("SET a 1", "OK")
	s.Expect("CONFIG SET appendonly yes auto-aof-rewrite-min-size 1000", "OK")
	for range 60 {
		s.Call("INCR", "a")
	}
	w.Wait(time.Second)
	expectEvents(t, w, 1, event.Saved, "auto-aof-rewrite-percentage")
	cutPower(s)
	s.Expect("GET a", "61")
}

func TestReplicasLogFollowsAFullSync(t *testing.T) {
	w := simtest.New(t, 1)
	master, replica := w.Start(), w.Start(appendOnly("always"))
	master.Expect("SET a 1", "OK")
	replica.Expect("SET mine 1", "OK")
	replica.Expect("REPLICAOF 127.0.0.1 "+master.Port(), "OK")
	awaitCopies(w, master, replica)
	master.Expect("INCR a", "2")
	awaitCopies(w, master, replica)
	cutPower(replica)
	replica.Expect("MGET a mine", "2 (nil)")
}

func TestFullDiskRefusesWritesUntilThereIsRoom(t *testing.T) {
	for _, option := range []func(*node.Options){savePoint(1, 1), appendOnly("everysec")} {
		w := simtest.New(t, 1)
		s := w.Start(option)
		s.Files.Full = true
		s.Expect("SET a 1", "OK")
		w.Wait(20 * time.Second)
		expectErrorCode(t, s, "MISCONF", "SET", "a", "2")
		expectErrorCode(t, s, "MISCONF", "PING")
		expectEvents(t, w, 1, event.DiskError, "no space left")
		expectErrorCode(t, s, "ERR", "SAVE")
		expectErrorCode(t, s, "ERR", "SHUTDOWN")
		s.Files.Full = false
		w.Wait(6 * time.Second)
		s.Expect("PING", "PONG")
		cutPower(s)
		s.Expect("GET a", "1")
	}
}

func TestFullDiskUnderAlwaysStopsTheNodeWithoutAReply(t *testing.T) {
	w := simtest.New(t, 1)
	s := w.Start(appendOnly("always"))
	s.Files.Full = true
	c := s.Connect()
	c.Post("SET", "a", "1")
	w.Wait(time.Second)
	if len(c.Replies) > 0 || s.Node != nil {
		t.Errorf("replies %v, still running: %v", c.Replies, s.Node != nil)
	}
}

func TestShutdownWaitsForReplicasAndSaves(t *testing.T) {
	w, master, replica := masterAndReplica(t, savePoint(3600, 1))
	replica.Freeze()
	master.Expect("SET b 1", "OK")
	stopper := master.Connect()
	stopper.Post("SHUTDOWN")
	w.Wait(time.Second)
	master.Expect("SHUTDOWN ABORT", "OK")
	if reply := stopper.Next().Text(); reply != "ERR Errors trying to SHUTDOWN. Check logs." {
		t.Errorf("an aborted SHUTDOWN answered %s", reply)
	}
	stopper.Post("SHUTDOWN")
	w.Wait(5 * time.Second)
	master.Expect("GET b", "1")
	replica.Thaw()
	w.Until("the master has stopped", time.Second, func() bool { return master.Node == nil })
	master.Restart()
	master.Expect("SET c 1", "OK")
	master.Connect().Post("SHUTDOWN", "NOSAVE", "NOW")
	w.Wait(time.Second)
	master.Restart()
	master.Expect("MGET b c", "1 (nil)")
}
