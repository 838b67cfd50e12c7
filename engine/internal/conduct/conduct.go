// Package conduct judges a program's Redis client by what the nodes see of it.
//
// It is fed observations in order, and has no clock or socket. A verdict rests
// on counts and order. Where time is needed it is the program's own: a gap
// between two observations counts for little, however long a busy machine made it.
package conduct

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// Kind is a kind of observation.
type Kind int

// The kinds.
const (
	// Request is a command with keys.
	Request Kind = iota
	// Fetch asks for the slot map.
	Fetch
	// Knock is a dial of a dead node's address.
	Knock
)

// Observation is one thing that a node saw the program do.
type Observation struct {
	Kind Kind
	// At is the same for commands that arrived together.
	At   time.Duration
	Node string
	// Conn tells the node's connections apart.
	Conn    int64
	Command string
	// Keys holds the first key, or all if they were refused with CROSSSLOT.
	Keys []string
	// Refusal is the code of an error by which the node turned the command away.
	// To is the node that a redirect names, if that is running.
	Refusal, To string
	Write       bool
	Asking      bool
	// Replica is true if a replica served it, and Rest after the first command of a transaction.
	Replica, Rest bool
	// Held is true if it may have waited in a frozen node, and been given up since.
	Held bool
	// Redials counts how often, since Began, it dialled again within QuickGap of being turned away.
	Redials int
	Began   time.Duration
}

func (o *Observation) key() string { return o.Keys[0] }

func (o *Observation) slot() int { return slot.Of(o.key()) }

// String shows the command without its values, which may be private.
func (o *Observation) String() string { return o.Command + " " + shown(o.key()) }

func shown(key string) string {
	const most = 60
	if len(key) > most {
		return resp.Quote(key[:most]) + "..."
	}
	return resp.Quote(key)
}

// Level says what a finding means for the verdict.
type Level string

// The levels. Only a Fault is held against the client.
const (
	Good     Level = "good"
	Warning  Level = "warning"
	Unjudged Level = "unjudged"
	Fault    Level = "fault"
)

// Finding is one thing that can be said of the client.
type Finding struct {
	// Kind names it for scripts.
	Kind     string
	Level    Level
	Says     say.Message
	Evidence []say.Message
	Remedy   say.Message
	// Lesson is the id of the lesson that explains it.
	Lesson string
}

// Change is what a drill has done to a cluster that now serves again.
type Change struct {
	// Moved slots are served at another address than before, and Open ones are half moved.
	Moved, Open slot.Set
	// Cut slots had a master that stopped answering. Gone names it.
	Cut  slot.Set
	Gone string
	// Readdressed is true if that node serves them again, at a new address.
	Readdressed bool
}

// IsZero is true if a client has nothing to adapt to.
func (c *Change) IsZero() bool { return *c == Change{} }

// mostKeys bounds each table that a program's keys or connections can fill.
const mostKeys = 100_000

// entry returns a table's row for a key, which is not kept if the table is full.
func entry[K comparable, V any](table map[K]*V, key K) *V {
	row := table[key]
	if row == nil {
		if row = new(V); len(table) < mostKeys {
			table[key] = row
		}
	}
	return row
}

func span(d time.Duration) say.Span { return say.Span(d.Milliseconds()) }
