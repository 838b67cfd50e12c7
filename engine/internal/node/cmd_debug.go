package node

import (
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/family/database"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// debugActions are not subcommands in the table, since COMMAND shows none for DEBUG.
func debugActions() []*command {
	return []*command{
		{Name: "sleep", Arity: 3, Run: debugSleep, Summary: say.New("Stop the whole node for a while.")},
		{Name: "reload", Arity: 2, Run: debugReload, Summary: say.New("Save a snapshot and load it again.")},
		{Name: "populate", Arity: -3, Run: dataHandler(database.Populate), Summary: say.New("Make string keys, on this node alone.")},
		{Name: "digest", Arity: 2, Run: debugDigest, Summary: say.New("Hash all the data.")},
		{Name: "digest-value", Arity: -2, Run: dataHandler(database.DigestValue), Summary: say.New("Hash each key's value.")},
		{Name: "set-active-expire", Arity: 3, Run: debugSetActiveExpire, Summary: say.New("Turn the background deletion of expired keys off or on.")},
		{Name: "clusterlink", Arity: 5, Run: debugCluster, Summary: say.New("Close links of the cluster bus.")},
		{Name: "drop-cluster-packet-filter", Arity: 3, Run: debugCluster, Summary: say.New("Ignore bus messages of one type. -1 ends that.")},
	}
}

func debugCommand() *command {
	actions := debugActions()
	run := func(c *call) error {
		if len(c.args) == 2 && c.argIs(1, "help") {
			return spec.WriteHelp(c.reply, "debug", actions)
		}
		for _, action := range actions {
			if c.argIs(1, action.Name) && action.Accepts(len(c.args)) {
				return action.Run(c)
			}
		}
		return c.args.SubcommandSyntax()
	}
	return &command{Name: "debug", Arity: -2, Flags: administers, Run: run,
		Summary: say.New("Disturb or examine the node, if enable-debug-command allows.")}
}

func debugSleep(c *call) error {
	// Redis reads anything that is not a number as zero.
	seconds, _ := strconv.ParseFloat(string(c.args[2]), 64)
	if !(seconds > 0) {
		return c.ok()
	}
	seconds = min(seconds, maxWaitMs/1000)
	return c.takeTime("DEBUG SLEEP "+strconv.FormatFloat(seconds, 'f', -1, 64), time.Duration(seconds*float64(time.Second)))
}

func debugReload(c *call) error {
	n := c.node
	if err := n.save(say.New("a client sent DEBUG RELOAD")); err != nil {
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
