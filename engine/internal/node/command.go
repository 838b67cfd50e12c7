package node

import "github.com/slotscope/slotscope/engine/internal/resp"

// command is one row of the table, which feeds dispatch, routing, COMMAND and help.
type command struct {
	// name is in lower case. The table gives a subcommand its full name, such
	// as "cluster|meet".
	name string
	// arity counts the name too. A negative one is a minimum.
	arity int
	flags commandFlags
	keys  keySpec
	// usage lists the arguments, such as "key [count]".
	usage   string
	summary string
	// run writes a reply, or returns an error having written nothing. A command
	// with subcommands needs it only if it can be sent alone.
	run         func(*call) error
	subcommands []*command

	// The table fills in the rest.
	group  string
	index  int
	parent *command
}

type commandFlags uint32

// These are the flags that COMMAND reports, in its order, and then our own.
const (
	flagWrite commandFlags = 1 << iota
	flagReadOnly
	flagDenyOOM
	flagAdmin
	flagPubSub
	flagNoScript
	flagBlocking
	flagLoading
	flagStale
	flagSkipMonitor
	flagSkipSlowlog
	flagAsking
	flagFast
	flagNoAuth
	flagNoMandatoryKeys
	flagNoAsyncLoading
	flagNoMulti
	flagAllowBusy
	// flagMayReplicate marks a command that waits out a write pause although it
	// is not flagged as a write, such as EVAL.
	flagMayReplicate
	// flagShardChannels marks a command whose keys are channels.
	flagShardChannels
)

func (c *command) is(flags commandFlags) bool { return c.flags&flags != 0 }

func (c *command) accepts(argc int) bool {
	return argc == c.arity || c.arity < 0 && argc >= -c.arity
}

func (c *command) wrongArity() error {
	return resp.Errorf("ERR wrong number of arguments for '%s' command", c.name)
}

// keySpec says which arguments are keys. The zero value means none.
type keySpec struct {
	// Every step-th argument from first to last is a key. A negative last
	// counts from the end.
	first, last, step int
	// The argument at countAt, if set, says how many keys follow it.
	countAt int
	// find, if set, replaces the other fields for everything but COMMAND INFO.
	find func(keys, args [][]byte) [][]byte
}

var (
	oneKey  = keySpec{first: 1, last: 1, step: 1}
	twoKeys = keySpec{first: 1, last: 2, step: 1}
	allKeys = keySpec{first: 1, last: -1, step: 1}
)

// appendKeys appends the keys among args, which have the right arity. A bad
// count gives no keys, and leaves the error to the command.
func (s *keySpec) appendKeys(keys, args [][]byte) [][]byte {
	if s.find != nil {
		return s.find(keys, args)
	}
	var counted [][]byte
	if s.countAt > 0 {
		rest := args[s.countAt+1:]
		count, ok := resp.ParseInt(args[s.countAt])
		if !ok || count < 1 || count > int64(len(rest)) {
			return keys
		}
		counted = rest[:count]
	}
	if s.first > 0 {
		last := s.last
		if last < 0 {
			last += len(args)
		}
		for i := s.first; i <= last && i < len(args); i += s.step {
			keys = append(keys, args[i])
		}
	}
	return append(keys, counted...)
}
