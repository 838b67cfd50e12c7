package node

import (
	"math/rand/v2"

	"github.com/slotscope/slotscope/engine/internal/command/data"
	families "github.com/slotscope/slotscope/engine/internal/command/family"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// dataFamilies is the commands on data, and the two among them that need a connection.
func dataFamilies() (all []family) {
	for _, f := range families.All() {
		all = append(all, family{Group: f.Group, Commands: dataRows(f.Commands)})
	}
	return append(all,
		family{Group: "generic", Commands: []*command{
			{Name: "migrate", Arity: -6, Flags: spec.Writes, Keys: spec.Keys{First: 3, Last: 3, Step: 1, Find: migrateKeys}, Run: migrate,
				Summary: say.New("Move keys to another node. This node does nothing else until that one answers.")},
		}},
		family{Group: "connection", Commands: []*command{selectCommand()}},
	)
}

func dataRows(rows []*data.Command) (adapted []*command) {
	for _, row := range rows {
		c := &command{Name: row.Name, Arity: row.Arity, Flags: row.Flags, Keys: row.Keys, Summary: row.Summary, Needs: row.Needs}
		if len(row.Subcommands) > 0 {
			c.Subcommands = append(dataRows(row.Subcommands), helpSubcommand())
		}
		if row.Run != nil {
			c.Run = func(c *call) error { return c.runOnData(row, row.Run) }
		}
		adapted = append(adapted, c)
	}
	return adapted
}

// dataHandler adapts a handler that has no row of its own.
func dataHandler(run func(*data.Call) error) func(*call) error {
	return func(c *call) error { return c.runOnData(nil, run) }
}

// onData returns the part of the call that a command on data may see.
func (c *call) onData() *data.Call {
	d := &c.node.keys.call
	d.Args, d.Keys, d.Reply, d.Selected, d.Dirty, d.Rewritten = c.args, c.keys, c.reply, c.client.db, false, false
	return d
}

func (c *call) runOnData(row *data.Command, run func(*data.Call) error) error {
	d := c.onData()
	d.Command = row
	err := run(d)
	c.dirty, c.rewritten = d.Dirty, d.Rewritten
	return err
}

func selectCommand() *command {
	return &command{Name: "select", Arity: 2, Flags: spec.Loading | spec.Stale | spec.Fast, Run: selectDatabase,
		Summary: say.New("Choose this connection's database. A cluster has only database 0.")}
}

func selectDatabase(c *call) error {
	if index, err := c.args.Int32(1); err == nil && index != 0 && c.node.settings.Cluster.Enabled {
		return data.NotInCluster("SELECT")
	}
	index, err := c.onData().DatabaseArg(1)
	if err != nil {
		return err
	}
	c.client.db = index
	return c.ok()
}

// dataServer is the node as its keyspace and the commands on data see it.
type dataServer struct{ node *Node }

func (s dataServer) running() *call { return s.node.calls.frames[s.node.calls.depth-1] }

func (s dataServer) NowMs() int64                  { return s.node.nowMs }
func (s dataServer) Rand() *rand.Rand              { return s.node.host.Rand() }
func (s dataServer) Replaying() bool               { return s.node.caller() != nil && s.node.caller().replaying() }
func (s dataServer) IsReplica() bool               { return s.node.isReplica() }
func (s dataServer) WritesPaused() bool            { return s.node.writesPaused() }
func (s dataServer) Scripted() bool                { return s.running().client.conn == nil }
func (s dataServer) MayBlock() bool                { return s.running().mayBlock() }
func (s dataServer) Propagates() bool              { return s.node.feedsReplicas() || s.node.feedsLog() }
func (s dataServer) CountChange()                  { s.node.stats.changes++ }
func (s dataServer) Signal(db int, key []byte)     { s.node.blocking.Signal(db, key) }
func (s dataServer) Flushed()                      { s.node.flushed() }
func (s dataServer) KeyChanged(db int, key []byte) { s.node.keyChanged(db, key) }
func (s dataServer) DatabaseChanged(db int)        { s.node.databaseChanged(db) }

func (s dataServer) Limits() data.Limits {
	settings := s.node.settings
	return data.Limits{Dialect: settings.Dialect, MaxBulk: settings.ProtoMaxBulkLen, Databases: settings.Databases, Clustered: settings.Cluster.Enabled,
		StreamNode: store.NodeLimits{Bytes: settings.StreamNodeMaxBytes, Entries: settings.StreamNodeMaxEntries}, HLLSparseBytes: settings.Memory.HLLSparseMaxBytes}
}

func (s dataServer) Propagate(db int, encoded []byte) {
	e := &s.node.effects
	e.encoded = append(e.encoded, encoded...)
	e.list = append(e.list, effect{db: db, end: len(e.encoded), durable: true})
}

func (s dataServer) Discarded(db int, key []byte) {
	n := s.node
	if n.propagate(db, []byte("DEL"), key); n.caller() == nil {
		n.flushEffects()
	}
}

func (s dataServer) Block(w data.Wait) {
	row := s.node.keys.call.Command
	serve := func(c *call, key []byte) (served bool) {
		err := c.runOnData(row, func(d *data.Call) (err error) {
			served, err = w.Serve(d, key)
			return err
		})
		if err != nil {
			c.node.writeError(c.reply, err)
		}
		return served
	}
	s.running().block(wait{keys: w.Keys, evenIfGone: w.EvenIfGone, serve: serve, deadlineMs: w.DeadlineMs, expire: w.Expire})
}
