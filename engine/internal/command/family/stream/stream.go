// Package stream is the commands on streams and their consumer groups.
package stream

import (
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// Family lists the commands.
func Family() data.Family {
	const trimUsage = "MAXLEN|MINID [=|~] threshold [LIMIT count]"
	const streamsUsage = "STREAMS key [key ...] id [id ...]"
	return data.Family{Group: "stream", Commands: []*data.Command{
		{Name: "xadd", Arity: -5, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: add,
			Usage: "key [NOMKSTREAM] [" + trimUsage + "] *|id field value [field value ...]", Summary: say.New("Add an entry to the end of a stream, and return its ID.")},
		{Name: "xtrim", Arity: -4, Flags: spec.Writes, Keys: spec.OneKey, Run: trim,
			Usage: "key " + trimUsage, Summary: say.New("Delete a stream's oldest entries.")},
		{Name: "xdel", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: deleteEntries,
			Usage: "key id [id ...]", Summary: say.New("Delete entries, and count those that existed.")},
		{Name: "xsetid", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: setID,
			Usage: "key last-id [ENTRIESADDED entries-added] [MAXDELETEDID max-deleted-id]", Summary: say.New("Set the ID that a stream's next entry must exceed.")},
		{Name: "xlen", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.Size[*store.Stream],
			Usage: "key", Summary: say.New("Count a stream's entries.")},
		{Name: "xrange", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: readRange,
			Usage: "key start end [COUNT count]", Summary: say.New("Read the entries between two IDs.")},
		{Name: "xrevrange", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: readRange,
			Usage: "key end start [COUNT count]", Summary: say.New("Read the entries between two IDs, the newest first.")},
		{Name: "xread", Arity: -4, Flags: spec.Reads | spec.Blocking, Keys: spec.Keys{Find: readKeys}, Run: read,
			Usage: "[COUNT count] [BLOCK milliseconds] " + streamsUsage, Summary: say.New("Read the entries after an ID, or wait for some.")},
		{Name: "xreadgroup", Arity: -7, Flags: spec.Writes | spec.Blocking, Keys: spec.Keys{Find: readKeys}, Run: read,
			Usage:   "GROUP group consumer [COUNT count] [BLOCK milliseconds] [NOACK] " + streamsUsage,
			Summary: say.New("Take entries that nobody in the group has had, or read one's pending ones again.")},
		{Name: "xack", Arity: -4, Flags: spec.WritesFast, Keys: spec.OneKey, Run: acknowledge,
			Usage: "key group id [id ...]", Summary: say.New("Acknowledge entries, which are then no longer pending.")},
		{Name: "xpending", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: pending,
			Usage: "key group [[IDLE min-idle-time] start end count [consumer]]", Summary: say.New("Show the entries that a group has taken and not acknowledged.")},
		{Name: "xclaim", Arity: -6, Flags: spec.WritesFast, Keys: spec.OneKey, Run: claimByID,
			Usage:   "key group consumer min-idle-time id [id ...] [IDLE ms] [TIME unix-time-milliseconds] [RETRYCOUNT count] [FORCE] [JUSTID] [LASTID lastid]",
			Summary: say.New("Take over pending entries from other consumers.")},
		{Name: "xautoclaim", Arity: -6, Flags: spec.WritesFast, Keys: spec.OneKey, Run: claimIdle,
			Usage: "key group consumer min-idle-time start [COUNT count] [JUSTID]", Summary: say.New("Find the entries that have been pending too long, and take them over.")},
		{Name: "xgroup", Arity: -2, Summary: say.New("Manage a stream's consumer groups."), Subcommands: groupCommands()},
		{Name: "xinfo", Arity: -2, Summary: say.New("Look inside a stream."), Subcommands: infoCommands()},
	}}
}

// afterSubcommand is where XGROUP and XINFO have their key.
var afterSubcommand = spec.Keys{First: 2, Last: 2, Step: 1}
