// Package zset is the commands on sorted sets.
package zset

import (
	"math"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// Family lists the commands.
func Family() data.Family {
	return data.Family{Group: "sorted-set", Commands: slices.Concat(sortedSetCommands(), sortedRangeCommands(), sortedPopCommands(), sortedCombineCommands())}
}

func sortedSetCommands() []*data.Command {
	return []*data.Command{
		{Name: "zadd", Arity: -4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: sortedAdd(scoring{}),
			Summary: say.New("Add members to a sorted set, or change their scores.")},
		{Name: "zincrby", Arity: 4, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: sortedAdd(scoring{increment: true}),
			Summary: say.New("Add to a member's score.")},
		{Name: "zrem", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: data.On(keyspace.ToWrite, data.DeleteElements[*store.SortedSet](notify.SortedSet)),
			Summary: say.New("Delete members, and count those that existed.")},
		{Name: "zcard", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.Size[*store.SortedSet],
			Summary: say.New("Count a sorted set's members.")},
		{Name: "zscore", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, sortedScore),
			Summary: say.New("Read a member's score.")},
		{Name: "zmscore", Arity: -3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, sortedScores),
			Summary: say.New("Read several members' scores.")},
		{Name: "zrank", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: sortedRank(false),
			Summary: say.New("Count the members that come before this one.")},
		{Name: "zrevrank", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: sortedRank(true),
			Summary: say.New("Count the members that come after this one.")},
		{Name: "zrandmember", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: sortedRandom,
			Summary: say.New("Pick members at random. A negative count allows repeats.")},
		{Name: "zscan", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: data.ScanCollection[store.SortedSet],
			Summary: say.New("Walk through a sorted set, a few members at a time.")},
	}
}

// scoring is the options of ZADD.
type scoring struct {
	ifMissing, ifPresent, ifHigher, ifLower, countChanged, increment bool
}

// parse reads the options, and returns the index of the first score.
func (o *scoring) parse(c *data.Call) (first int, err error) {
options:
	for first = 2; first < len(c.Args); first++ {
		switch {
		case c.Args.Is(first, "nx"):
			o.ifMissing = true
		case c.Args.Is(first, "xx"):
			o.ifPresent = true
		case c.Args.Is(first, "gt"):
			o.ifHigher = true
		case c.Args.Is(first, "lt"):
			o.ifLower = true
		case c.Args.Is(first, "ch"):
			o.countChanged = true
		case c.Args.Is(first, "incr"):
			o.increment = true
		default:
			break options
		}
	}
	switch left := len(c.Args) - first; {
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

func sortedAdd(preset scoring) func(*data.Call) error {
	return func(c *data.Call) error {
		o := preset
		first, err := o.parse(c)
		if err != nil {
			return err
		}
		members := make([]store.Member, (len(c.Args)-first)/2)
		for i := range members {
			members[i].Name = string(c.Args[first+2*i+1])
			if members[i].Score, err = c.Args.Double(first+2*i, argv.ErrNotFloat); err != nil {
				return err
			}
		}
		set, err := data.Open[store.SortedSet](c, c.Args[1], keyspace.ToWrite)
		if err != nil {
			return err
		}
		return o.apply(c, set, members)
	}
}

func (o *scoring) apply(c *data.Call, set *store.SortedSet, members []store.Member) error {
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
	event := "zadd"
	if o.increment {
		event = "zincr"
	}
	if changed > 0 {
		c.KeepAs(notify.SortedSet, event, c.Args[1], set)
	}
	switch {
	case o.increment:
		replyScore(c, score, allowed)
	case o.countChanged:
		c.Reply.Int(changed)
	default:
		c.Reply.Int(set.Len() - before)
	}
	return nil
}

func replyScore(c *data.Call, score float64, found bool) {
	if found {
		c.Reply.Double(score)
	} else {
		c.Reply.Null()
	}
}

func sortedScore(c *data.Call, set *store.SortedSet) error {
	for _, name := range c.Args[2:] {
		score, found := set.Score(string(name))
		replyScore(c, score, found)
	}
	return nil
}

func sortedScores(c *data.Call, set *store.SortedSet) error {
	c.Reply.Array(len(c.Args) - 2)
	return sortedScore(c, set)
}

func sortedRank(reverse bool) func(*data.Call) error {
	reply := data.On(keyspace.ToRead, func(c *data.Call, set *store.SortedSet) error {
		rank, found := set.Rank(string(c.Args[2]))
		if reverse {
			rank = set.Len() - 1 - rank
		}
		switch withScore := len(c.Args) == 4; {
		case !found && withScore:
			c.Reply.NullArray()
		case !found:
			return c.Null()
		case !withScore:
			return c.Count(rank)
		default:
			score, _ := set.Score(string(c.Args[2]))
			c.Reply.Array(2)
			c.Reply.Int(rank)
			c.Reply.Double(score)
		}
		return nil
	})
	// Only a later dialect's row allows a fourth argument.
	return func(c *data.Call) error {
		if len(c.Args) > 4 {
			return c.Command.WrongArity()
		}
		if len(c.Args) == 4 && !c.Args.Is(3, "withscore") {
			return argv.ErrSyntax
		}
		return reply(c)
	}
}

func sortedRandom(c *data.Call) error {
	return data.ReplyRandom(c, "withscores", func(set *store.SortedSet, position int) { c.Reply.Double(set.ScoreAt(position)) })
}

func replyMembers(c *data.Call, members []store.Member, withScores bool) error {
	c.BeginPairs(len(members), withScores)
	for _, member := range members {
		c.BeginPair(withScores)
		if c.Reply.BulkString(member.Name); withScores {
			c.Reply.Double(member.Score)
		}
	}
	return nil
}

func storeMembers(c *data.Call, key []byte, members []store.Member) error {
	set := new(store.SortedSet)
	for _, member := range members {
		set.Put(member.Name, member.Score)
	}
	return c.StoreAs(notify.SortedSet, c.Command.Name, key, set)
}
