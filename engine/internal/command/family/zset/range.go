package zset

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// rangeKind says what the ends of a range are.
type rangeKind int

const (
	// byOption leaves the kind and the direction to the command's options.
	byOption rangeKind = iota
	byRank
	byScore
	byName
)

func sortedRangeCommands() []*data.Command {
	return []*data.Command{
		{Name: "zrange", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: sortedRange(rangeQuery{}),
			Summary: say.New("List members in a range of ranks, scores or names.")},
		{Name: "zrangestore", Arity: -5, Flags: spec.Grows, Keys: spec.TwoKeys, Run: sortedRange(rangeQuery{stores: true}),
			Summary: say.New("Store the result of ZRANGE.")},
		{Name: "zrevrange", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: sortedRange(rangeQuery{kind: byRank, reverse: true}),
			Summary: say.New("List members in a range of ranks, highest first.")},
		{Name: "zrangebyscore", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: sortedRange(rangeQuery{kind: byScore}),
			Summary: say.New("List members in a range of scores.")},
		{Name: "zrevrangebyscore", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: sortedRange(rangeQuery{kind: byScore, reverse: true}),
			Summary: say.New("List members in a range of scores, highest first.")},
		{Name: "zrangebylex", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: sortedRange(rangeQuery{kind: byName}),
			Summary: say.New("List members of equal score in a range of names.")},
		{Name: "zrevrangebylex", Arity: -4, Flags: spec.Reads, Keys: spec.OneKey, Run: sortedRange(rangeQuery{kind: byName, reverse: true}),
			Summary: say.New("List members of equal score in a range of names, last first.")},
		{Name: "zcount", Arity: 4, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: sortedCount(byScore),
			Summary: say.New("Count the members in a range of scores.")},
		{Name: "zlexcount", Arity: 4, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: sortedCount(byName),
			Summary: say.New("Count the members of equal score in a range of names.")},
		{Name: "zremrangebyrank", Arity: 4, Flags: spec.Writes, Keys: spec.OneKey, Run: sortedRemoveRange(byRank),
			Summary: say.New("Delete the members in a range of ranks.")},
		{Name: "zremrangebyscore", Arity: 4, Flags: spec.Writes, Keys: spec.OneKey, Run: sortedRemoveRange(byScore),
			Summary: say.New("Delete the members in a range of scores.")},
		{Name: "zremrangebylex", Arity: 4, Flags: spec.Writes, Keys: spec.OneKey, Run: sortedRemoveRange(byName),
			Summary: say.New("Delete the members of equal score in a range of names.")},
	}
}

// bound is one end of a range. It reports whether a member lies below that end.
type bound func(store.Member) bool

func scoreBound(text string, upper bool) (bound, error) {
	text, exclusive := strings.CutPrefix(text, "(")
	score, ok, _ := numeric.ParseDouble(text)
	if !ok {
		return nil, resp.Error("ERR min or max is not a float")
	}
	return func(m store.Member) bool { return m.Score < score || m.Score == score && upper != exclusive }, nil
}

func nameBound(text string, upper bool) (bound, error) {
	if text == "-" || text == "+" {
		return func(store.Member) bool { return text == "+" }, nil
	}
	if text == "" || text[0] != '(' && text[0] != '[' {
		return nil, resp.Error("ERR min or max not valid string range item")
	}
	name, exclusive := text[1:], text[0] == '('
	return func(m store.Member) bool { return m.Name < name || m.Name == name && upper != exclusive }, nil
}

// ranks opens the sorted set at argument keyAt, and finds the range that the
// next two arguments give: from rank from up to but not including to.
func ranks(c *data.Call, keyAt int, kind rangeKind, reverse bool, why keyspace.Purpose) (set *store.SortedSet, from, to int, err error) {
	if kind == byRank {
		start, stop, err := c.Args.IntPair(keyAt + 1)
		if err != nil {
			return nil, 0, 0, err
		}
		set, err = data.Open[store.SortedSet](c, c.Args[keyAt], why)
		if from, to = argv.Span(start, stop, set.Len()); reverse {
			from, to = set.Len()-to, set.Len()-from
		}
		return set, from, to, err
	}
	parse, least, most := scoreBound, c.Args[keyAt+1], c.Args[keyAt+2]
	if kind == byName {
		parse = nameBound
	}
	if reverse {
		least, most = most, least
	}
	lower, err := parse(string(least), false)
	if err != nil {
		return nil, 0, 0, err
	}
	upper, err := parse(string(most), true)
	if err != nil {
		return nil, 0, 0, err
	}
	set, err = data.Open[store.SortedSet](c, c.Args[keyAt], why)
	from = set.CountWhile(lower)
	return set, from, max(from, set.CountWhile(upper)), err
}

func sortedCount(kind rangeKind) func(*data.Call) error {
	return func(c *data.Call) error {
		_, from, to, err := ranks(c, 1, kind, false, keyspace.ToRead)
		if err != nil {
			return err
		}
		return c.Count(to - from)
	}
}

func sortedRemoveRange(kind rangeKind) func(*data.Call) error {
	return func(c *data.Call) error {
		set, from, to, err := ranks(c, 1, kind, false, keyspace.ToWrite)
		if err != nil {
			return err
		}
		before := set.Len()
		for _, member := range set.Range(from, to) {
			set.Delete(member.Name)
		}
		return c.Shrunk(notify.SortedSet, c.Command.Name, set, before)
	}
}

// rangeQuery is the options of ZRANGE and its kin.
type rangeQuery struct {
	kind                        rangeKind
	reverse, stores, withScores bool
	// A negative count is no limit.
	offset, count int64
}

func (q *rangeQuery) parse(c *data.Call, first int) (err error) {
	free := q.kind == byOption
	q.count = -1
	for i := first; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Args.Is(i, "withscores") && !q.stores:
			q.withScores = true
		case c.Args.Is(i, "limit") && i+2 < len(c.Args):
			q.offset, q.count, err = c.Args.IntPair(i + 1)
			i += 2
		case c.Args.Is(i, "rev") && free && !q.reverse:
			q.reverse = true
		case c.Args.Is(i, "byscore") && q.kind == byOption:
			q.kind = byScore
		case c.Args.Is(i, "bylex") && q.kind == byOption:
			q.kind = byName
		default:
			err = argv.ErrSyntax
		}
	}
	switch {
	case err != nil:
		return err
	case q.kind == byName && q.withScores:
		return resp.Error("ERR syntax error, WITHSCORES not supported in combination with BYLEX")
	case q.kind == byName || q.kind == byScore:
		return nil
	case q.count != -1:
		return resp.Error("ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX")
	}
	q.kind, q.offset = byRank, 0
	return nil
}

// limit narrows a range of ranks by LIMIT, which counts in the query's direction.
func (q *rangeQuery) limit(from, to int) (int, int) {
	if q.offset < 0 {
		return 0, 0
	}
	skipped := argv.AtMost(q.offset, to-from)
	kept := to - from - skipped
	if q.count >= 0 {
		kept = argv.AtMost(q.count, kept)
	}
	if q.reverse {
		return to - skipped - kept, to - skipped
	}
	return from + skipped, from + skipped + kept
}

func sortedRange(preset rangeQuery) func(*data.Call) error {
	return func(c *data.Call) error {
		q, keyAt := preset, len(c.Keys)
		if err := q.parse(c, keyAt+3); err != nil {
			return err
		}
		set, from, to, err := ranks(c, keyAt, q.kind, q.reverse, keyspace.ToRead)
		if err != nil {
			return err
		}
		members := set.Range(q.limit(from, to))
		if q.stores {
			return storeMembers(c, c.Args[1], members)
		}
		if q.reverse {
			slices.Reverse(members)
		}
		return replyMembers(c, members, q.withScores)
	}
}
