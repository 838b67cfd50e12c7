package rdb

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// idBytes is the size of a stream ID where it is a key.
const idBytes = 16

func (r *reader) id() store.StreamID { return store.StreamID{Ms: r.length(), Seq: r.length()} }

func (r *reader) idKey() store.StreamID {
	return store.StreamID{Ms: r.bigEndian(8), Seq: r.bigEndian(8)}
}

func (r *reader) stream(kind byte) *store.Stream {
	s := new(store.Stream)
	for left := r.length(); left > 0 && r.ok(); left-- {
		key := reader{rest: r.borrow()}
		base := key.idKey()
		if n := streamNode(base, r.listpack()); !key.ok() || len(key.rest) > 0 || n == nil || !s.AppendNode(n) {
			r.failf("a stream has a node that is malformed or out of order")
		}
	}
	length := r.length()
	if s.LastID, s.Added = r.id(), length; kind != typeOldStream {
		r.id() // The first entry's, which the entries show.
		s.MaxDeletedID, s.Added = r.id(), r.length()
	}
	if length != uint64(s.Len()) || s.LastID.Before(s.TopID()) {
		r.failf("a stream's length or last ID does not match its entries")
	}
	for left := r.length(); left > 0 && r.ok(); left-- {
		g := &store.Group{Name: r.string(), LastID: r.id()}
		if kind == typeOldStream {
			g.Read = s.CountUpTo(g.LastID)
		} else {
			g.Read = int64(r.length())
		}
		if r.consumers(g, kind); !s.AddGroup(g) {
			r.failf("a stream has a group twice")
		}
	}
	return s
}

// consumers reads a group's pending entries, and then whose they are.
func (r *reader) consumers(g *store.Group, kind byte) {
	unowned := map[store.StreamID][2]int64{}
	count := r.length()
	for left := count; left > 0 && r.ok(); left-- {
		id := r.idKey()
		unowned[id] = [2]int64{r.signed(8), int64(r.length())}
	}
	for left := r.length(); left > 0 && r.ok(); left-- {
		c, isNew := g.Join(r.string(), r.signed(8))
		if c.ActiveMs = c.SeenMs; kind == typeStreamWithActivity {
			c.ActiveMs = r.signed(8)
		}
		if !isNew {
			r.failf("a stream's group has a consumer twice")
		}
		for owned := r.length(); owned > 0 && r.ok(); owned-- {
			id := r.idKey()
			delivery, found := unowned[id]
			if delete(unowned, id); !found {
				r.failf("a stream's consumer has an entry that is not pending, or is another's")
			}
			p := g.Assign(id, c)
			p.DeliveredMs, p.Deliveries = delivery[0], delivery[1]
		}
	}
	if uint64(g.Pending.Len()) != count {
		r.failf("a stream's group has a pending entry twice, or one without a consumer")
	}
}

// elements takes a listpack's elements apart. Once bad, it stays so.
type elements struct {
	rest []string
	bad  bool
}

func (e *elements) take(count int64) (taken []string) {
	if e.bad = e.bad || count < 0 || count > int64(len(e.rest)); !e.bad {
		taken, e.rest = e.rest[:count], e.rest[count:]
	}
	return taken
}

func (e *elements) int() int64 {
	for _, text := range e.take(1) {
		if n, ok := resp.ParseInt(text); ok {
			return n
		}
	}
	e.bad = true
	return 0
}

// streamNode returns nil for elements that are not a node's.
func streamNode(base store.StreamID, packed []string) *store.StreamNode {
	in := elements{rest: packed}
	live, deleted := in.int(), in.int()
	fields := slices.Clone(in.take(in.int()))
	n := store.NewStreamNode(base, fields)
	in.bad = in.int() != 0 || in.bad
	var pairs []string
	for len(in.rest) > 0 && !in.bad {
		before, flags := len(in.rest), in.int()
		id := store.StreamID{Ms: base.Ms + uint64(in.int()), Seq: base.Seq + uint64(in.int())}
		if pairs = pairs[:0]; flags&store.EntrySameFields == 0 {
			pairs = append(pairs, in.take(2*in.int())...)
		} else {
			for i, value := range in.take(int64(len(fields))) {
				pairs = append(pairs, fields[i], value)
			}
		}
		e := store.NewEntry(id, pairs)
		e.Deleted = flags&store.EntryDeleted != 0
		used := int64(before - len(in.rest))
		in.bad = in.int() != used || in.bad || !n.Append(e)
	}
	if gotLive, gotDeleted := n.Counts(); in.bad || int64(gotLive) != live || int64(gotDeleted) != deleted {
		return nil
	}
	return n
}
