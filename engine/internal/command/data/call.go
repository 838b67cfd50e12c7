// Package data is all that a command on data sees: its arguments, the keyspace
// and a reply writer. It also has the steps that several families share.
package data

import (
	"math/rand/v2"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// Command is a row of the table whose handler sees only a Call.
type Command = spec.Command[*Call]

// Family is the commands of one group.
type Family = spec.Family[*Call]

// Errors that several families share.
const (
	ErrWrongType      = resp.Error("WRONGTYPE Operation against a key holding the wrong kind of value")
	ErrNoSuchKey      = resp.Error("ERR no such key")
	ErrNoSuchDatabase = resp.Error("ERR DB index is out of range")
	ErrKeyCount       = resp.Error("ERR numkeys should be greater than 0")
	ErrNegativeLimit  = resp.Error("ERR LIMIT can't be negative")
)

// Call is one run of one command. It is reused once its handler returns, and
// so are the bytes of its arguments: copy what has to last.
type Call struct {
	Command *Command
	Args    argv.List
	Keys    [][]byte
	Reply   *resp.Writer

	Keyspace *keyspace.Keyspace
	// Selected is the index of the client's database.
	Selected int
	Server   Server

	// A Dirty command is propagated as it was sent, unless it has been Rewritten.
	Dirty, Rewritten bool
	encoded          []byte
}

// Server is the little that a command on data may ask of whoever runs it.
type Server interface {
	NowMs() int64
	Rand() *rand.Rand
	Limits() Limits
	// Replaying reports whether the command comes from a master or a file.
	Replaying() bool
	// Scripted reports whether the command comes from a script or a file.
	Scripted() bool
	// ReadsAnyKey reports whether the client's user may read keys that the command does not name.
	ReadsAnyKey() bool
	// MayBlock is false where a command has to answer at once.
	MayBlock() bool
	// Block leaves the command unanswered until the wait is served or expires.
	Block(Wait)
	// Propagates reports whether anyone would hear of Propagate, which copies
	// one encoded command for the replicas and the append-only file.
	Propagates() bool
	Propagate(db int, encoded []byte)
	// CountChange counts towards the next snapshot. Signal lets those who are blocked on a key try again.
	CountChange()
	Signal(db int, key []byte)
	// Flushed follows FLUSHALL.
	Flushed()
}

// Limits are the settings that commands on data obey.
type Limits struct {
	Dialect        dialect.Dialect
	MaxBulk        int64
	Databases      int
	StreamNode     store.NodeLimits
	Clustered      bool
	HLLSparseBytes int64
}

// Wait is what a blocked command waits for.
type Wait struct {
	// Keys are those whose change calls Serve, for as long as the key exists.
	Keys [][]byte
	// EvenIfGone also calls it for one that has been deleted.
	EvenIfGone bool
	// Serve tries again, as a new call with the same arguments. It does nothing
	// and returns false, or ends the wait with a reply or an error.
	Serve func(c *Call, key []byte) (served bool, err error)
	// DeadlineMs is when Expire replies instead. Zero is never.
	DeadlineMs int64
	Expire     func(reply *resp.Writer)
}

// Has reports whether the server's dialect follows the rule.
func (c *Call) Has(r dialect.Rule) bool { return c.Server.Limits().Dialect.Has(r) }

// DB returns the client's database, in which expired keys still show.
func (c *Call) DB() *store.DB { return c.Keyspace.Database(c.Selected) }

// Changed records that the call changed a key of the client's database.
func (c *Call) Changed(key []byte) {
	c.Dirty = true
	c.Keyspace.Changed(c.Selected, key)
}

// Amended is Changed for a stream's groups and counters, which are saved and
// propagated, but neither spoil a WATCH nor wake anyone.
func (c *Call) Amended(key []byte) {
	c.Dirty = true
	c.DB().Reweigh(key)
	c.Server.CountChange()
}

// PropagateAs propagates args in place of a command whose effect depends on
// the time or on chance. It may be called more than once.
func (c *Call) PropagateAs(args ...[]byte) {
	const keptBytes = 64 << 10
	if c.Rewritten = true; !c.Server.Propagates() {
		return
	}
	// Encoded here, the arguments need not move to the heap.
	c.encoded = resp.AppendCommand(c.encoded[:0], args...)
	if c.Server.Propagate(c.Selected, c.encoded); cap(c.encoded) > keptBytes {
		c.encoded = nil
	}
}
