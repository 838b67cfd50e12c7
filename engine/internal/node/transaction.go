package node

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// transaction is what a client has sent since MULTI.
type transaction struct {
	queued []queuedCommand
	// flags are those of any queued command.
	flags spec.Flags
	bytes int64
	// spoiled is set once a command has been refused.
	spoiled bool
}

// queuedCommand waits for EXEC.
type queuedCommand struct {
	command *command
	args    [][]byte
}

type dbKey struct {
	db  int
	key string
}

// watching is what a client has asked of WATCH.
type watching struct {
	// existed says of each key whether it was there at the time.
	existed map[dbKey]bool
	changed bool
}

// argOverheadBytes is what keeping an argument costs besides its bytes.
const argOverheadBytes = 32

func transactionFamily() family {
	const steers = anyTime | spec.NoScript | spec.Fast | spec.AllowBusy
	return family{Group: "transactions", Commands: []*command{
		{Name: "multi", Arity: 1, Flags: steers, Run: beginTransaction, Summary: say.New("Start queueing commands.")},
		{Name: "exec", Arity: 1, Flags: anyTime | spec.NoScript | spec.SkipSlowlog, Run: runTransaction,
			Summary: say.New("Run the queued commands, with no other client's in between.")},
		{Name: "discard", Arity: 1, Flags: steers, Run: discardTransaction, Summary: say.New("Drop the queued commands.")},
		{Name: "watch", Arity: -2, Flags: steers, Keys: spec.AllKeys, Run: watchKeys,
			Summary: say.New("Make the next EXEC fail if one of these keys changes first.")},
		{Name: "unwatch", Arity: 1, Flags: steers, Run: unwatchKeys, Summary: say.New("Stop watching all keys.")},
	}}
}

func (c *client) inTransaction() bool { return c.services.transaction != nil }

func (c *client) queued() []queuedCommand {
	if t := c.services.transaction; t != nil {
		return t.queued
	}
	return nil
}

// enqueue queues and answers the call if a transaction is open and takes it.
func (c *client) enqueue(call *call) bool {
	t := c.services.transaction
	if t == nil || endsTransaction(call.command) || call.command.Name == "multi" || call.command.Name == "watch" {
		return false
	}
	if !t.spoiled {
		t.queued = append(t.queued, queuedCommand{call.command, argv.Clone(call.args)})
		t.flags |= call.flags()
		for _, arg := range call.args {
			t.bytes += int64(len(arg)) + argOverheadBytes
		}
	}
	call.reply.Status("QUEUED")
	if t.bytes > c.node.settings.ClientQueryBufferLimit && !c.replaying() {
		c.closeOverQueryLimit(t.bytes)
	}
	return true
}

func endsTransaction(c *command) bool {
	return c.Name == "exec" || c.Name == "discard" || c.Name == "quit" || c.Name == "reset"
}

// spoilTransaction notes a refused command, which is nil if unknown, and
// returns the error to send. A refused EXEC ends the transaction.
func (c *client) spoilTransaction(command *command, err error) error {
	if command == nil || command.Name != "exec" {
		if t := c.services.transaction; t != nil {
			t.spoiled = true
		}
		return err
	}
	c.endTransaction()
	switch resp.Error(err.Error()).Code() {
	case "MOVED", "ASK", "TRYAGAIN", "CROSSSLOT", "CLUSTERDOWN", "REDIRECT":
		return err
	}
	return resp.Error("EXECABORT Transaction discarded because of: " + strings.TrimPrefix(err.Error(), "ERR "))
}

func (c *client) endTransaction() {
	c.services.transaction = nil
	c.unwatch()
}

func beginTransaction(c *call) error {
	if c.client.inTransaction() {
		return resp.Error("ERR MULTI calls can not be nested")
	}
	c.client.services.transaction = new(transaction)
	return c.ok()
}

func discardTransaction(c *call) error {
	if !c.client.inTransaction() {
		return resp.Error("ERR DISCARD without MULTI")
	}
	c.client.endTransaction()
	return c.ok()
}

func runTransaction(c *call) error {
	n, t := c.node, c.client.services.transaction
	if t == nil {
		return resp.Error("ERR EXEC without MULTI")
	}
	defer c.client.endTransaction()
	if t.spoiled {
		return resp.Error("EXECABORT Transaction discarded because of previous errors.")
	}
	if c.client.watchBroken() {
		c.reply.NullArray()
		return nil
	}
	c.client.unwatch()
	c.reply.Array(len(t.queued))
	for _, q := range t.queued {
		inner := n.beginCall(c.client, q.command, q.args)
		if len(inner.keys) > 0 {
			inner.slot = c.slot
		}
		if err := inner.checkRules("multi"); err != nil {
			n.writeError(inner.reply, err)
		} else {
			n.execute(inner)
		}
		n.endCall()
		// A client that is cut off here still has its whole transaction run.
		if len(c.reply.Buf) > replyChunk {
			if c.client.checkOutput(); c.client.closed {
				c.reply.Buf = c.reply.Buf[:0]
			}
		}
	}
	return nil
}

func watchKeys(c *call) error {
	if c.client.inTransaction() {
		return resp.Error("ERR WATCH inside MULTI is not allowed")
	}
	s, w := &c.node.services, &c.client.services.watching
	if w.existed == nil {
		w.existed = map[dbKey]bool{}
	}
	for _, key := range c.keys {
		at := dbKey{c.client.db, string(key)}
		if _, already := w.existed[at]; !already {
			w.existed[at] = c.node.keyExists(at.db, key)
			s.watchers.Add(at, c.client)
		}
	}
	return c.ok()
}

func unwatchKeys(c *call) error {
	c.client.unwatch()
	return c.ok()
}

func (c *client) unwatch() {
	for at := range c.services.watching.existed {
		c.node.services.watchers.Remove(at, c)
	}
	c.services.watching = watching{}
}

// watchBroken also notices a key that has expired without being deleted yet,
// and one that came with a whole database.
func (c *client) watchBroken() bool {
	for at, existed := range c.services.watching.existed {
		if existed != c.node.keyExists(at.db, []byte(at.key)) {
			return true
		}
	}
	return c.services.watching.changed
}

func (n *Node) spoilWatches(db int, key []byte) {
	at := dbKey{db, string(key)}
	for c := range n.services.watchers.Members(at) {
		// Deleting a key that had expired before WATCH changes nothing.
		if w := &c.services.watching; w.existed[at] || n.keyExists(db, key) {
			w.changed = true
		}
	}
}

func (n *Node) spoilAllWatches(db int) {
	for at := range n.services.watchers.Keys() {
		if at.db == db {
			n.spoilWatches(db, []byte(at.key))
		}
	}
}
