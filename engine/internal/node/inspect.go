package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Status is the node's state as it sees it. Like every method that inspects a
// node, it changes nothing and draws no random number, so looking at a run
// never alters it.
func (n *Node) Status() status.Node {
	return status.Node{
		Release: n.settings.Dialect.Release(), Cluster: n.clusterStatus(), Replication: n.replicationStatus(),
		Keys: n.keyCount() - n.keys.HiddenCount(), Memory: n.memoryStatus(), Sentinel: n.sentinelStatus(),
	}
}

// Notes explain the node's present: why it is as it is, and what it waits for.
func (n *Node) Notes() []status.Note {
	return slices.Concat(n.slowNotes(), n.loadingNotes(), n.savingNotes(), n.limitNotes(), n.memoryNotes(),
		n.clusterNotes(), n.handover.Notes(), n.replicationNotes(), n.sentinelNotes())
}

// Settings are those that the node runs with. They must not be changed.
func (n *Node) Settings() *config.Settings { return n.settings }

// Has reports whether database 0 holds a key, even one whose time has passed.
func (n *Node) Has(key string) bool { return n.database(0).Get(key) != nil }

// StringAt returns the value of a key in database 0, if that is a string.
func (n *Node) StringAt(key string) (string, bool) {
	if item := n.database(0).Get(key); item != nil {
		if s, ok := item.Value.(store.String); ok {
			return string(s.Bytes()), true
		}
	}
	return "", false
}
