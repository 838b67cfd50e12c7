package node

import (
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/cluster"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/slot"
)

const errNoCluster = resp.Error("ERR This instance has cluster support disabled")

func clusterFamilies() []family {
	commands := []*command{
		{name: "cluster", arity: -2, summary: "Inspect and change the node's view of its cluster.", subcommands: clusterSubCommands()},
		{name: "asking", arity: 1, flags: flagFast, summary: "Let the next command use a slot that this node is importing.",
			run: func(c *call) error { c.client.cluster.asking = true; return c.ok() }},
		{name: "readonly", arity: 1, flags: flagLoading | flagStale | flagFast, summary: "Let this connection read from a replica.",
			run: func(c *call) error { c.client.cluster.readOnly = true; return c.ok() }},
		{name: "readwrite", arity: 1, flags: flagLoading | flagStale | flagFast, summary: "Undo READONLY.",
			run: func(c *call) error { c.client.cluster.readOnly = false; return c.ok() }},
	}
	for _, c := range append(commands[1:len(commands):len(commands)], commands[0].subcommands...) {
		c.run = inClusterMode(c.run)
	}
	return []family{{group: "cluster", commands: commands}}
}

func inClusterMode(run func(*call) error) func(*call) error {
	return func(c *call) error {
		if c.node.cluster.State == nil {
			return errNoCluster
		}
		return run(c)
	}
}

func clusterSubCommands() []*command {
	const reads, changes = flagStale, flagAdmin | flagStale | flagNoAsyncLoading
	return []*command{
		{name: "addslots", arity: -3, flags: changes, run: changeSlots(true, 1), usage: "slot [slot ...]", summary: "Claim slots that have no owner."},
		{name: "addslotsrange", arity: -4, flags: changes, run: changeSlots(true, 2), usage: "first last [first last ...]", summary: "Claim ranges of slots that have no owner."},
		{name: "bumpepoch", arity: 2, flags: changes, run: clusterBumpEpoch, summary: "Take a new config epoch without a vote."},
		{name: "count-failure-reports", arity: 3, flags: flagAdmin | reads, run: clusterCountReports, usage: "node-id", summary: "Count the masters that say that they cannot reach a node."},
		{name: "countkeysinslot", arity: 3, flags: reads, run: clusterCountKeys, usage: "slot", summary: "Count this node's keys in a slot."},
		{name: "delslots", arity: -3, flags: changes, run: changeSlots(false, 1), usage: "slot [slot ...]", summary: "Make this node forget who owns slots."},
		{name: "delslotsrange", arity: -4, flags: changes, run: changeSlots(false, 2), usage: "first last [first last ...]", summary: "Make this node forget who owns ranges of slots."},
		{name: "failover", arity: -2, flags: changes, run: clusterFailover, usage: "[FORCE|TAKEOVER]", summary: "Make this replica take its master's place."},
		{name: "flushslots", arity: 2, flags: changes, summary: "Give up all slots of an empty node.",
			run: func(c *call) error { return c.okUnless(c.node.cluster.FlushSlots()) }},
		{name: "forget", arity: 3, flags: changes, usage: "node-id", summary: "Drop a node from this node's list, and ban it for a minute.",
			run: func(c *call) error { return c.okUnless(c.node.cluster.Forget(string(c.args[2]))) }},
		{name: "getkeysinslot", arity: 4, flags: reads, run: clusterGetKeys, usage: "slot count", summary: "List this node's keys in a slot."},
		{name: "info", arity: 2, flags: reads, summary: "Show the cluster's state as this node sees it.",
			run: func(c *call) error { c.reply.Verbatim(c.node.cluster.Info()); return nil }},
		{name: "keyslot", arity: 3, flags: reads, usage: "key", summary: "Show the slot of a key.",
			run: func(c *call) error { c.reply.Int(slot.Of(c.args[2])); return nil }},
		{name: "links", arity: 2, flags: reads, summary: "List the node's bus connections.",
			run: func(c *call) error { c.node.cluster.WriteLinks(c.reply); return nil }},
		{name: "meet", arity: -4, flags: changes, run: clusterMeet, usage: "ip port [bus-port]", summary: "Start a handshake with another node."},
		{name: "myid", arity: 2, flags: reads, summary: "Show this node's id.",
			run: func(c *call) error { c.reply.BulkString(c.node.cluster.MyID()); return nil }},
		{name: "nodes", arity: 2, flags: reads, run: clusterNodes, summary: "List every node as this node sees it."},
		{name: "replicas", arity: 3, flags: flagAdmin | reads, run: clusterReplicas, usage: "node-id", summary: "List a master's replicas."},
		{name: "replicate", arity: 3, flags: changes, usage: "node-id", summary: "Become a replica of a master.",
			run: func(c *call) error { return c.okUnless(c.node.cluster.Replicate(string(c.args[2]))) }},
		{name: "reset", arity: -2, flags: flagAdmin | flagStale | flagNoScript, run: clusterReset, usage: "[HARD|SOFT]", summary: "Forget all nodes and slots. HARD also takes a new id."},
		{name: "saveconfig", arity: 2, flags: changes, run: clusterSave, summary: "Write nodes.conf now."},
		{name: "set-config-epoch", arity: 3, flags: changes, run: clusterSetEpoch, usage: "epoch", summary: "Give a new node its first config epoch."},
		{name: "setslot", arity: -4, flags: changes, run: clusterSetSlot, usage: "slot IMPORTING node-id|MIGRATING node-id|NODE node-id|STABLE", summary: "Start, finish or abandon the move of a slot."},
		{name: "shards", arity: 2, flags: reads, summary: "List each master with its slots and replicas.",
			run: func(c *call) error { c.node.cluster.WriteShards(c.reply); return nil }},
		{name: "slaves", arity: 3, flags: flagAdmin | reads, run: clusterReplicas, usage: "node-id", summary: "The old name of CLUSTER REPLICAS."},
		{name: "slots", arity: 2, flags: reads, summary: "List each range of slots with the nodes that serve it.",
			run: func(c *call) error { c.node.cluster.WriteSlots(c.reply); return nil }},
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
	list := roster.Roster{Entries: c.node.Beliefs()}
	c.reply.Verbatim(string(list.AppendNodes(nil)))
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
		return c.subcommandSyntax()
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
		return 0, c.subcommandSyntax()
	}
	for i, word := range words {
		if c.argIs(2, word) {
			return i + 1, nil
		}
	}
	return 0, errSyntax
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
		return c.subcommandSyntax()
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
