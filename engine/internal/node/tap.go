package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/host"
)

// Tap watches the commands of a node's clients, those inside transactions and
// scripts too. It may inspect the node, and must not change it.
type Tap interface {
	// Starting comes before a command runs.
	Starting(Command)
	// Finished comes after a command ran or was refused.
	Finished(Command)
}

// Command is what a Tap sees. Its bytes are valid only during the call.
type Command struct {
	Client host.Addr
	// ClientID is never used again, as an address may be.
	ClientID int64
	// Name is the table's, such as "set" or "cluster|meet".
	Name       string
	Args, Keys [][]byte
	DB         int
	Write      bool
	// Asking is true after ASKING.
	Asking bool
	// Nested is true inside a transaction or a script.
	Nested bool
	// Stalled is true while the node waits for a slow command, as when MIGRATE has its answer.
	Stalled bool
	// Changed and Err are known when it has finished.
	Changed bool
	Err     error
}

func (n *Node) tapStarting(c *call) {
	if n.tapped() {
		n.options.Tap.Starting(n.describe(c, nil))
	}
}

func (n *Node) tapFinished(c *call, err error) {
	if n.tapped() {
		n.options.Tap.Finished(n.describe(c, err))
	}
}

func (n *Node) tapped() bool {
	return n.options.Tap != nil && n.caller().origin == fromUser && n.caller().conn != nil
}

func (n *Node) describe(c *call, err error) Command {
	return Command{
		Client: n.caller().conn.Remote(), Name: c.command.Name, Args: c.args, Keys: c.keys, DB: c.client.db,
		Write: c.command.Is(spec.Write), Nested: c.nested, Stalled: n.loop.stalled, Changed: c.dirty || c.rewritten, Err: err,
		ClientID: n.caller().id, Asking: n.caller().cluster.asking,
	}
}

// HasClient reports whether a client that a Tap has seen is still connected.
func (n *Node) HasClient(id int64) bool { return n.clients.byID(id) != nil }
