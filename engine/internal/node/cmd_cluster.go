package node

import (
	"strconv"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/cluster"
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

const errNoCluster = resp.Error("ERR This instance has cluster support disabled")

func clusterFamilies() []family {
	commands := []*command{
		{Name: "cluster", Arity: -2, Summary: say.New("Inspect and change the node's view of its cluster."), Subcommands: append(handoverSubcommands(), clusterSubCommands()...)},
		{Name: "asking", Arity: 1, Flags: spec.Fast, Summary: say.New("Let the next command use a slot that this node is importing."),
			Run: func(c *call) error { c.client.cluster.asking = true; return c.ok() }},
		{Name: "readonly", Arity: 1, Flags: spec.Loading | spec.Stale | spec.Fast, Summary: say.New("Let this connection read from a replica."),
			Run: func(c *call) error { c.client.cluster.readOnly = true; return c.ok() }},
		{Name: "readwrite", Arity: 1, Flags: spec.Loading | spec.Stale | spec.Fast, Summary: say.New("Undo READONLY."),
			Run: func(c *call) error { c.client.cluster.readOnly = false; return c.ok() }},
	}
	for _, c := range append(commands[1:len(commands):len(commands)], commands[0].Subcommands...) {
		c.Run = inClusterMode(c.Run)
	}
	return []family{{Group: "cluster", Commands: commands}}
}

func inClusterMode(run func(*call) error) func(*call) error {
	return func(c *call) error {
		if c.node.cluster.State == nil && (!strings.HasPrefix(c.command.Name, "read") || !c.node.settings.Has(dialect.ReplicaRedirects)) {
			return errNoCluster
		}
		return run(c)
	}
}

func clusterSubCommands() []*command {
	const reads, changes = spec.Stale, spec.Admin | spec.Stale | spec.NoAsyncLoading
	return []*command{
		{Name: "addslots", Arity: -3, Flags: changes, Run: changeSlots(true, 1), Summary: say.New("Claim slots that have no owner.")},
		{Name: "addslotsrange", Arity: -4, Flags: changes, Run: changeSlots(true, 2), Summary: say.New("Claim ranges of slots that have no owner.")},
		{Name: "bumpepoch", Arity: 2, Flags: changes, Run: clusterBumpEpoch, Summary: say.New("Take a new config epoch without a vote.")},
		{Name: "count-failure-reports", Arity: 3, Flags: spec.Admin | reads, Run: clusterCountReports, Summary: say.New("Count the masters that say that they cannot reach a node.")},
		{Name: "countkeysinslot", Arity: 3, Flags: reads, Run: clusterCountKeys, Summary: say.New("Count this node's keys in a slot.")},
		{Name: "delslots", Arity: -3, Flags: changes, Run: changeSlots(false, 1), Summary: say.New("Make this node forget who owns slots.")},
		{Name: "delslotsrange", Arity: -4, Flags: changes, Run: changeSlots(false, 2), Summary: say.New("Make this node forget who owns ranges of slots.")},
		{Name: "failover", Arity: -2, Flags: changes, Run: clusterFailover, Summary: say.New("Make this replica take its master's place.")},
		{Name: "flushslots", Arity: 2, Flags: changes, Summary: say.New("Give up all slots of an empty node."),
			Run: func(c *call) error { return c.okUnless(c.node.cluster.FlushSlots()) }},
		{Name: "forget", Arity: 3, Flags: changes, Summary: say.New("Drop a node from this node's list, and ban it for a minute."),
			Run: func(c *call) error { return c.okUnless(c.node.cluster.Forget(string(c.args[2]))) }},
		{Name: "getkeysinslot", Arity: 4, Flags: reads, Run: clusterGetKeys, Summary: say.New("List this node's keys in a slot.")},
		{Name: "info", Arity: 2, Flags: reads, Summary: say.New("Show the cluster's state as this node sees it."),
			Run: func(c *call) error { c.reply.Verbatim(c.node.cluster.Info()); return nil }},
		{Name: "keyslot", Arity: 3, Flags: reads, Summary: say.New("Show the slot of a key."),
			Run: func(c *call) error { c.reply.Int(slot.Of(c.args[2])); return nil }},
		{Name: "links", Arity: 2, Flags: reads, Summary: say.New("List the node's bus connections."),
			Run: func(c *call) error { c.node.cluster.WriteLinks(c.reply); return nil }},
		{Name: "meet", Arity: -4, Flags: changes, Run: clusterMeet, Summary: say.New("Start a handshake with another node.")},
		{Name: "myid", Arity: 2, Flags: reads, Summary: say.New("Show this node's id."),
			Run: func(c *call) error { c.reply.BulkString(c.node.cluster.MyID()); return nil }},
		{Name: "myshardid", Arity: 2, Flags: reads | spec.Loading, Needs: dialect.ShardIDs, Summary: say.New("Show the id of this node's shard."),
			Run: func(c *call) error { c.reply.BulkString(c.node.cluster.MyShardID()); return nil }},
		{Name: "nodes", Arity: 2, Flags: reads, Run: clusterNodes, Summary: say.New("List every node as this node sees it.")},
		{Name: "replicas", Arity: 3, Flags: spec.Admin | reads, Run: clusterReplicas, Summary: say.New("List a master's replicas.")},
		{Name: "replicate", Arity: 3, Flags: changes, Summary: say.New("Become a replica of a master."),
			Run: func(c *call) error { return c.okUnless(c.node.cluster.Replicate(string(c.args[2]))) }},
		{Name: "reset", Arity: -2, Flags: spec.Admin | spec.Stale | spec.NoScript, Run: clusterReset, Summary: say.New("Forget all nodes and slots. HARD also takes a new id.")},
		{Name: "saveconfig", Arity: 2, Flags: changes, Run: clusterSave, Summary: say.New("Write nodes.conf now.")},
		{Name: "set-config-epoch", Arity: 3, Flags: changes, Run: clusterSetEpoch, Summary: say.New("Give a new node its first config epoch.")},
		{Name: "setslot", Arity: -4, Flags: changes, Run: clusterSetSlot, Summary: say.New("Start, finish or abandon the move of a slot.")},
		{Name: "shards", Arity: 2, Flags: reads, Summary: say.New("List each master with its slots and replicas."),
			Run: func(c *call) error { c.node.cluster.WriteShards(c.reply); return nil }},
		slotStatsCommand(),
		{Name: "slaves", Arity: 3, Flags: spec.Admin | reads, Run: clusterReplicas, Summary: say.New("The old name of CLUSTER REPLICAS.")},
		{Name: "slots", Arity: 2, Flags: reads, Summary: say.New("List each range of slots with the nodes that serve it."),
			Run: func(c *call) error { c.node.cluster.WriteSlots(c.reply); return nil }},
		helpSubcommand(),
	}
}

func (c *call) okUnless(err error) error {
	if err != nil {
		return err
	}
	return c.ok()
}

func clusterNodes(c *call) error {
	c.reply.Verbatim(c.node.cluster.Nodes())
	return nil
}

func clusterReplicas(c *call) error {
	lines, err := c.node.cluster.Replicas(string(c.args[2]))
	if err == nil {
		c.reply.Strings(lines...)
	}
	return err
}

func clusterCountReports(c *call) error {
	count, err := c.node.cluster.CountFailureReports(string(c.args[2]))
	if err == nil {
		c.reply.Int(count)
	}
	return err
}

func clusterMeet(c *call) error {
	if len(c.args) > 5 {
		return c.args.SubcommandSyntax()
	}
	port, ok := resp.ParseInt(c.args[3])
	if !ok {
		return resp.Errorf("ERR Invalid TCP base port specified: %s", c.args[3])
	}
	busPort := port + roster.BusPortOffset
	if len(c.args) == 5 {
		if busPort, ok = resp.ParseInt(c.args[4]); !ok {
			return resp.Errorf("ERR Invalid TCP bus port specified: %s", c.args[4])
		}
	}
	if !c.node.cluster.Meet(string(c.args[2]), port, busPort) {
		return resp.Errorf("ERR Invalid node address specified: %s:%s", c.args[2], c.args[3])
	}
	return c.ok()
}

// clusterOption reads a subcommand's one optional word, as its place in words
// counted from one.
func clusterOption(c *call, words ...string) (int, error) {
	if len(c.args) == 2 {
		return 0, nil
	}
	if len(c.args) > 3 {
		return 0, c.args.SubcommandSyntax()
	}
	for i, word := range words {
		if c.argIs(2, word) {
			return i + 1, nil
		}
	}
	return 0, argv.ErrSyntax
}

func clusterFailover(c *call) error {
	option, err := clusterOption(c, "force", "takeover")
	if err != nil {
		return err
	}
	return c.okUnless(c.node.cluster.Failover([]cluster.FailoverMode{cluster.Coordinated, cluster.Force, cluster.Takeover}[option]))
}

func clusterReset(c *call) error {
	option, err := clusterOption(c, "hard", "soft")
	if err != nil {
		return err
	}
	return c.okUnless(c.node.cluster.Reset(option == 1))
}

func clusterSave(c *call) error {
	if err := c.node.cluster.Save(); err != nil {
		return resp.Errorf("ERR error saving the cluster node config: %v", err)
	}
	return c.ok()
}

func clusterBumpEpoch(c *call) error {
	epoch, bumped := c.node.cluster.BumpEpoch()
	c.reply.Status(map[bool]string{true: "BUMPED ", false: "STILL "}[bumped] + strconv.FormatUint(epoch, 10))
	return nil
}

func clusterSetEpoch(c *call) error {
	epoch, err := c.intArg(2)
	if err != nil {
		return err
	}
	if epoch < 0 {
		return resp.Errorf("ERR Invalid config epoch specified: %d", epoch)
	}
	return c.okUnless(c.node.cluster.SetConfigEpoch(uint64(epoch)))
}

// debugCluster runs DEBUG CLUSTERLINK and DEBUG DROP-CLUSTER-PACKET-FILTER.
func debugCluster(c *call) error {
	state := c.node.cluster.State
	if c.argIs(1, "drop-cluster-packet-filter") && len(c.args) == 3 {
		kind, err := c.intArg(2)
		if err == nil && state != nil {
			state.DropType = int(kind)
		}
		return c.okUnless(err)
	}
	if !c.argIs(1, "clusterlink") || len(c.args) != 5 || !c.argIs(2, "kill") {
		return c.args.SubcommandSyntax()
	}
	if state == nil {
		return resp.Error("ERR Debug option only available for cluster mode enabled setup!")
	}
	to, from, id := c.argIs(3, "to") || c.argIs(3, "all"), c.argIs(3, "from") || c.argIs(3, "all"), string(c.args[4])
	if !to && !from {
		return resp.Errorf("ERR Unknown direction %s", c.args[3])
	}
	if c.argIs(4, "all") {
		id = ""
	}
	return c.okUnless(state.CloseLinks(id, to, from))
}
