package stream

import (
	"bytes"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// find returns the stream at a key, or nil.
func find(c *data.Call, key []byte, why keyspace.Purpose) (*store.Stream, error) {
	return data.Find[*store.Stream](c, key, why)
}

// wantedID is the ID that XADD was given: "*", "ms-*" or a whole one.
type wantedID struct {
	store.StreamID
	anyMs, anySeq bool
}

func parseWantedID(arg []byte) (w wantedID, err error) {
	if string(arg) == "*" {
		return wantedID{anyMs: true, anySeq: true}, nil
	}
	if ms, seq, _ := bytes.Cut(arg, []byte("-")); string(seq) == "*" {
		arg, w.anySeq = ms, true
	}
	w.StreamID, err = parseID(arg, 0)
	return w, err
}

// after picks the ID of the entry that follows last. A clock that has gone back does not show.
func (w wantedID) after(c *data.Call, last store.StreamID) (store.StreamID, error) {
	next, ok := last.Next()
	if !ok {
		return next, resp.Error("ERR The stream has exhausted the last possible ID, unable to add more items")
	}
	if w.anyMs {
		w.Ms = max(uint64(c.Server.NowMs()), next.Ms)
	}
	if w.anySeq && w.Ms == next.Ms {
		return next, nil
	}
	if w.anySeq && w.Ms == last.Ms && !c.Has(dialect.SequenceOverflow) {
		return next, resp.Error("ERR Elements are too large to be stored")
	}
	if w.Before(next) {
		return next, resp.Error("ERR The ID specified in XADD is equal or smaller than the target stream top item")
	}
	return w.StreamID, nil
}

func add(c *data.Call) error {
	o, err := readTrimOptions(c, true)
	if err != nil {
		return err
	}
	key, pairs := c.Args[1], c.Args[min(o.idAt+1, len(c.Args)):]
	if len(pairs) == 0 || len(pairs)%2 != 0 {
		return c.Command.WrongArity()
	}
	if !o.id.anySeq && o.id.IsZero() {
		return resp.Error("ERR The ID specified in XADD must be greater than 0-0")
	}
	s, err := find(c, key, keyspace.ToWrite)
	switch {
	case err != nil:
		return err
	case s == nil && o.mustExist:
		return c.Null()
	case s == nil:
		s = new(store.Stream)
	}
	id, err := o.id.after(c, s.LastID)
	if err != nil {
		return err
	}
	s.Add(id, pairs, c.Server.Limits().StreamNode)
	trimmed := o.thresholdAt > 0 && s.Trim(o.Trim) > 0
	c.Update(key, s)
	if c.Notify(notify.Stream, "xadd", key); trimmed {
		c.Notify(notify.Stream, "xtrim", key)
	}
	if (o.id.anySeq || o.WholeNodes) && c.Server.Propagates() {
		args := o.exact(slices.Clone(c.Args), s)
		if o.id.anySeq {
			args[o.idAt] = idText(id)
		}
		c.PropagateAs(args...)
	}
	writeID(c.Reply, id)
	return nil
}

func deleteEntries(c *data.Call) error {
	key := c.Args[1]
	s, err := find(c, key, keyspace.ToWrite)
	if err != nil {
		return err
	}
	if s == nil {
		return c.Count(0)
	}
	ids, err := parseIDs(c.Args[2:])
	if err != nil {
		return err
	}
	before := s.Len()
	for _, id := range ids {
		s.Delete(id)
	}
	if s.Len() < before {
		c.Changed(key)
		c.Notify(notify.Stream, "xdel", key)
	}
	return c.Count(before - s.Len())
}

// counters are XSETID's arguments. One that was not given is negative or zero.
type counters struct {
	last, maxDeleted store.StreamID
	added            int64
}

func readCounters(c *data.Call) (n counters, err error) {
	n.added = -1
	n.last, err = parseID(c.Args[2], 0)
	for i := 3; i < len(c.Args) && err == nil; i += 2 {
		switch more := i+1 < len(c.Args); {
		case more && c.Args.Is(i, "entriesadded"):
			if n.added, err = c.Args.Int(i + 1); n.added < 0 {
				err = resp.Error("ERR entries_added must be positive")
			}
		case more && c.Args.Is(i, "maxdeletedid"):
			if n.maxDeleted, err = parseID(c.Args[i+1], 0); n.last.Before(n.maxDeleted) {
				err = resp.Error("ERR The ID specified in XSETID is smaller than the provided max_deleted_entry_id")
			}
		default:
			err = argv.ErrSyntax
		}
	}
	return n, err
}

func setID(c *data.Call) error {
	n, err := readCounters(c)
	if err != nil {
		return err
	}
	s, err := find(c, c.Args[1], keyspace.ToWrite)
	switch {
	case err != nil:
		return err
	case s == nil:
		return data.ErrNoSuchKey
	case n.last.Before(s.MaxDeletedID) && c.Has(dialect.SetIDAboveDeleted) && !c.Server.Replaying():
		return resp.Error("ERR The ID specified in XSETID is smaller than current max_deleted_entry_id")
	case n.last.Before(s.TopID()):
		return resp.Error("ERR The ID specified in XSETID is smaller than the target stream top item")
	case n.added >= 0 && n.added < int64(s.Len()):
		return resp.Error("ERR The entries_added specified in XSETID is smaller than the target stream length")
	}
	if s.LastID = n.last; n.added >= 0 {
		s.Added = uint64(n.added)
	}
	if !n.maxDeleted.IsZero() {
		s.MaxDeletedID = n.maxDeleted
	}
	c.Amended(c.Args[1])
	c.Notify(notify.Stream, "xsetid", c.Args[1])
	return c.OK()
}
