package node

import (
	"math"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

func clientCommand() *command {
	const own = anyTime | flagNoScript
	return &command{name: "client", arity: -2, summary: "Inspect and control connections.", subcommands: []*command{
		{name: "id", arity: 2, flags: own, run: clientID, summary: "Show this connection's id."},
		{name: "getname", arity: 2, flags: own, run: clientGetName, summary: "Show this connection's name."},
		{name: "setname", arity: 3, flags: own, run: clientSetName, usage: "name", summary: "Name this connection."},
		{name: "info", arity: 2, flags: own, run: clientInfo, summary: "Describe this connection."},
		{name: "list", arity: -2, flags: administers, run: clientListing,
			usage: "[TYPE NORMAL|MASTER|REPLICA|PUBSUB | ID id [id ...]]", summary: "Describe the connections."},
		{name: "kill", arity: -3, flags: administers, run: clientKill,
			usage:   "ip:port | [ID id] [TYPE type] [USER user] [ADDR ip:port] [LADDR ip:port] [SKIPME YES|NO]",
			summary: "Close the connections that match."},
		{name: "unblock", arity: -3, flags: administers, run: clientUnblock,
			usage: "id [TIMEOUT|ERROR]", summary: "End another connection's blocking command."},
		{name: "pause", arity: -3, flags: administers, run: clientPause,
			usage: "timeout-ms [WRITE|ALL]", summary: "Make clients' commands wait."},
		{name: "unpause", arity: 2, flags: administers, run: clientUnpause, summary: "End CLIENT PAUSE early."},
		{name: "reply", arity: 3, flags: own, run: clientReply, usage: "ON|OFF|SKIP", summary: "Turn this connection's replies on or off."},
		{name: "no-evict", arity: 3, flags: administers, run: clientNoEvict,
			usage: "ON|OFF", summary: "Mark this connection as one to keep. Slotscope evicts none in any case."},
		{name: "tracking", arity: -3, flags: own, run: clientTracking,
			usage: "ON|OFF [REDIRECT id] [PREFIX prefix ...] [BCAST] [OPTIN] [OPTOUT] [NOLOOP]", summary: "Be told when a key that was read changes."},
		{name: "caching", arity: 3, flags: own, run: clientCaching, usage: "YES|NO", summary: "Say whether the next command's keys are tracked."},
		{name: "getredir", arity: 2, flags: own, run: clientGetRedir, summary: "Show which connection gets this one's tracking messages."},
		{name: "trackinginfo", arity: 2, flags: own, run: clientTrackingInfo, summary: "Describe this connection's tracking."},
		helpSubcommand(),
	}}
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
		return c.subcommandSyntax()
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
		return c.subcommandSyntax()
	}
	readsToo := len(c.args) == 3 || c.argIs(3, "all")
	if !readsToo && !c.argIs(3, "write") {
		return resp.Error("ERR CLIENT PAUSE mode must be WRITE or ALL")
	}
	switch ms, ok := resp.ParseInt(c.args[2]); {
	case !ok:
		return resp.Error("ERR timeout is not an integer or out of range")
	case ms < 0:
		return resp.Error("ERR timeout is negative")
	case ms > math.MaxInt64-c.node.nowMs:
		return resp.Error("ERR timeout is out of range")
	case ms > 0:
		c.node.pauseClients(pausedByCommand, c.node.nowMs+ms, readsToo)
	}
	return c.ok()
}

func clientUnpause(c *call) error {
	c.node.resumeClients(pausedByCommand)
	return c.ok()
}

// muting is what CLIENT REPLY sets.
type muting struct {
	off bool
	// skips is the number of replies to drop, counting that of CLIENT REPLY SKIP.
	skips int
}

func clientReply(c *call) error {
	switch muting := &c.client.services.muting; c.word(2) {
	case "on":
		muting.off, muting.skips = false, 0
		c.reply.OK()
	case "off":
		muting.off = true
	case "skip":
		muting.skips = 2
	default:
		return errSyntax
	}
	return nil
}

// next says whether the reply of the command that has just run is dropped.
func (m *muting) next() bool {
	if m.skips > 0 {
		m.skips--
		return true
	}
	return m.off
}

func clientNoEvict(c *call) error {
	if !c.argIs(2, "on") && !c.argIs(2, "off") {
		return errSyntax
	}
	c.client.services.noEvict = c.argIs(2, "on")
	return c.ok()
}
