package node

import (
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// debugActions are not subcommands in the table, since COMMAND shows none for DEBUG.
func debugActions() []*command {
	return []*command{
		{name: "sleep", arity: 3, run: debugSleep, usage: "seconds", summary: "Stop the whole node for a while."},
		{name: "reload", arity: 2, run: debugReload, summary: "Save a snapshot and load it again."},
		{name: "populate", arity: -3, run: debugPopulate, usage: "count [prefix [size]]", summary: "Make string keys, on this node alone."},
		{name: "digest", arity: 2, run: debugDigest, summary: "Hash all the data."},
		{name: "digest-value", arity: -2, run: debugDigestValue, usage: "[key ...]", summary: "Hash each key's value."},
		{name: "set-active-expire", arity: 3, run: debugSetActiveExpire, usage: "0|1", summary: "Turn the background deletion of expired keys off or on."},
		{name: "clusterlink", arity: 5, run: debugCluster, usage: "KILL TO|FROM|ALL node-id|ALL", summary: "Close links of the cluster bus."},
		{name: "drop-cluster-packet-filter", arity: 3, run: debugCluster, usage: "type", summary: "Ignore bus messages of one type. -1 ends that."},
	}
}

func debugCommand() *command {
	actions := debugActions()
	run := func(c *call) error {
		if len(c.args) == 2 && c.argIs(1, "help") {
			return writeHelp(c.reply, "debug", actions)
		}
		for _, action := range actions {
			if c.argIs(1, action.name) && action.accepts(len(c.args)) {
				return action.run(c)
			}
		}
		return c.subcommandSyntax()
	}
	var names []string
	for _, action := range actions {
		names = append(names, strings.ToUpper(action.name))
	}
	return &command{name: "debug", arity: -2, flags: administers, run: run,
		usage: strings.Join(names, "|") + " [arg ...]", summary: "Disturb or examine the node, if enable-debug-command allows."}
}

// sleep is DEBUG SLEEP. Those of one transaction add up.
type sleep struct {
	timer host.Timer
	until host.Time
}

func debugSleep(c *call) error {
	// Redis reads anything that is not a number as zero.
	seconds, _ := strconv.ParseFloat(string(c.args[2]), 64)
	if !(seconds > 0) {
		return c.ok()
	}
	n, s, client, nested := c.node, &c.node.services.sleep, c.client, c.nested
	if s.timer != nil {
		s.timer.Stop()
	}
	resume := c.stall()
	s.timer = n.loop.urgent().NewTimer(func() {
		if !nested {
			client.push().OK()
		}
		resume()
	})
	now := n.host.Now()
	s.until = max(s.until, now).Add(time.Duration(min(seconds, maxWaitMs/1000) * float64(time.Second)))
	s.timer.Reset(s.until.Sub(now))
	if nested {
		return c.ok()
	}
	return nil
}

func debugReload(c *call) error {
	n := c.node
	if err := n.save("a client sent DEBUG RELOAD"); err != nil {
		return resp.Errorf("ERR cannot save the snapshot: %v", err)
	}
	data, err := n.host.Disk().Read(n.settings.Persistence.DBFilename)
	if err == nil {
		_, _, err = n.loadSnapshot(data, true)
	}
	if err != nil {
		return resp.Errorf("ERR cannot load the snapshot: %v", err)
	}
	return c.ok()
}
