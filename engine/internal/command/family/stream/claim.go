package stream

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// claiming is one XCLAIM or XAUTOCLAIM.
type claiming struct {
	member
	minIdleMs, deliveredMs int64
	// deliveries is negative unless RETRYCOUNT has set it.
	deliveries    int64
	force, justID bool

	claimed []*store.Entry
	// dropped were pending, though their entries had been deleted.
	dropped []store.StreamID
}

func newClaiming(c *data.Call, s *store.Stream, g *store.Group) *claiming {
	return &claiming{member: member{c: c, key: c.Args[1], stream: s, group: g}, deliveredMs: c.Server.NowMs(), deliveries: -1}
}

// begin follows the reading of the arguments.
func (k *claiming) begin() {
	if k.c.Has(dialect.ConsumerActivity) {
		k.join(string(k.c.Args[3]))
	}
}

func (k *claiming) claim(id store.StreamID) {
	e, p, nowMs := k.stream.Get(id), k.group.Pending.Get(id), k.c.Server.NowMs()
	switch {
	case e == nil && p != nil:
		k.group.Acknowledge(id)
		k.dropped = append(k.dropped, id)
	case e == nil, p == nil && !k.force, p != nil && k.minIdleMs > 0 && nowMs-p.DeliveredMs < k.minIdleMs:
		return
	default:
		if k.consumer == nil {
			k.join(string(k.c.Args[3]))
		}
		p = k.group.Assign(id, k.consumer)
		if p.DeliveredMs, k.consumer.ActiveMs = k.deliveredMs, nowMs; k.deliveries >= 0 {
			p.Deliveries = k.deliveries
		} else if !k.justID {
			p.Deliveries++
		}
		k.claimed = append(k.claimed, e)
	}
	k.amended()
	k.propagateClaim(p)
}

func (k *claiming) writeClaimed() {
	if !k.justID {
		writeEntries(k.c.Reply, k.claimed)
		return
	}
	k.c.Reply.Array(len(k.claimed))
	for _, e := range k.claimed {
		writeID(k.c.Reply, e.ID)
	}
}

// namedInt reads an integer whose error names it.
func namedInt(c *data.Call, i int, name, command string) (int64, error) {
	n, ok := resp.ParseInt(c.Args[i])
	if !ok {
		return 0, resp.Errorf("ERR Invalid %s argument for %s", name, command)
	}
	return n, nil
}

func claimByID(c *data.Call) error {
	s, g, err := openGroup(c)
	if err != nil {
		return err
	}
	k := newClaiming(c, s, g)
	if k.minIdleMs, err = namedInt(c, 4, "min-idle-time", "XCLAIM"); err != nil {
		return err
	}
	var ids []store.StreamID
	for _, arg := range c.Args[5:] {
		id, err := parseID(arg, 0)
		if err != nil {
			break
		}
		ids = append(ids, id)
	}
	lastID, err := k.readOptions(5 + len(ids))
	if err != nil {
		return err
	}
	moved := g.LastID.Before(lastID)
	if k.begin(); moved {
		g.LastID = lastID
		k.amended()
	}
	for _, id := range ids {
		k.claim(id)
	}
	if moved && len(k.claimed)+len(k.dropped) == 0 {
		k.propagatePosition()
	}
	k.writeClaimed()
	return nil
}

func (k *claiming) readOptions(first int) (lastID store.StreamID, err error) {
	c, nowMs := k.c, k.c.Server.NowMs()
	for i := first; i < len(c.Args) && err == nil; i++ {
		switch more := i+1 < len(c.Args); {
		case c.Args.Is(i, "force"):
			k.force = true
		case c.Args.Is(i, "justid"):
			k.justID = true
		case more && c.Args.Is(i, "idle"):
			i++
			k.deliveredMs, err = namedInt(c, i, "IDLE option", "XCLAIM")
			k.deliveredMs = nowMs - k.deliveredMs
		case more && c.Args.Is(i, "time"):
			i++
			k.deliveredMs, err = namedInt(c, i, "TIME option", "XCLAIM")
		case more && c.Args.Is(i, "retrycount"):
			i++
			k.deliveries, err = namedInt(c, i, "RETRYCOUNT option", "XCLAIM")
		case more && c.Args.Is(i, "lastid"):
			i++
			lastID, err = parseID(c.Args[i], 0)
		default:
			err = resp.Errorf("ERR Unrecognized XCLAIM option '%s'", argv.Clip(c.Args[i], len(c.Args[i])))
		}
	}
	// The sender's clock may be ahead, which is no reason to refuse.
	if k.deliveredMs < 0 || k.deliveredMs > nowMs {
		k.deliveredMs = nowMs
	}
	return lastID, err
}

func (k *claiming) readScan() (from store.StreamID, count int64, err error) {
	const errCount, defaultCount = resp.Error("ERR COUNT must be > 0"), 100
	c := k.c
	if k.minIdleMs, err = namedInt(c, 4, "min-idle-time", "XAUTOCLAIM"); err == nil {
		from, err = parseEdge(c.Args[5], true)
	}
	count = defaultCount
	for i := 6; i < len(c.Args) && err == nil; i++ {
		switch {
		case i+1 < len(c.Args) && c.Args.Is(i, "count"):
			i++
			if count, err = c.Args.IntFrom(i, 1, errCount); count > math.MaxInt64/16 {
				err = errCount
			}
		case c.Args.Is(i, "justid"):
			k.justID = true
		default:
			err = argv.ErrSyntax
		}
	}
	return from, count, err
}

func claimIdle(c *data.Call) error {
	s, err := find(c, c.Args[1], keyspace.ToRead)
	k := newClaiming(c, s, groupOf(s, string(c.Args[2])))
	from, count, badArgs := k.readScan()
	switch {
	case badArgs != nil:
		return badArgs
	case err != nil:
		return err
	case k.group == nil:
		return noKeyOrGroup(c.Args[1], c.Args[2])
	}
	k.begin()
	// The cursor is zero once the end has been reached.
	var cursor store.StreamID
	const looksPerEntry = 10
	for looks, more := count*looksPerEntry, true; more; looks-- {
		p := k.group.Pending.Seek(from)
		if p == nil {
			break
		}
		if looks == 0 || int64(len(k.claimed)+len(k.dropped)) == count {
			cursor = p.ID
			break
		}
		k.claim(p.ID)
		from, more = p.ID.Next()
	}
	c.Reply.Array(3)
	writeID(c.Reply, cursor)
	k.writeClaimed()
	c.Reply.Array(len(k.dropped))
	for _, id := range k.dropped {
		writeID(c.Reply, id)
	}
	return nil
}
