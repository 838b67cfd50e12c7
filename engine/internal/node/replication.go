package node

import (
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/status"
)

// replicationPart joins the node to its master and its replicas.
type replicationPart struct{}

// replicationClient is what replication keeps for one connection.
type replicationClient struct{}

func replicationFamilies() []family { return nil }

func (n *Node) startReplication() {}

func (n *Node) tickReplication() {}

// settleReplication sends the stream and answers WAIT.
func (n *Node) settleReplication() {}

// replicationSettingsChanged follows CONFIG SET.
func (n *Node) replicationSettingsChanged() {}

func (n *Node) releaseReplication(c *client) {}

// isReplica reports whether the node has a master, reachable or not.
func (n *Node) isReplica() bool { return false }

// follow makes the node a replica of master.
func (n *Node) follow(master host.Addr) {}

// lead makes the node a master.
func (n *Node) lead() {}

// replicationOffset is the offset that the node tells the cluster.
func (n *Node) replicationOffset() int64 { return 0 }

// masterLastHeardMs is how fresh a replica's data is: the last word from its
// master if the link is up, when the link went down if not, and zero if there
// has been no link since the start or since the master changed.
func (n *Node) masterLastHeardMs() int64 { return 0 }

// feedsReplicas is true on a master that keeps a stream.
func (n *Node) feedsReplicas() bool { return false }

// feedReplicas adds a command to the stream, after a SELECT if db needs one.
func (n *Node) feedReplicas(db int, encoded []byte) {}

// appliedFromMaster follows each command from a client whose origin is fromMaster.
func (n *Node) appliedFromMaster(c *client, encoded []byte) {}

// checkReplicatedWrite gives NOREPLICAS or READONLY.
func (n *Node) checkReplicatedWrite() error { return nil }

// checkStale gives MASTERDOWN.
func (n *Node) checkStale(c *call) error { return nil }

// replicationInfo is INFO's replication section, as "name:value\r\n" lines.
func (n *Node) replicationInfo() string { return "" }

func (n *Node) replicationStatus() status.Replication { return status.Replication{} }

func (n *Node) replicationNotes() []status.Note { return nil }
