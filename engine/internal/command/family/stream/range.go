package stream

import (
	"iter"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// unlimited is the count that stands for all.
const unlimited = 0

// take returns the first count entries.
func take(entries iter.Seq[*store.Entry], count int64) (taken []*store.Entry) {
	for e := range entries {
		if taken = append(taken, e); int64(len(taken)) == count {
			break
		}
	}
	return taken
}

func writeEntry(out *resp.Writer, e *store.Entry) {
	out.Array(2)
	if writeID(out, e.ID); e.Deleted {
		out.NullArray()
	} else {
		out.Strings(e.AppendPairs(make([]string, 0, 16))...)
	}
}

func writeEntries(out *resp.Writer, entries []*store.Entry) {
	out.Array(len(entries))
	for _, e := range entries {
		writeEntry(out, e)
	}
}

// readRange is XRANGE and XREVRANGE.
func readRange(c *data.Call) error {
	start, end, walk := c.Args[2], c.Args[3], (*store.Stream).Range
	if c.Command.Name == "xrevrange" {
		start, end, walk = end, start, (*store.Stream).Backward
	}
	from, to, err := parseRange(start, end)
	var count int64
	for i := 4; i < len(c.Args) && err == nil; i += 2 {
		if i+1 == len(c.Args) || !c.Args.Is(i, "count") {
			return argv.ErrSyntax
		}
		count, err = c.Args.Int(i + 1)
	}
	if err != nil {
		return err
	}
	s, err := find(c, c.Args[1], keyspace.ToRead)
	switch {
	case err != nil:
		return err
	case s == nil:
		c.Reply.Array(0)
	case len(c.Args) > 4 && count <= 0:
		c.Reply.NullArray()
	default:
		writeEntries(c.Reply, take(walk(s, from, to), count))
	}
	return nil
}
