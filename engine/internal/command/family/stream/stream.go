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
	return data.Family{Group: "stream", Commands: []*data.Command{
		{Name: "xadd", Arity: -5, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: add,
			Summary: say.New("Add an entry to the end of a stream, and return its ID.")},
		{Name: "xtrim", Arity: -4, Flags: spec.Writes, Keys: spec.OneKey, Run: trim,
			Summary: say.New("Delete a stream's oldest entries.")},
		{Name: "xdel", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: deleteEntries,
			Summary: say.New("Delete entries, and count those that existed.")},
		{Name: "xsetid", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: setID,
			Summary: say.New("Set the ID that a stream's next entry must exceed.")},
		{Name: "xlen", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.Size[*store.Stream],
			Summary: say.New("Count a stream's entries.")},
		{Name: "xrange", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: readRange,
			Summary: say.New("Read the entries between two IDs.")},
		{Name: "xrevrange", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: readRange,
			Summary: say.New("Read the entries between two IDs, the newest first.")},
		{Name: "xread", Arity: -4, Flags: spec.Reads | spec.Blocking, Keys: spec.Keys{Find: readKeys}, Run: read,
			Summary: say.New("Read the entries after an ID, or wait for some.")},
		{Name: "xreadgroup", Arity: -7, Flags: spec.Writes | spec.Blocking, Keys: spec.Keys{Find: readKeys}, Run: read,
			Summary: say.New("Take entries that nobody in the group has had, or read one's pending ones again.")},
		{Name: "xack", Arity: -4, Flags: spec.WritesFast, Keys: spec.OneKey, Run: acknowledge,
			Summary: say.New("Acknowledge entries, which are then no longer pending.")},
		{Name: "xpending", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: pending,
			Summary: say.New("Show the entries that a group has taken and not acknowledged.")},
		{Name: "xclaim", Arity: -6, Flags: spec.WritesFast, Keys: spec.OneKey, Run: claimByID,
			Summary: say.New("Take over pending entries from other consumers.")},
		{Name: "xautoclaim", Arity: -6, Flags: spec.WritesFast, Keys: spec.OneKey, Run: claimIdle,
			Summary: say.New("Find the entries that have been pending too long, and take them over.")},
		{Name: "xgroup", Arity: -2, Summary: say.New("Manage a stream's consumer groups."), Subcommands: groupCommands()},
		{Name: "xinfo", Arity: -2, Summary: say.New("Look inside a stream."), Subcommands: infoCommands()},
	}}
}

// afterSubcommand is where XGROUP and XINFO have their key.
var afterSubcommand = spec.Keys{First: 2, Last: 2, Step: 1}
