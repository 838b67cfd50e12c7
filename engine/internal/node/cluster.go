package node

import (
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
)

// clusterPart joins the node to its view of the cluster.
type clusterPart struct{}

// clusterClient is what ASKING and READONLY set on a connection.
type clusterClient struct {
	asking, readOnly bool
}

func clusterFamilies() []family { return nil }

// startCluster runs before the data is loaded, and does nothing outside cluster mode.
func (n *Node) startCluster() error { return nil }

func (n *Node) tickCluster() {}

// settleCluster does the work that was put off to the end of an input.
func (n *Node) settleCluster() {}

// clusterSettingsChanged follows CONFIG SET.
func (n *Node) clusterSettingsChanged() {}

// route sets the call's slot, or says why this node will not serve it. For
// EXEC it covers client.queued. Scripts ask it about each of their commands.
func (n *Node) route(c *call) error { return nil }

// clusterCommandDone ends the effect of ASKING.
func (n *Node) clusterCommandDone(c *client) {}

// broadcastMessage passes a published message to the cluster, or to the shard.
func (n *Node) broadcastMessage(channel, message []byte, sharded bool) {}

// debugCluster runs DEBUG CLUSTERLINK and DEBUG DROP-CLUSTER-PACKET-FILTER.
func debugCluster(c *call) error { return c.subcommandSyntax() }

// Beliefs returns the node's CLUSTER NODES, or nil outside cluster mode.
func (n *Node) Beliefs() []roster.Entry { return nil }

func (n *Node) clusterStatus() *status.Cluster { return nil }

func (n *Node) clusterNotes() []status.Note { return nil }
