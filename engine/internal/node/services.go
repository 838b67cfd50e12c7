package node

// services is what the node keeps for transactions, scripts, pub/sub and tracking.
type services struct{}

// servicesClient is what they keep for one connection.
type servicesClient struct {
	authenticated, noEvict bool
	name                   string
	muting                 muting
}

// queuedCommand waits for EXEC.
type queuedCommand struct {
	command *command
	args    [][]byte
}

func serviceFamilies() []family {
	return []family{connectionFamily(), {group: "server", commands: []*command{
		{name: "info", arity: -1, flags: anyTime, run: serverInformation, usage: "[section ...]", summary: "Report on the server."},
		{name: "time", arity: 1, flags: anyTime | flagFast, run: serverTime, summary: "Show the Unix time, in seconds and microseconds."},
		commandCommand(), configCommand(),
	}}}
}

func (n *Node) tickServices() {
	if n.onSecond() {
		s := &n.stats
		s.commandsLastSecond, s.sampledCommands = s.commands-s.sampledCommands, s.commands
		n.sweepClients()
	}
}

func (n *Node) releaseServices(c *client) {}

// checkSubscribed refuses what a RESP2 subscriber may not send.
func (n *Node) checkSubscribed(c *call) error { return nil }

func (c *client) subscribed() bool { return false }

// commandDone follows each of a client's commands, and says whether CLIENT
// REPLY discards the reply.
func (n *Node) commandDone(c *client) (muted bool) { return c.services.muting.next() }

// flags are the command's, with those of the queued commands for EXEC and of
// the script for EVAL.
func (c *call) flags() commandFlags { return c.command.flags }

func (c *client) inTransaction() bool { return false }

func (c *client) queued() []queuedCommand { return nil }

// enqueue queues and answers the call if a transaction is open and takes it.
func (c *client) enqueue(call *call) bool { return false }

// spoilTransaction notes a refused command, which is nil if unknown, and
// returns the error to send. A refused EXEC ends the transaction.
func (c *client) spoilTransaction(command *command, err error) error { return err }

// touchKey and touchDatabase tell WATCH and tracking of a change.
func (n *Node) touchKey(db int, key []byte) {}

func (n *Node) touchDatabase(db int) {}

// trackKeys remembers what a tracking client has read.
func (n *Node) trackKeys(c *call) {}

// deliverMessage gives a published message to this node's subscribers, and counts them.
func (n *Node) deliverMessage(channel, message []byte, sharded bool) int { return 0 }

// dropShardChannels unsubscribes everyone from the channels of a slot that has left.
func (n *Node) dropShardChannels(slot int) {}
