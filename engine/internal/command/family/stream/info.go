package stream

import (
	"cmp"
	"iter"
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

func infoCommands() []*data.Command {
	return []*data.Command{
		{Name: "stream", Arity: -3, Flags: spec.Reads, Keys: afterSubcommand, Run: streamInfo,
			Summary: say.New("Describe a stream.")},
		{Name: "groups", Arity: 3, Flags: spec.Reads, Keys: afterSubcommand, Run: groupsInfo,
			Summary: say.New("List a stream's consumer groups, and how far each lags.")},
		{Name: "consumers", Arity: 4, Flags: spec.Reads, Keys: afterSubcommand, Run: consumersInfo,
			Summary: say.New("List a group's consumers.")},
	}
}

func streamInfo(c *data.Call) error {
	s, err := subject(c, keyspace.ToRead, data.ErrNoSuchKey)
	if err != nil {
		return err
	}
	const defaultCount = 10
	count, out := int64(defaultCount), c.Reply
	switch {
	case len(c.Args) == 3:
		writeCounters(out, s, 3)
		out.Number("groups", int64(len(s.Groups())))
		writeFirst(out.Key("first-entry"), s.Range(store.StreamID{}, store.MaxStreamID))
		writeFirst(out.Key("last-entry"), s.Backward(store.StreamID{}, store.MaxStreamID))
		return nil
	case len(c.Args) == 6 && c.Args.Is(3, "full") && c.Args.Is(4, "count"):
		if count, err = c.Args.Int(5); err != nil {
			return err
		} else if count < 0 {
			count = defaultCount
		}
	case len(c.Args) != 4 || !c.Args.Is(3, "full"):
		return c.Args.SubcommandSyntax()
	}
	writeCounters(out, s, 2)
	writeEntries(out.Key("entries"), take(s.Range(store.StreamID{}, store.MaxStreamID), count))
	out.Key("groups").Array(len(s.Groups()))
	for _, g := range s.Groups() {
		writeWholeGroup(c, s, g, count)
	}
	return nil
}

// writeCounters starts the reply of XINFO STREAM, which has more fields after these.
func writeCounters(out *resp.Writer, s *store.Stream, more int) {
	out.Map(7 + more)
	out.Number("length", int64(s.Len()))
	out.Number("radix-tree-keys", int64(len(s.Nodes())))
	out.Number("radix-tree-nodes", int64(s.RadixNodes()))
	writeID(out.Key("last-generated-id"), s.LastID)
	writeID(out.Key("max-deleted-entry-id"), s.MaxDeletedID)
	out.Number("entries-added", int64(s.Added))
	writeID(out.Key("recorded-first-entry-id"), s.FirstID())
}

func writeFirst(out *resp.Writer, entries iter.Seq[*store.Entry]) {
	if first := take(entries, 1); first != nil {
		writeEntry(out, first[0])
	} else {
		out.Null()
	}
}

func writeWholeGroup(c *data.Call, s *store.Stream, g *store.Group, count int64) {
	out, withActivity := c.Reply, c.Has(dialect.ConsumerActivity)
	writeList := func(list *store.PendingList, withOwner bool) {
		picked := pendingQuery{to: store.MaxStreamID, count: cmp.Or(count, math.MaxInt64)}.pick(list, 0)
		out.Number("pel-count", int64(list.Len()))
		out.Key("pending").Array(len(picked))
		for _, p := range picked {
			writePending(out, p, withOwner, p.DeliveredMs)
		}
	}
	out.Map(7)
	out.Text("name", g.Name)
	writeProgress(out, s, g)
	writeList(&g.Pending, true)
	out.Key("consumers").Array(len(g.Consumers()))
	for _, consumer := range g.Consumers() {
		beginConsumer(out, consumer, 3, withActivity)
		if out.Number("seen-time", consumer.SeenMs); withActivity {
			out.Number("active-time", consumer.ActiveMs)
		}
		writeList(&consumer.Pending, false)
	}
}

func beginConsumer(out *resp.Writer, consumer *store.Consumer, more int, withActivity bool) {
	if withActivity {
		more++
	}
	out.Map(1 + more)
	out.Text("name", consumer.Name)
}

// writeProgress writes three fields. The lag is null where deletions hide it.
func writeProgress(out *resp.Writer, s *store.Stream, g *store.Group) {
	writeID(out.Key("last-delivered-id"), g.LastID)
	if out.Key("entries-read"); g.Read == store.UnknownCount {
		out.Null()
	} else {
		out.Int64(g.Read)
	}
	read := g.Read
	if read == store.UnknownCount || s.Added == 0 || s.HasGapFrom(g.LastID) {
		read = s.CountUpTo(g.LastID)
	}
	if out.Key("lag"); read == store.UnknownCount {
		out.Null()
	} else {
		out.Int64(int64(s.Added) - read)
	}
}

func groupsInfo(c *data.Call) error {
	s, err := subject(c, keyspace.ToRead, data.ErrNoSuchKey)
	if err != nil {
		return err
	}
	out := c.Reply
	out.Array(len(s.Groups()))
	for _, g := range s.Groups() {
		out.Map(6)
		out.Text("name", g.Name)
		out.Number("consumers", int64(len(g.Consumers())))
		out.Number("pending", int64(g.Pending.Len()))
		writeProgress(out, s, g)
	}
	return nil
}

func consumersInfo(c *data.Call) error {
	_, g, err := subjectGroup(c, keyspace.ToRead, data.ErrNoSuchKey)
	if err != nil {
		return err
	}
	out, nowMs, withActivity := c.Reply, c.Server.NowMs(), c.Has(dialect.ConsumerActivity)
	out.Array(len(g.Consumers()))
	for _, consumer := range g.Consumers() {
		beginConsumer(out, consumer, 2, withActivity)
		out.Number("pending", int64(consumer.Pending.Len()))
		out.Number("idle", max(0, nowMs-consumer.SeenMs))
		if withActivity && consumer.ActiveMs == store.NeverActive {
			out.Number("inactive", store.NeverActive)
		} else if withActivity {
			out.Number("inactive", nowMs-consumer.ActiveMs)
		}
	}
	return nil
}
