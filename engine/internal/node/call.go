package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// noSlot is the slot of a call that has no keys, or is outside cluster mode.
const noSlot = -1

// call is one run of one command. It is reused once its handler returns, and
// so are the bytes of its args: copy what has to last.
type call struct {
	node    *Node
	client  *client
	command *command
	args    argv.List
	keys    [][]byte
	// slot is set by route.
	slot  int
	reply *resp.Writer
	// nested is true inside a transaction or script, where nothing may wait.
	nested bool
	// dirty and rewritten decide what is propagated.
	dirty, rewritten bool
	// answersLater is set by a command that goes on after its handler, and times itself.
	answersLater bool
}

// callStack holds the calls in progress: EXEC, the EVAL in it, and so on.
type callStack struct {
	frames []*call
	depth  int
}

// beginCall prepares a call that replies to its client. Pair it with endCall.
func (n *Node) beginCall(client *client, command *command, args [][]byte) *call {
	s := &n.calls
	if s.depth == len(s.frames) {
		s.frames = append(s.frames, new(call))
	}
	c := s.frames[s.depth]
	*c = call{
		node: n, client: client, command: command, args: args, keys: command.Keys.Append(c.keys[:0], args),
		slot: noSlot, reply: client.push(), nested: s.depth > 0,
	}
	s.depth++
	return c
}

func (n *Node) endCall() {
	if n.calls.depth--; n.calls.depth == 0 {
		n.flushEffects()
		r := &n.calls.frames[0].client.replication
		r.offset, r.logged = n.replicationOffset(), n.persistence.log.added
	}
}

// caller returns the client whose command is running, or nil.
func (n *Node) caller() *client {
	if n.calls.depth == 0 {
		return nil
	}
	return n.calls.frames[0].client
}

func (c *call) argIs(i int, word string) bool { return c.args.Is(i, word) }
func (c *call) word(i int) string             { return c.args.Word(i) }
func (c *call) intArg(i int) (int64, error)   { return c.args.Int(i) }

func (c *call) ok() error {
	c.reply.OK()
	return nil
}
