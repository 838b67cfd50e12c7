package node

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/cluster"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
)

// clusterPart joins the node to its view of the cluster.
type clusterPart struct {
	// State is nil outside cluster mode.
	*cluster.State
	// exists is made once, since every command with a key needs it.
	exists func(key []byte) bool
}

// clusterClient is what ASKING and READONLY set on a connection.
type clusterClient struct {
	asking, readOnly bool
}

// startCluster runs before the data is loaded.
func (n *Node) startCluster() (err error) {
	if n.settings.Cluster.Enabled {
		n.cluster.exists = func(key []byte) bool { return n.keyExists(0, key) }
		n.cluster.State, err = cluster.Start(n.host, n.settings, n.events, clusterServer{n}, n.options.Formed)
	}
	return err
}

// Warm has a cluster node that has just started go on as if every peer had already answered it.
func (n *Node) Warm() { n.cluster.Warm() }

func (n *Node) resetClusterStats() {
	if n.cluster.State != nil {
		n.cluster.ResetStats()
	}
}

// clusterDataLoaded runs once the data is loaded.
func (n *Node) clusterDataLoaded() {
	if n.cluster.State != nil {
		n.cluster.AdoptLoadedKeys()
	}
}

func (n *Node) tickCluster() {
	if n.cluster.State == nil {
		return
	}
	n.cluster.Tick()
	if n.blocking.Empty() {
		return
	}
	for _, c := range n.clients.all {
		if c.wait != nil && len(c.wait.keys) > 0 {
			if err := n.cluster.RouteBlocked(c.wait.keys[0], c.cluster.readOnly && !c.wait.command.Is(spec.Write)); err != nil {
				c.failWait(err)
			}
		}
	}
}

// settleCluster does the work that was put off to the end of an input.
func (n *Node) settleCluster() {
	if n.cluster.State != nil && !n.isLoading() {
		n.cluster.Settle()
	}
}

// clusterSettingsChanged follows CONFIG SET.
func (n *Node) clusterSettingsChanged() {
	if n.cluster.State != nil {
		n.cluster.SettingsChanged()
	}
}

// route sets the call's slot, or says why this node will not serve it. For
// EXEC it covers client.queued. Scripts ask it about each of their commands.
func (n *Node) route(c *call) error {
	if n.cluster.State == nil {
		return n.redirectToMaster(c)
	}
	request := cluster.Request{Keys: c.keys, Channels: c.command.Is(spec.ShardChannels), Migrate: c.command.Name == "migrate"}
	if c.command.Name == "exec" {
		for _, queued := range c.client.queued() {
			request.Keys = queued.command.Keys.Append(request.Keys, queued.args)
		}
	}
	if len(request.Keys) == 0 {
		return nil
	}
	request.Write = c.flags()&spec.Write != 0
	request.Asking = c.client.cluster.asking || c.command.Is(spec.Asking)
	request.ReadOnly = c.client.cluster.readOnly
	var err error
	c.slot, err = n.cluster.Route(&request, n.cluster.exists)
	if err != nil && n.awaitsHandover(c) {
		return nil
	}
	if err != nil {
		// A Tap is told the keys for which a transaction is refused.
		c.keys = request.Keys
	}
	return err
}

// clusterCommandDone ends the effect of ASKING, which covers one command or one transaction.
func (n *Node) clusterCommandDone(c *client) {
	if c.cluster.asking && !c.inTransaction() && (c.last == nil || c.last.Name != "asking") {
		c.cluster.asking = false
	}
}

// broadcastMessage passes a published message to the cluster, or to the shard.
func (n *Node) broadcastMessage(channel, message []byte, sharded bool) {
	if n.cluster.State != nil {
		n.cluster.Publish(channel, message, sharded)
	}
}

// Beliefs returns the node's CLUSTER NODES, or nil outside cluster mode.
func (n *Node) Beliefs() []roster.Entry {
	if n.cluster.State == nil {
		return nil
	}
	return n.cluster.Beliefs()
}

func (n *Node) clusterStatus() *status.Cluster {
	if n.cluster.State == nil {
		return nil
	}
	return n.cluster.Status()
}

func (n *Node) clusterNotes() []status.Note {
	if n.cluster.State == nil {
		return nil
	}
	return n.cluster.Notes()
}

// clusterServer is the node as package cluster sees it.
type clusterServer struct{ node *Node }

func (s clusterServer) Follow(master host.Addr) {
	if master != s.Following() {
		s.node.follow(master)
	}
}

func (s clusterServer) DropHistory()             { s.node.replication.DropHistory() }
func (s clusterServer) Lead()                    { s.node.lead() }
func (s clusterServer) Following() host.Addr     { return s.node.replication.Master() }
func (s clusterServer) MasterLastHeardMs() int64 { return s.node.masterLastHeardMs() }
func (s clusterServer) Halted() error            { return s.node.replication.Halted() }
func (s clusterServer) ResumeWrites()            { s.node.resumeClients(pausedForFailover) }
func (s clusterServer) KeyCount() int            { return s.node.keyCount() }
func (s clusterServer) CountInSlot(slot int) int { return s.node.CountInSlot(slot) }
func (s clusterServer) DropSlot(slot int) int    { return s.node.dropSlot(slot) }
func (s clusterServer) SlotLeft(slot int) {
	s.node.dropShardChannels(slot)
	delete(s.node.stats.bySlot, slot)
}

// Offset is zero on a replica that is loading, which is how CLUSTER SHARDS knows.
func (s clusterServer) Offset() int64 {
	if s.node.isLoading() && s.node.isReplica() {
		return 0
	}
	return s.node.replicationOffset()
}

func (s clusterServer) AskedOverIPv6() bool {
	c := s.node.caller()
	return c != nil && c.conn != nil && strings.Contains(c.conn.Remote().IP, ":")
}

func (s clusterServer) FlushAll() {
	s.node.flushAll()
	s.node.propagate(anyDB, []byte("FLUSHALL"))
}

func (s clusterServer) PauseWrites(untilMs int64) {
	s.node.pauseClients(pausedForFailover, untilMs, false)
}

func (s clusterServer) Deliver(channel, message []byte, sharded bool) {
	s.node.deliverMessage(channel, message, sharded)
}
