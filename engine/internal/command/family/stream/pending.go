package stream

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

func acknowledge(c *data.Call) error {
	s, err := find(c, c.Args[1], keyspace.ToRead)
	if err != nil {
		return err
	}
	g := groupOf(s, string(c.Args[2]))
	if g == nil {
		return c.Count(0)
	}
	ids, err := parseIDs(c.Args[3:])
	if err != nil {
		return err
	}
	before := g.Pending.Len()
	for _, id := range ids {
		if g.Acknowledge(id) {
			c.Amended(c.Args[1])
		}
	}
	return c.Count(before - g.Pending.Len())
}

// pendingQuery picks from a list of pending entries.
type pendingQuery struct {
	from, to         store.StreamID
	count, minIdleMs int64
	// consumer is nil for the whole group.
	consumer []byte
}

func readPendingQuery(args argv.List) (q pendingQuery, err error) {
	if len(args) < 6 || len(args) > 9 {
		return q, argv.ErrSyntax
	}
	at := 3
	if args.Is(at, "idle") {
		if q.minIdleMs, err = args.Int(at + 1); err != nil {
			return q, err
		}
		if at += 2; at+2 >= len(args) {
			return q, argv.ErrSyntax
		}
	}
	if q.count, err = args.Int(at + 2); err == nil {
		q.from, q.to, err = parseRange(args[at], args[at+1])
	}
	if at+3 < len(args) {
		q.consumer = append([]byte{}, args[at+3]...)
	}
	return q, err
}

func (q pendingQuery) pick(list *store.PendingList, nowMs int64) (picked []*store.Pending) {
	for p := range list.From(q.from) {
		if int64(len(picked)) >= q.count || q.to.Before(p.ID) {
			break
		}
		if q.minIdleMs == 0 || nowMs-p.DeliveredMs >= q.minIdleMs {
			picked = append(picked, p)
		}
	}
	return picked
}

func pending(c *data.Call) error {
	summary := len(c.Args) == 3
	q, err := readPendingQuery(c.Args)
	if err != nil && !summary {
		return err
	}
	_, g, err := openGroup(c)
	if err != nil {
		return err
	}
	if summary {
		writePendingSummary(c.Reply, g)
		return nil
	}
	var picked []*store.Pending
	nowMs := c.Server.NowMs()
	if q.consumer == nil {
		picked = q.pick(&g.Pending, nowMs)
	} else if consumer := g.Consumer(string(q.consumer)); consumer != nil {
		picked = q.pick(&consumer.Pending, nowMs)
	}
	c.Reply.Array(len(picked))
	for _, p := range picked {
		writePending(c.Reply, p, true, max(0, nowMs-p.DeliveredMs))
	}
	return nil
}

func writePending(out *resp.Writer, p *store.Pending, withOwner bool, ms int64) {
	if withOwner {
		out.Array(4)
	} else {
		out.Array(3)
	}
	if writeID(out, p.ID); withOwner {
		out.BulkString(p.Owner.Name)
	}
	out.Int64(ms)
	out.Int64(p.Deliveries)
}

func writePendingSummary(out *resp.Writer, g *store.Group) {
	out.Array(4)
	if out.Int(g.Pending.Len()); g.Pending.Len() == 0 {
		out.Null()
		out.Null()
		out.NullArray()
		return
	}
	low, high := g.Pending.Ends()
	writeID(out, low)
	writeID(out, high)
	var owners []*store.Consumer
	for _, consumer := range g.Consumers() {
		if consumer.Pending.Len() > 0 {
			owners = append(owners, consumer)
		}
	}
	out.Array(len(owners))
	for _, owner := range owners {
		out.Array(2)
		out.BulkString(owner.Name)
		out.BulkInt(int64(owner.Pending.Len()))
	}
}
