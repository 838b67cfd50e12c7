package stream

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// reading is one XREAD or XREADGROUP, which may be tried again after blocking.
type reading struct {
	readOptions
	sources []source
}

// source is one of the streams that are read.
type source struct {
	key []byte
	// stream is nil if the key is missing, and group outside XREADGROUP.
	stream *store.Stream
	group  *store.Group
	// after is the ID that was given. history asks for a consumer's pending entries.
	after   store.StreamID
	history bool
	// entries is the answer, if there is one. It may be empty.
	entries  []*store.Entry
	answered bool
}

// position is the ID that entries must exceed. A group's moves even within one command, which may name a key twice.
func (s *source) position() store.StreamID {
	if s.group != nil && !s.history {
		return s.group.LastID
	}
	return s.after
}

func read(c *data.Call) (err error) {
	r := new(reading)
	if r.readOptions, err = readReadOptions(c); err != nil {
		return err
	}
	if served, err := r.try(c); served {
		return err
	}
	if !r.blocks || !c.Server.MayBlock() {
		c.Reply.NullArray()
		return nil
	}
	for i, s := range r.sources {
		// Whatever happens to the stream meanwhile, only the position counts.
		r.sources[i] = source{after: s.after}
	}
	c.Server.Block(data.Wait{Keys: c.Keys, EvenIfGone: r.inGroup, Serve: r.serve, DeadlineMs: r.deadlineMs, Expire: (*resp.Writer).NullArray})
	return nil
}

// try answers with all the streams that have something, if any has.
func (r *reading) try(c *data.Call) (served bool, err error) {
	sources := make([]source, len(c.Keys))
	for i := range sources {
		if sources[i], err = r.open(c, i); err != nil {
			return true, err
		}
	}
	if r.sources == nil {
		r.sources = sources
	}
	for i := range sources {
		s := &sources[i]
		if s.stream != nil && (s.history || s.position().Before(s.stream.TopID())) {
			r.answer(c, s, r.count)
		} else if r.inGroup && c.Has(dialect.ConsumerActivity) {
			r.join(c, s)
		}
	}
	return writeAnswers(c.Reply, sources...), nil
}

// open looks up the stream of an index, and where to read it from.
func (r *reading) open(c *data.Call, i int) (s source, err error) {
	s.key = c.Keys[i]
	if s.stream, err = find(c, s.key, keyspace.ToRead); err != nil {
		return s, err
	}
	if r.inGroup {
		if s.group = groupOf(s.stream, r.group); s.group == nil {
			return s, resp.Errorf("%v in XREADGROUP with GROUP option", noKeyOrGroup(s.key, []byte(r.group)))
		}
	}
	switch arg := c.Args[r.keysAt+len(c.Keys)+i]; {
	case string(arg) == ">" && r.inGroup:
	case string(arg) == ">":
		err = resp.Error("ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.")
	case string(arg) != "$" && (string(arg) != "+" || !c.Has(dialect.ReadLastEntry)):
		s.after, err = parseID(arg, 0)
		// To Redis, the highest ID is another way to write >.
		s.history = r.inGroup && s.after != store.MaxStreamID
	case r.inGroup:
		err = resp.Errorf("ERR The %s ID is meaningless in the context of XREADGROUP: you want to read the history of this consumer by specifying a "+
			"proper ID, or use the > ID to get new messages. The %s ID would just return an empty result set.", arg, arg)
	case arg[0] == '$' && r.sources != nil:
		s.after = r.sources[i].after
	case s.stream != nil:
		if s.after = s.stream.LastID; arg[0] == '+' {
			s.after, _ = s.after.Previous()
		}
	}
	return s, err
}

// serve follows a change to one of the keys.
func (r *reading) serve(c *data.Call, key []byte) (served bool, err error) {
	stream, _ := find(c, key, keyspace.ToList)
	if c.Has(dialect.StreamReadsRetry) && (stream != nil || r.inGroup) {
		return r.try(c)
	}
	at := slices.IndexFunc(c.Keys, func(k []byte) bool { return bytes.Equal(k, key) })
	s := source{key: key, stream: stream, after: r.sources[at].after}
	if r.inGroup {
		if stream == nil {
			return true, resp.Error("UNBLOCKED the stream key no longer exists")
		}
		if s.group = stream.Group(r.group); s.group == nil {
			return true, resp.Error("NOGROUP the consumer group this client was blocked on no longer exists")
		}
	}
	// An entry that was added and deleted at once wakes the reader with an empty list.
	if stream != nil && s.position().Before(stream.LastID) {
		const mostAfterBlocking = 1000
		r.answer(c, &s, cmp.Or(r.count, mostAfterBlocking))
	}
	return writeAnswers(c.Reply, s), nil
}

func (r *reading) answer(c *data.Call, s *source, count int64) {
	from, _ := s.position().Next()
	if s.answered = true; s.history {
		s.entries = r.join(c, s).deliverAgain(from, count)
	} else if s.entries = take(s.stream.Range(from, store.MaxStreamID), count); r.inGroup {
		r.join(c, s).deliver(s.entries, r.noAck)
	}
}

func (r *reading) join(c *data.Call, s *source) member {
	m := member{c: c, key: s.key, stream: s.stream, group: s.group}
	// Otherwise the first entry that it is given tells the replicas of it.
	if m.join(r.consumer) && r.noAck {
		c.PropagateAs([]byte("XGROUP"), []byte("CREATECONSUMER"), s.key, []byte(r.group), []byte(r.consumer))
	}
	return m
}

// writeAnswers writes nothing, and says so, if no source has an answer.
func writeAnswers(out *resp.Writer, sources ...source) bool {
	count := 0
	for _, s := range sources {
		if s.answered {
			count++
		}
	}
	if count > 0 && out.RESP3 {
		out.Map(count)
	} else if count > 0 {
		out.Array(count)
	}
	for _, s := range sources {
		if !s.answered {
			continue
		}
		if !out.RESP3 {
			out.Array(2)
		}
		out.Bulk(s.key)
		writeEntries(out, s.entries)
	}
	return count > 0
}
