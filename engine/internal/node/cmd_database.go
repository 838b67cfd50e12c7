package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

const errNoSuchDatabase = resp.Error("ERR DB index is out of range")

func databaseCommands() []*command {
	return []*command{
		{Name: "dbsize", Arity: 1, Flags: spec.ReadsFast, Run: func(c *call) error { return c.count(c.db().Len()) },
			Summary: "Count this node's keys."},
		{Name: "flushdb", Arity: -1, Flags: spec.Writes, Run: flushSelected,
			Usage: "[ASYNC|SYNC]", Summary: "Delete this node's keys in the selected database."},
		{Name: "flushall", Arity: -1, Flags: spec.Writes, Run: flushEverything,
			Usage: "[ASYNC|SYNC]", Summary: "Delete this node's keys in every database."},
		{Name: "swapdb", Arity: 3, Flags: spec.WritesFast, Run: swapDatabases,
			Usage: "index1 index2", Summary: "Exchange two databases. A cluster has only one."},
	}
}

func selectCommand() *command {
	return &command{Name: "select", Arity: 2, Flags: spec.Loading | spec.Stale | spec.Fast, Run: selectDatabase,
		Usage: "index", Summary: "Choose this connection's database. A cluster has only database 0."}
}

func notInCluster(name string) error {
	return resp.Errorf("ERR %s is not allowed in cluster mode", name)
}

func (n *Node) databaseCount() int {
	if n.settings.Cluster.Enabled {
		return 1
	}
	return n.settings.Databases
}

func (n *Node) hasDatabase(index int64) bool { return index >= 0 && index < int64(n.databaseCount()) }

func (c *call) databaseArg(i int) (int, error) {
	index, err := c.args.Int32(i)
	if err == nil && !c.node.hasDatabase(index) {
		return 0, errNoSuchDatabase
	}
	return int(index), err
}

func selectDatabase(c *call) error {
	if index, err := c.args.Int32(1); err == nil && index != 0 && c.node.settings.Cluster.Enabled {
		return notInCluster("SELECT")
	}
	index, err := c.databaseArg(1)
	if err != nil {
		return err
	}
	c.client.db = index
	return c.ok()
}

func (c *call) checkFlushMode() error {
	if len(c.args) > 2 || len(c.args) == 2 && !c.argIs(1, "sync") && !c.argIs(1, "async") {
		return argv.ErrSyntax
	}
	return nil
}

func flushSelected(c *call) error {
	if err := c.checkFlushMode(); err != nil {
		return err
	}
	c.node.flushDatabase(c.client.db)
	c.dirty = true
	return c.ok()
}

func flushEverything(c *call) error {
	if err := c.checkFlushMode(); err != nil {
		return err
	}
	c.node.flushAll()
	c.node.flushed()
	c.dirty = true
	return c.ok()
}

func swapDatabases(c *call) error {
	n := c.node
	if n.settings.Cluster.Enabled {
		return notInCluster("SWAPDB")
	}
	first, err := c.args.Int32(1)
	if err != nil {
		return resp.Error("ERR invalid first DB index")
	}
	second, err := c.args.Int32(2)
	if err != nil {
		return resp.Error("ERR invalid second DB index")
	}
	if !n.hasDatabase(first) || !n.hasDatabase(second) {
		return errNoSuchDatabase
	}
	if a, b := n.database(int(first)), n.database(int(second)); a != b {
		// Watchers hear of the keys that leave, and then of those that arrive.
		n.databaseChanged(int(first))
		n.databaseChanged(int(second))
		*a, *b = *b, *a
		n.databaseChanged(int(first))
		n.databaseChanged(int(second))
	}
	c.dirty = true
	return c.ok()
}
