package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

func clientCommand() *command {
	const own = anyTime | spec.NoScript
	return &command{Name: "client", Arity: -2, Summary: say.New("Inspect and control connections."), Subcommands: append(laterClientSubcommands(), []*command{
		{Name: "id", Arity: 2, Flags: own, Run: clientID, Summary: say.New("Show this connection's id.")},
		{Name: "getname", Arity: 2, Flags: own, Run: clientGetName, Summary: say.New("Show this connection's name.")},
		{Name: "setname", Arity: 3, Flags: own, Run: clientSetName, Summary: say.New("Name this connection.")},
		{Name: "info", Arity: 2, Flags: own, Run: clientInfo, Summary: say.New("Describe this connection.")},
		{Name: "list", Arity: -2, Flags: administers, Run: clientListing,
			Summary: say.New("Describe the connections.")},
		{Name: "kill", Arity: -3, Flags: administers, Run: clientKill,
			Summary: say.New("Close the connections that match.")},
		{Name: "unblock", Arity: -3, Flags: administers, Run: clientUnblock,
			Summary: say.New("End another connection's blocking command.")},
		{Name: "pause", Arity: -3, Flags: administers, Run: clientPause,
			Summary: say.New("Make clients' commands wait.")},
		{Name: "unpause", Arity: 2, Flags: administers, Run: clientUnpause, Summary: say.New("End CLIENT PAUSE early.")},
		{Name: "reply", Arity: 3, Flags: own, Run: clientReply, Summary: say.New("Turn this connection's replies on or off.")},
		{Name: "no-evict", Arity: 3, Flags: administers, Run: clientNoEvict,
			Summary: say.New("Mark this connection as one to keep. Slotscope evicts none in any case.")},
		{Name: "tracking", Arity: -3, Flags: own, Run: clientTracking,
			Summary: say.New("Be told when a key that was read changes.")},
		{Name: "caching", Arity: 3, Flags: own, Run: clientCaching, Summary: say.New("Say whether the next command's keys are tracked.")},
		{Name: "getredir", Arity: 2, Flags: own, Run: clientGetRedir, Summary: say.New("Show which connection gets this one's tracking messages.")},
		{Name: "trackinginfo", Arity: 2, Flags: own, Run: clientTrackingInfo, Summary: say.New("Describe this connection's tracking.")},
		helpSubcommand(),
	}...)}
}

func clientID(c *call) error {
	c.reply.Int64(c.client.id)
	return nil
}

func clientGetName(c *call) error {
	if name := c.client.services.name; name == "" {
		c.reply.Null()
	} else {
		c.reply.BulkString(name)
	}
	return nil
}

func checkClientName(name []byte) error {
	if slices.ContainsFunc(name, func(b byte) bool { return b < '!' || b > '~' }) {
		return resp.Error("ERR Client names cannot contain spaces, newlines or special characters.")
	}
	return nil
}

func clientSetName(c *call) error {
	if err := checkClientName(c.args[2]); err != nil {
		return err
	}
	c.client.services.name = string(c.args[2])
	return c.ok()
}

func clientUnblock(c *call) error {
	if len(c.args) > 4 {
		return c.args.SubcommandSyntax()
	}
	withError := len(c.args) == 4 && c.argIs(3, "error")
	if len(c.args) == 4 && !withError && !c.argIs(3, "timeout") {
		return resp.Error("ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR")
	}
	id, err := c.intArg(2)
	if err != nil {
		return err
	}
	target := c.node.clients.byID(id)
	blocked := target != nil && target.wait != nil && target.wait.expire != nil
	if blocked && withError {
		target.failWait(resp.Error("UNBLOCKED client unblocked via CLIENT UNBLOCK"))
	} else if blocked {
		target.expireWait()
	}
	c.reply.Flag(blocked)
	return nil
}

func clientPause(c *call) error {
	if len(c.args) > 4 {
		return c.args.SubcommandSyntax()
	}
	readsToo := len(c.args) == 3 || c.argIs(3, "all")
	if !readsToo && !c.argIs(3, "write") {
		return resp.Error("ERR CLIENT PAUSE mode must be WRITE or ALL")
	}
	ms, err := c.timeoutArg(2)
	if ms > 0 {
		c.node.pauseClients(pausedByCommand, c.node.nowMs+ms, readsToo)
	}
	return c.okUnless(err)
}

func clientUnpause(c *call) error {
	c.node.resumeClients(pausedByCommand)
	return c.ok()
}

func clientNoEvict(c *call) error {
	if !c.argIs(2, "on") && !c.argIs(2, "off") {
		return argv.ErrSyntax
	}
	c.client.services.noEvict = c.argIs(2, "on")
	return c.ok()
}
