package node

import (
	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/pubsub"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roll"
	"github.com/slotscope/slotscope/engine/say"
)

// services is what the node keeps for transactions, scripts, pub/sub and tracking.
type services struct {
	watchers  roll.Lists[dbKey, *client]
	pubsub    channels
	tracking  trackers
	scripts   scripts
	sleep     sleep
	stopwatch stopwatch
	monitors  []*client
	// holding are the clients with messages in held.
	holding []*client
}

// servicesClient is what they keep for one connection.
type servicesClient struct {
	name                   string
	authenticated, noEvict bool
	noTouch, monitoring    bool
	muting                 muting
	// user is nil for a master or a file, which may do anything.
	user *acl.User
	// transaction is nil outside MULTI, and tracker while tracking is off.
	transaction   *transaction
	tracker       *tracker
	watching      watching
	subscriptions pubsub.Subscriptions
	// held are messages that arose during the client's own command.
	held []byte
}

func serviceFamilies() []family {
	return []family{connectionFamily(), transactionFamily(), pubsubFamily(), scriptingFamily(), {Group: "server", Commands: []*command{
		{Name: "info", Arity: -1, Flags: anyTime, Run: serverInformation, Summary: say.New("Report on the server.")},
		{Name: "time", Arity: 1, Flags: anyTime | spec.Fast, Run: serverTime, Summary: say.New("Show the Unix time, in seconds and microseconds.")},
		commandCommand(), configCommand(), memoryCommand(), debugCommand(), aclCommand(), monitorCommand(), slowLogCommand(), latencyCommand(), moduleCommand(),
		{Name: "lolwut", Arity: -1, Flags: spec.ReadsFast, Run: lolwut, Summary: say.New("Show the version.")},
	}}}
}

func (n *Node) tickServices() {
	if n.onSecond() {
		n.stats.everySecond()
		n.sweepClients()
	}
}

// settleServices sends the messages that wait for the end of an input.
func (n *Node) settleServices() {
	n.broadcastInvalidations()
	n.sendHeldMessages()
	n.broadcastPublished()
}

func (n *Node) releaseServices(c *client) {
	c.endTransaction()
	c.stopTracking()
	c.stopMonitoring()
	for kind := range pubsub.Kinds {
		for _, name := range c.services.subscriptions.Names(kind) {
			c.unsubscribe(kind, name)
		}
	}
}

// commandDone follows each of a client's commands, and says whether CLIENT
// REPLY discards the reply.
func (n *Node) commandDone(c *client) (muted bool) {
	if t := c.services.tracker; t != nil && !c.inTransaction() && (c.last == nil || c.last.Parent == nil || c.last.Parent.Name != "client") {
		t.caching = false
	}
	return c.services.muting.next()
}

// flags are the command's, with those of the queued commands for EXEC and of
// the script for EVAL.
func (c *call) flags() spec.Flags {
	if t := c.client.services.transaction; t != nil && c.command.Name == "exec" {
		return c.command.Flags | t.flags
	}
	if runsScript(c.command) {
		return c.scriptFlags()
	}
	return c.command.Flags
}

// touchKey and touchDatabase tell WATCH and tracking of a change.
func (n *Node) touchKey(db int, key []byte) {
	if n.services.watchers.Len() > 0 {
		n.spoilWatches(db, key)
	}
	if n.services.tracking.clients > 0 {
		n.invalidate(key)
	}
}

func (n *Node) touchDatabase(db int) {
	n.spoilAllWatches(db)
	if n.services.tracking.clients > 0 {
		n.invalidateAll()
	}
}

// sendAfterReply sends the client a message that it did not ask for. One that
// its own command causes is held, so that it cannot land inside the reply.
func (c *client) sendAfterReply(write func(out *resp.Writer)) {
	out := c.push()
	start := len(out.Buf)
	write(out)
	if n := c.node; n.caller() == c || c.services.muting.late {
		if len(c.services.held) == 0 {
			n.services.holding = append(n.services.holding, c)
		}
		c.services.held, out.Buf = append(c.services.held, out.Buf[start:]...), out.Buf[:start]
	}
}

func (n *Node) sendHeldMessages() {
	for _, c := range n.services.holding {
		c.dropLateReply()
		out := c.push()
		out.Buf, c.services.held = append(out.Buf, c.services.held...), nil
		c.services.muting.keptBytes = len(out.Buf)
	}
	n.services.holding = nil
}
