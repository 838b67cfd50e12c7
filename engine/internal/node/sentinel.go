package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/sentinel"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// sentinelCommands gives every command of a sentinel. It holds no data, so it
// shares with a data node only what concerns connections.
var sentinelCommands = tables(func() []family {
	return append(
		only(slices.Concat(serviceFamilies(), persistenceFamilies()),
			"acl", "auth", "client", "command", "hello", "info", "ping", "psubscribe", "punsubscribe",
			"shutdown", "subscribe", "unsubscribe"),
		sentinelFamily(),
	)
})

func only(families []family, names ...string) []family {
	for i := range families {
		families[i].Commands = slices.DeleteFunc(families[i].Commands, func(c *command) bool { return !slices.Contains(names, c.Name) })
	}
	return families
}

// startSentinel makes the node a sentinel, if its settings ask for that.
func (n *Node) startSentinel() (err error) {
	if n.settings.SentinelFile == "" {
		return nil
	}
	if n.settings.Cluster.Enabled || n.isReplica() {
		return say.Errorf("a sentinel cannot also be a cluster node or a replica: remove cluster-enabled and replicaof")
	}
	n.commands = sentinelCommands(n.settings.Dialect)
	n.settings.Persistence.Save, n.settings.Persistence.AppendOnly = nil, false
	n.sentinel, err = sentinel.Start(n.host, n.settings, n.events, func(channel, message string) {
		n.deliverMessage([]byte(channel), []byte(message), false)
	})
	return err
}

func (n *Node) sentinelStatus() *status.Sentinel {
	if n.sentinel == nil {
		return nil
	}
	return n.sentinel.Status()
}

func (n *Node) sentinelNotes() []status.Note {
	if n.sentinel == nil {
		return nil
	}
	return n.sentinel.Notes()
}
