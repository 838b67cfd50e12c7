// Package spec describes commands: the rows of the table, how to find one, and
// what COMMAND and HELP say of them. It runs none.
package spec

import (
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
)

// Command is one row of the table, which feeds dispatch, routing, COMMAND and help.
// C is what its handler gets to see.
type Command[C any] struct {
	// Name is in lower case. The table gives a subcommand its full name, such
	// as "cluster|meet".
	Name string
	// Arity counts the name too. A negative one is a minimum.
	Arity   int
	Flags   Flags
	Keys    Keys
	Summary say.Message
	// Run writes a reply, or returns an error having written nothing. A command
	// with subcommands needs it only if it can be sent alone.
	Run         func(C) error
	Subcommands []*Command[C]
	// Needs is the rule without which a dialect does not have the command.
	Needs dialect.Rule
	// Policies, if set, replace the usual ones.
	Policies [2]string

	// The table fills in the rest.
	Group  string
	Index  int
	Parent *Command[C]
}

// Flags say how the server has to treat a command.
type Flags uint32

// These are the flags that COMMAND reports, in its order, and then our own.
const (
	Write Flags = 1 << iota
	ReadOnly
	DenyOOM
	Admin
	PubSub
	NoScript
	Blocking
	Loading
	Stale
	SkipMonitor
	SkipSlowlog
	Asking
	Fast
	NoAuth
	NoMandatoryKeys
	NoAsyncLoading
	NoMulti
	AllowBusy
	// MayReplicate marks a command that waits out a write pause although it
	// is not flagged as a write, such as EVAL.
	MayReplicate
	// ShardChannels marks a command whose keys are channels.
	ShardChannels
)

// The flags that most commands on data have.
const (
	Reads      = ReadOnly
	ReadsFast  = ReadOnly | Fast
	Writes     = Write
	WritesFast = Write | Fast
	Grows      = Write | DenyOOM
	GrowsFast  = Write | DenyOOM | Fast
)

// Is reports whether the command has any of the flags.
func (c *Command[C]) Is(flags Flags) bool { return c.Flags&flags != 0 }

// Accepts checks a count of arguments, the name included.
func (c *Command[C]) Accepts(argc int) bool {
	return argc == c.Arity || c.Arity < 0 && argc >= -c.Arity
}

// WrongArity is the error for a wrong count of arguments.
func (c *Command[C]) WrongArity() error {
	return resp.Errorf("ERR wrong number of arguments for '%s' command", c.Name)
}

// Keys says which arguments are keys. The zero value means none.
type Keys struct {
	// Every step-th argument from first to last is a key. A negative last
	// counts from the end.
	First, Last, Step int
	// The argument at countAt, if set, says how many keys follow it.
	CountAt int
	// Find, If set, replaces the other fields for everything but COMMAND INFO.
	Find func(keys, args [][]byte) [][]byte
}

// The usual places of keys.
var (
	OneKey  = Keys{First: 1, Last: 1, Step: 1}
	TwoKeys = Keys{First: 1, Last: 2, Step: 1}
	AllKeys = Keys{First: 1, Last: -1, Step: 1}
)

// Append appends the keys among args, which have the right arity. A bad
// count gives no keys, and leaves the error to the command.
func (s *Keys) Append(keys, args [][]byte) [][]byte {
	if s.Find != nil {
		return s.Find(keys, args)
	}
	var counted [][]byte
	if s.CountAt > 0 {
		rest := args[s.CountAt+1:]
		count, ok := resp.ParseInt(args[s.CountAt])
		if !ok || count < 1 || count > int64(len(rest)) {
			return keys
		}
		counted = rest[:count]
	}
	if s.First > 0 {
		last := s.Last
		if last < 0 {
			last += len(args)
		}
		for i := s.First; i <= last && i < len(args); i += s.Step {
			keys = append(keys, args[i])
		}
	}
	return append(keys, counted...)
}
