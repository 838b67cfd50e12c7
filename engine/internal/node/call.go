package node

import (
	"bytes"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Errors that many commands share.
const (
	errSyntax     = resp.Error("ERR syntax error")
	errNotInteger = resp.Error("ERR value is not an integer or out of range")
	errWrongType  = resp.Error("WRONGTYPE Operation against a key holding the wrong kind of value")
)

// noSlot is the slot of a call that has no keys, or is outside cluster mode.
const noSlot = -1

// call is one run of one command. It is reused once its handler returns, and
// so are the bytes of its args: copy what has to last.
type call struct {
	node    *Node
	client  *client
	command *command
	args    [][]byte
	keys    [][]byte
	// slot is set by route.
	slot  int
	reply *resp.Writer
	// nested is true inside a transaction or script, where nothing may wait.
	nested bool
	// dirty and rewritten decide what is propagated.
	dirty, rewritten bool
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
		node: n, client: client, command: command, args: args, keys: command.keys.appendKeys(c.keys[:0], args),
		slot: noSlot, reply: client.push(), nested: s.depth > 0,
	}
	s.depth++
	return c
}

func (n *Node) endCall() {
	if n.calls.depth--; n.calls.depth == 0 {
		n.flushEffects()
		n.calls.frames[0].client.replication.offset = n.replicationOffset()
	}
}

// caller returns the client whose command is running, or nil.
func (n *Node) caller() *client {
	if n.calls.depth == 0 {
		return nil
	}
	return n.calls.frames[0].client
}

// argIs reports whether argument i is word, in any letter case.
func (c *call) argIs(i int, word string) bool {
	return len(c.args[i]) == len(word) && strings.EqualFold(string(c.args[i]), word)
}

// word returns argument i in lower case, to switch on an option.
func (c *call) word(i int) string { return string(appendLower(nil, c.args[i])) }

func (c *call) intArg(i int) (int64, error) {
	n, ok := resp.ParseInt(c.args[i])
	if !ok {
		return 0, errNotInteger
	}
	return n, nil
}

// subcommandSyntax is the error for a known subcommand with wrong arguments.
func (c *call) subcommandSyntax() error {
	return resp.Errorf("ERR unknown subcommand or wrong number of arguments for '%s'. Try %s HELP.",
		clip(c.args[1], quotedBytes), strings.ToUpper(string(c.args[0])))
}

func (c *call) ok() error {
	c.reply.OK()
	return nil
}

func cloneArgs(args [][]byte) [][]byte {
	kept := make([][]byte, len(args))
	for i, arg := range args {
		kept[i] = bytes.Clone(arg)
	}
	return kept
}
