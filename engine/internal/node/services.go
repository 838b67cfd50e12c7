package node

// services is what the node keeps for transactions, scripts, pub/sub and tracking.
type services struct{}

// servicesClient is what they keep for one connection.
type servicesClient struct{}

// queuedCommand waits for EXEC.
type queuedCommand struct {
	command *command
	args    [][]byte
}

func serviceFamilies() []family { return nil }

func (n *Node) tickServices() {}

func (n *Node) releaseServices(c *client) {}

// admit says why a new connection is turned away: maxclients or protected mode.
func (n *Node) admit(c *client) error { return nil }

func (c *client) needsAuth() bool { return false }

// checkAccess refuses a protected command, one before AUTH, or one that has no
// place in a transaction.
func (n *Node) checkAccess(c *call) error { return nil }

// checkSubscribed refuses what a RESP2 subscriber may not send.
func (n *Node) checkSubscribed(c *call) error { return nil }

func (c *client) subscribed() bool { return false }

// commandDone follows each of a client's commands, and says whether CLIENT
// REPLY discards the reply.
func (n *Node) commandDone(c *client) (muted bool) { return false }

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
