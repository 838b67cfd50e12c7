package node

import (
	"math"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// ackWait is a command that waits for acknowledgements. It is over once the client no longer has that wait.
type ackWait struct {
	client  *client
	wait    *wait
	reached func(offset int64) bool
	answer  func(reply *resp.Writer, reached bool)
}

// timeoutArg reads milliseconds. Zero is for ever.
func (c *call) timeoutArg(i int) (int64, error) {
	timeoutMs, ok := resp.ParseInt(c.args[i])
	switch {
	case !ok:
		return 0, resp.Error("ERR timeout is not an integer or out of range")
	case timeoutMs < 0:
		return 0, resp.Error("ERR timeout is negative")
	case timeoutMs > math.MaxInt64-c.node.nowMs:
		return 0, resp.Error("ERR timeout is out of range")
	}
	return timeoutMs, nil
}

// awaitAcks blocks until reached is true of the offset after this command, or the time is up.
func (c *call) awaitAcks(timeoutMs int64, reached func(offset int64) bool, answer func(reply *resp.Writer, reached bool)) {
	r, w := &c.node.replication, wait{expire: func(reply *resp.Writer) { answer(reply, false) }}
	if timeoutMs > 0 {
		w.deadlineMs = c.node.nowMs + timeoutMs
	}
	c.block(w)
	r.waits, r.wantAcks = append(r.waits, ackWait{c.client, c.client.wait, reached, answer}), true
}

// serveAckWaits answers each wait that has enough acknowledgements.
func (n *Node) serveAckWaits() {
	r := &n.replication
	for _, w := range r.waits {
		if w.client.wait == w.wait && w.reached(w.client.replication.offset) {
			// The answer may change the node's role, which ends every wait that it finds.
			w.client.unblock()
			w.answer(w.client.push(), true)
		}
	}
	r.waits = slices.DeleteFunc(r.waits, func(w ackWait) bool { return w.client.wait != w.wait })
}

func waitForReplicas(c *call) error {
	n, r := c.node, &c.node.replication
	if n.isReplica() {
		return resp.Error("ERR WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a replica " +
			"is configured to be writable (which is not the default) writes to replicas are just local and are not propagated.")
	}
	replicas, err := c.intArg(1)
	if err != nil {
		return err
	}
	timeoutMs, err := c.timeoutArg(2)
	if err != nil {
		return err
	}
	offset := c.client.replication.offset
	reached := func(int64) bool { return int64(r.CountAcked(offset)) >= replicas }
	answer := func(reply *resp.Writer, _ bool) { reply.Int(r.CountAcked(offset)) }
	if reached(offset) || !c.mayBlock() {
		answer(c.reply, true)
	} else {
		c.awaitAcks(timeoutMs, reached, answer)
	}
	return nil
}

// waitForDisks is WAITAOF.
func waitForDisks(c *call) error {
	n, log := c.node, &c.node.persistence.log
	local, ok := resp.ParseInt(c.args[1])
	if !ok {
		return argv.ErrNotInteger
	}
	if local < 0 || local > 1 {
		return resp.Error("ERR value is out of range, value must between 0 and 1")
	}
	replicas, ok := resp.ParseInt(c.args[2])
	if !ok || replicas < 0 {
		return resp.Error("ERR value is out of range, must be positive")
	}
	timeoutMs, err := c.timeoutArg(3)
	switch {
	case err != nil:
		return err
	case n.isReplica():
		return resp.Error("ERR WAITAOF cannot be used with replica instances. Please also note that writes to replicas are just local and are not propagated.")
	case local == 1 && !log.on:
		return errNoLog
	}
	offset, logged := c.client.replication.offset, c.client.replication.logged
	isSynced := func() bool { return log.current && log.synced >= logged }
	reached := func(int64) bool {
		return local == 1 && !log.on || (local == 0 || isSynced()) && int64(n.replication.CountSynced(offset)) >= replicas
	}
	answer := func(reply *resp.Writer, _ bool) {
		if local == 1 && !log.on {
			n.writeError(reply, errNoLog)
			return
		}
		reply.Array(2)
		reply.Flag(isSynced())
		reply.Int(n.replication.CountSynced(offset))
	}
	if reached(offset) || !c.mayBlock() {
		answer(c.reply, true)
	} else {
		c.awaitAcks(timeoutMs, reached, answer)
	}
	return nil
}

const errNoLog = resp.Error("ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.")

// logSynced follows each time that all of the append-only file is known to be on the disk.
func (n *Node) logSynced() {
	log := &n.persistence.log
	news := log.synced != log.added
	log.synced, log.syncedOffset = log.added, n.replicationOffset()
	if news && n.settings.Has(dialect.WaitAOF) {
		n.replication.Acknowledge()
	}
}

func (d replicatedData) SyncedOffset() (int64, bool) {
	log := &d.node.persistence.log
	if log.synced == log.added {
		return d.node.replicationOffset(), log.current
	}
	return log.syncedOffset, log.current
}
