package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/repl"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
)

const (
	errNoReplicas   = resp.Error("NOREPLICAS Not enough good replicas to write.")
	errReplicaWrite = resp.Error("READONLY You can't write against a read only replica.")
	errMasterDown   = resp.Error("MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.")
	errRoleChanged  = resp.Error("UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)")
)

// replicationPart joins the node to its master and its replicas.
type replicationPart struct {
	*repl.State
	// waits are the clients blocked in WAIT, and its like.
	waits []ackWait
	// wantAcks is set by WAIT, so that one request to the replicas serves many.
	wantAcks bool
	// succession is nil unless a FAILOVER is under way.
	succession *succession
}

// replicationClient is what replication keeps for one connection.
type replicationClient struct {
	// offset is where the stream stood after the client's last command, and logged is appendLog.added then.
	offset, logged int64
	// greeting is filled in by REPLCONF, and replica by PSYNC.
	greeting repl.Greeting
	replica  *repl.Replica
	// overLimit names the setting that is closing a replica's connection.
	overLimit string
	// failure is set on a client that repeats history, once it has failed to.
	failure *replayFailure
}

func (n *Node) startReplication() {
	n.replication.State = repl.New(n.host, n.settings, n.events, replicatedData{n})
	if settings := n.settings.Replication; settings.MasterHost != "" && !n.settings.Cluster.Enabled {
		n.replication.StartAsReplica(host.Addr{IP: settings.MasterHost, Port: settings.MasterPort})
	}
}

func (n *Node) tickReplication() {
	if n.onSecond() {
		n.replication.EverySecond(n.writesPaused())
	}
}

// settleReplication answers each WAIT that has enough acknowledgements.
func (n *Node) settleReplication() {
	r := &n.replication
	if r.succession != nil {
		n.settleSuccession()
	}
	if r.wantAcks && !n.writesPaused() {
		r.wantAcks = false
		r.AskForAcks()
	}
	if len(r.waits) > 0 {
		n.serveAckWaits()
	}
}

// replicationSettingsChanged follows CONFIG SET.
func (n *Node) replicationSettingsChanged() { n.replication.SettingsChanged() }

func (n *Node) releaseReplication(c *client) {
	switch {
	case c.origin == fromMaster:
		n.replication.ApplierClosed()
	case c.replication.replica != nil:
		n.replication.Lost(c.replication.replica, c.replication.overLimit)
	}
}

// isReplica reports whether the node has a master, reachable or not. In a
// cluster nodes.conf says so from the start, before there is a link.
func (n *Node) isReplica() bool {
	return n.replication.IsReplica() || n.cluster.State != nil && n.cluster.IsReplica()
}

// follow makes the node a replica of master.
func (n *Node) follow(master host.Addr) {
	n.flushEffects()
	for _, c := range n.clients.all {
		if c.wait != nil {
			c.failWait(errRoleChanged)
			c.closing = true
		}
	}
	n.replication.Follow(master)
}

// lead makes the node a master.
func (n *Node) lead() { n.replication.Lead() }

// replicationOffset is the offset that the node tells the cluster.
func (n *Node) replicationOffset() int64 { return n.replication.Offset() }

// masterLastHeardMs is how fresh a replica's data is: the last word from its
// master if the link is up, when the link went down if not, and zero if there
// has been no link since it started or was last a master.
func (n *Node) masterLastHeardMs() int64 { return n.replication.LastHeardMs() }

// feedsReplicas is true on a master that keeps a stream, or has a migration's target to feed.
func (n *Node) feedsReplicas() bool { return n.replication.Feeds() || n.handover.Exporting() }

// feedReplicas adds a command to the stream, after a SELECT if db needs one.
func (n *Node) feedReplicas(db int, encoded []byte) {
	if n.replication.Feeds() {
		n.replication.Feed(db, encoded)
	}
	if n.handover.Exporting() {
		n.handover.Feed(encoded)
	}
}

// appliedFromMaster follows each command from a client whose origin is fromMaster.
func (n *Node) appliedFromMaster(c *client, encoded []byte) {
	if failure := c.replication.failure; failure != nil && !c.closed {
		n.replication.Halt(failure)
		return
	}
	n.replication.Applied(encoded, c.db, c.inTransaction())
}

// checkReplicatedWrite gives NOREPLICAS or READONLY.
func (n *Node) checkReplicatedWrite() error {
	switch {
	case n.replication.RefusesWrite():
		return errNoReplicas
	case n.isReplica() && n.settings.Replication.ReadOnly:
		return errReplicaWrite
	}
	return nil
}

// checkStale gives MASTERDOWN.
func (n *Node) checkStale(c *call) error {
	if n.settings.Replication.ServeStaleData || !n.isReplica() || n.replication.LinkUp() {
		return nil
	}
	if !c.allAre(spec.Stale) {
		return errMasterDown
	}
	return nil
}

// allAre reports whether the command has a flag, and for EXEC whether all that it would run have.
func (c *call) allAre(flag spec.Flags) bool {
	lacks := func(q queuedCommand) bool { return !q.command.Is(flag) }
	return c.command.Is(flag) && (c.command.Name != "exec" || !slices.ContainsFunc(c.client.queued(), lacks))
}

// replicationInfo is INFO's replication section, as "name:value\r\n" lines.
func (n *Node) replicationInfo() string { return n.replication.Info() }

func (n *Node) replicationStatus() status.Replication { return n.replication.Status() }

func (n *Node) replicationNotes() []status.Note { return n.replication.Notes() }

// replicatedData is the node as package repl sees it.
type replicatedData struct{ node *Node }

func (d replicatedData) Snapshot(aux [][2]string) []byte {
	return d.node.snapshot(d.node.withMarks(aux))
}
func (d replicatedData) Saving() bool  { return d.node.persistence.snapshots.running != nil }
func (d replicatedData) KeyCount() int { return d.node.keyCount() }

func (d replicatedData) Replace(snapshot []byte) (map[string]string, error) {
	d.node.stats.input.count(len(snapshot), true)
	aux, _, err := d.node.loadSnapshot(snapshot, true)
	if err == nil {
		d.node.adoptMarks(aux)
		d.node.persistFullSync(snapshot)
		d.node.takeTimeToLoad(load{keys: d.KeyCount(), snapshotBytes: len(snapshot)}, event.Ref{Kind: event.SnapshotNeeded, Peer: d.node.events.Self})
	}
	return aux, err
}

func (d replicatedData) Attach(conn host.Conn, db int) repl.Applier {
	c := d.node.newClient(conn, fromMaster)
	c.db = db
	return masterClient{c}
}

type masterClient struct{ *client }

func (c masterClient) Close() { c.close() }

// replicaOutlet writes the stream as replies are written, so it too waits for the disk.
type replicaOutlet struct{ client *client }

func (o replicaOutlet) Write(data []byte) {
	out := o.client.push()
	out.Buf = append(out.Buf, data...)
}

func (o replicaOutlet) Close(afterSending bool) {
	if afterSending {
		o.client.closing = true
	} else {
		o.client.close()
	}
}
