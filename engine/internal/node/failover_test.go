package node_test

import (
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
)

func TestFailoverSwapsRolesAndLosesNoWrite(t *testing.T) {
	w, master, replica := masterAndReplica(t)
	master.Expect("SET b 2", "OK")
	master.Expect("FAILOVER TO 127.0.0.1 1", "ERR FAILOVER target HOST and PORT is not a replica.")
	replica.Expect("FAILOVER", "ERR FAILOVER is not valid when server is a replica.")
	master.Expect("FAILOVER", "OK")
	writer := master.Connect()
	writer.Post("SET", "c", "3")
	awaitCopies(w, replica, master)
	if got := writer.Next().Text(); !strings.HasPrefix(got, "READONLY") {
		t.Errorf("the write that was held got %s", got)
	}
	replica.Expect("INCR b", "3")
	expectInfoField(t, replica, "sync_full", "0")
	expectInfoField(t, master, "master_failover_state", "no-failover")
	expectEvents(t, w, 1, event.Promoted, "PSYNC FAILOVER")
}

func TestFailoverToASilentReplicaEndsAtItsTimeoutOrByAbort(t *testing.T) {
	w, master, replica := masterAndReplica(t)
	w.Isolate(replica)
	master.Expect("SET b 2", "OK")
	master.Expect("FAILOVER TIMEOUT 500", "OK")
	master.Expect("FAILOVER", "ERR FAILOVER already in progress.")
	master.Expect("REPLICAOF NO ONE", "ERR REPLICAOF not allowed while failing over.")
	expectInfoField(t, master, "master_failover_state", "waiting-for-sync")
	master.Expect("INCR b", "3")

	master.Expect("FAILOVER TO "+replica.Addr.IP+" "+replica.Port()+" FORCE TIMEOUT 500", "OK")
	w.Wait(time.Second)
	expectInfoField(t, master, "master_failover_state", "failover-in-progress")
	expectInfoField(t, master, "role", "slave")
	master.Expect("FAILOVER ABORT", "OK")
	master.Expect("INCR b", "4")
}

func TestAMasterWhoseHeirRefusesLeadsAgain(t *testing.T) {
	w, master, replica := masterAndReplica(t)
	w.Wait(2 * time.Second)
	replica.Expect("CONFIG SET requirepass secret", "OK")
	master.Expect("FAILOVER", "OK")
	w.Wait(time.Second)
	master.Expect("INCR a", "2")
	expectEvents(t, w, 1, event.Promoted, "FAILOVER ABORT")
}
