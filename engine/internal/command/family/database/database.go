// Package database is the commands on whole databases.
package database

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Family lists the commands.
func Family() data.Family {
	return data.Family{Group: "server", Commands: databaseCommands()}
}

func databaseCommands() []*data.Command {
	return []*data.Command{
		{Name: "dbsize", Arity: 1, Flags: spec.ReadsFast, Run: func(c *data.Call) error { return c.Count(c.DB().Len() - c.Keyspace.HiddenCount()) },
			Summary: say.New("Count this node's keys.")},
		{Name: "flushdb", Arity: -1, Flags: spec.Writes, Run: flushSelected,
			Summary: say.New("Delete this node's keys in the selected database.")},
		{Name: "flushall", Arity: -1, Flags: spec.Writes, Run: flushEverything,
			Summary: say.New("Delete this node's keys in every database.")},
		{Name: "swapdb", Arity: 3, Flags: spec.WritesFast, Run: swapDatabases,
			Summary: say.New("Exchange two databases. A cluster has only one.")},
	}
}

func checkFlushMode(c *data.Call) error {
	if len(c.Args) > 2 || len(c.Args) == 2 && !c.Args.Is(1, "sync") && !c.Args.Is(1, "async") {
		return argv.ErrSyntax
	}
	return nil
}

func flushSelected(c *data.Call) error {
	if err := checkFlushMode(c); err != nil {
		return err
	}
	c.Keyspace.Flush(c.Selected)
	c.Dirty = true
	return c.OK()
}

func flushEverything(c *data.Call) error {
	if err := checkFlushMode(c); err != nil {
		return err
	}
	c.Keyspace.FlushAll()
	c.Server.Flushed()
	c.Dirty = true
	return c.OK()
}

func swapDatabases(c *data.Call) error {
	if c.Server.Limits().Clustered {
		return data.NotInCluster("SWAPDB")
	}
	first, err := c.Args.Int32(1)
	if err != nil {
		return resp.Error("ERR invalid first DB index")
	}
	second, err := c.Args.Int32(2)
	if err != nil {
		return resp.Error("ERR invalid second DB index")
	}
	if !c.HasDatabase(first) || !c.HasDatabase(second) {
		return data.ErrNoSuchDatabase
	}
	c.Keyspace.Swap(int(first), int(second))
	c.Dirty = true
	return c.OK()
}
