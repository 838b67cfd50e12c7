package node

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

func sortedSetCommands() []*command {
	return []*command{
		{Name: "zadd", Arity: -4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: sortedAdd(scoring{}),
			Usage: "key [NX|XX] [GT|LT] [CH] [INCR] score member [score member ...]", Summary: "Add members to a sorted set, or change their scores."},
		{Name: "zincrby", Arity: 4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: sortedAdd(scoring{increment: true}),
			Usage: "key increment member", Summary: "Add to a member's score."},
		{Name: "zrem", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: on(toWrite, deleteElements[*store.SortedSet]),
			Usage: "key member [member ...]", Summary: "Delete members, and count those that existed."},
		{Name: "zcard", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: size[*store.SortedSet],
			Usage: "key", Summary: "Count a sorted set's members."},
		{Name: "zscore", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: on(toRead, sortedScore),
			Usage: "key member", Summary: "Read a member's score."},
		{Name: "zmscore", Arity: -3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: on(toRead, sortedScores),
			Usage: "key member [member ...]", Summary: "Read several members' scores."},
		{Name: "zrank", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: sortedRank(false),
			Usage: "key member", Summary: "Count the members that come before this one."},
		{Name: "zrevrank", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: sortedRank(true),
			Usage: "key member", Summary: "Count the members that come after this one."},
		{Name: "zrandmember", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: sortedRandom,
			Usage: "key [count [WITHSCORES]]", Summary: "Pick members at random. A negative count allows repeats."},
		{Name: "zscan", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: scanCollection[store.SortedSet],
			Usage: scanUsage, Summary: "Walk through a sorted set, a few members at a time."},
	}
}

// scoring is the options of ZADD.
type scoring struct {
	ifMissing, ifPresent, ifHigher, ifLower, countChanged, increment bool
}

// parse reads the options, and returns the index of the first score.
func (o *scoring) parse(c *call) (first int, err error) {
options:
	for first = 2; first < len(c.args); first++ {
		switch {
		case c.argIs(first, "nx"):
			o.ifMissing = true
		case c.argIs(first, "xx"):
			o.ifPresent = true
		case c.argIs(first, "gt"):
			o.ifHigher = true
		case c.argIs(first, "lt"):
			o.ifLower = true
		case c.argIs(first, "ch"):
			o.countChanged = true
		case c.argIs(first, "incr"):
			o.increment = true
		default:
			break options
		}
	}
	switch left := len(c.args) - first; {
	case left == 0 || left%2 != 0:
		err = argv.ErrSyntax
	case o.ifMissing && o.ifPresent:
		err = resp.Error("ERR XX and NX options at the same time are not compatible")
	case o.ifMissing && (o.ifHigher || o.ifLower) || o.ifHigher && o.ifLower:
		err = resp.Error("ERR GT, LT, and/or NX options at the same time are not compatible")
	case o.increment && left > 2:
		err = resp.Error("ERR INCR option supports a single increment-element pair")
	}
	return first, err
}

// decide returns the score that a member is to have, unless an option forbids it.
func (o *scoring) decide(given, old float64, found bool) (score float64, allowed bool) {
	if !found {
		return given, !o.ifPresent
	}
	if score = given; o.increment {
		score += old
	}
	forbidden := o.ifMissing || o.ifHigher && score <= old || o.ifLower && score >= old
	return score, !forbidden
}

func sortedAdd(preset scoring) func(*call) error {
	return func(c *call) error {
		o := preset
		first, err := o.parse(c)
		if err != nil {
			return err
		}
		members := make([]store.Member, (len(c.args)-first)/2)
		for i := range members {
			members[i].Name = string(c.args[first+2*i+1])
			if members[i].Score, err = c.args.Double(first+2*i, argv.ErrNotFloat); err != nil {
				return err
			}
		}
		set, err := open[store.SortedSet](c, c.args[1], toWrite)
		if err != nil {
			return err
		}
		return o.apply(c, set, members)
	}
}

func (o *scoring) apply(c *call, set *store.SortedSet, members []store.Member) error {
	before, changed := set.Len(), 0
	var score float64
	var allowed bool
	for _, member := range members {
		old, found := set.Score(member.Name)
		if score, allowed = o.decide(member.Score, old, found); allowed && math.IsNaN(score) {
			return resp.Error("ERR resulting score is not a number (NaN)")
		}
		if allowed && (!found || score != old) {
			set.Put(member.Name, score)
			changed++
		}
	}
	if changed > 0 {
		c.keep(c.args[1], set)
	}
	switch {
	case o.increment:
		c.replyScore(score, allowed)
	case o.countChanged:
		c.reply.Int(changed)
	default:
		c.reply.Int(set.Len() - before)
	}
	return nil
}

func (c *call) replyScore(score float64, found bool) {
	if found {
		c.reply.Double(score)
	} else {
		c.reply.Null()
	}
}

func sortedScore(c *call, set *store.SortedSet) error {
	for _, name := range c.args[2:] {
		c.replyScore(set.Score(string(name)))
	}
	return nil
}

func sortedScores(c *call, set *store.SortedSet) error {
	c.reply.Array(len(c.args) - 2)
	return sortedScore(c, set)
}

func sortedRank(reverse bool) func(*call) error {
	return on(toRead, func(c *call, set *store.SortedSet) error {
		rank, found := set.Rank(string(c.args[2]))
		if !found {
			return c.null()
		}
		if reverse {
			rank = set.Len() - 1 - rank
		}
		return c.count(rank)
	})
}

func sortedRandom(c *call) error {
	return replyRandom(c, "withscores", func(set *store.SortedSet, position int) { c.reply.Double(set.ScoreAt(position)) })
}

func (c *call) replyMembers(members []store.Member, withScores bool) error {
	c.beginPairs(len(members), withScores)
	for _, member := range members {
		c.beginPair(withScores)
		if c.reply.BulkString(member.Name); withScores {
			c.reply.Double(member.Score)
		}
	}
	return nil
}

func (c *call) storeMembers(key []byte, members []store.Member) error {
	set := new(store.SortedSet)
	for _, member := range members {
		set.Put(member.Name, member.Score)
	}
	return c.storeResult(key, set)
}

func namesOf(members []store.Member) []string {
	names := make([]string, len(members))
	for i, member := range members {
		names[i] = member.Name
	}
	return names
}
