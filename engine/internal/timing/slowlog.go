package timing

import (
	"fmt"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

// An entry keeps only so much of its command.
const (
	keptArgs  = 32
	keptBytes = 128
)

// Slow is one entry of the slow log.
type Slow struct {
	AtSeconds          int64
	Took               time.Duration
	Client, ClientName string

	id   int64
	args []string
}

// SlowLog is the latest slow commands. The zero value is empty.
type SlowLog struct {
	// entries has the oldest first.
	entries []Slow
	nextID  int64
}

// Add copies what it keeps of args.
func (l *SlowLog) Add(entry Slow, args [][]byte) {
	for i, arg := range args[:min(len(args), keptArgs)] {
		text := string(arg[:min(len(arg), keptBytes)])
		if i == keptArgs-1 && len(args) > keptArgs {
			text = fmt.Sprintf("... (%d more arguments)", len(args)-i)
		} else if len(arg) > keptBytes {
			text += fmt.Sprintf("... (%d more bytes)", len(arg)-keptBytes)
		}
		entry.args = append(entry.args, text)
	}
	entry.id = l.nextID
	l.entries, l.nextID = append(l.entries, entry), l.nextID+1
}

// Trim keeps the newest entries. Ids go on from where they were.
func (l *SlowLog) Trim(most int64) {
	if extra := int64(len(l.entries)) - most; extra > 0 {
		clear(l.entries[:extra])
		l.entries = l.entries[extra:]
	}
}

// Len counts the entries.
func (l *SlowLog) Len() int { return len(l.entries) }

// Write gives the reply of SLOWLOG GET: that many entries, the newest first.
func (l *SlowLog) Write(out *resp.Writer, count int) {
	out.Array(count)
	for i := range count {
		entry := &l.entries[len(l.entries)-1-i]
		out.Array(6)
		out.Int64(entry.id)
		out.Int64(entry.AtSeconds)
		out.Int64(entry.Took.Microseconds())
		out.Strings(entry.args...)
		out.BulkString(entry.Client)
		out.BulkString(entry.ClientName)
	}
}
