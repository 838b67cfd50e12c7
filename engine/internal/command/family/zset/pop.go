package zset

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

// The ends of a sorted set.
const (
	lowestScores  = true
	highestScores = false
)

var popEvent = map[bool]string{lowestScores: "zpopmin", highestScores: "zpopmax"}

func sortedPopCommands() []*data.Command {
	const (
		blocksFast = spec.WritesFast | spec.NoScript | spec.Blocking
	)
	return []*data.Command{
		{Name: "zpopmin", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: sortedPop(lowestScores),
			Summary: say.New("Take the members with the lowest scores.")},
		{Name: "zpopmax", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: sortedPop(highestScores),
			Summary: say.New("Take the members with the highest scores.")},
		{Name: "bzpopmin", Arity: -3, Flags: blocksFast, Keys: data.KeysBeforeTimeout, Run: data.BlockingPop(sortedPopOne(lowestScores)),
			Summary: say.New("Take the lowest member of one of these sorted sets, waiting for one if need be.")},
		{Name: "bzpopmax", Arity: -3, Flags: blocksFast, Keys: data.KeysBeforeTimeout, Run: data.BlockingPop(sortedPopOne(highestScores)),
			Summary: say.New("Take the highest member of one of these sorted sets, waiting for one if need be.")},
		{Name: "zmpop", Arity: -4, Flags: spec.Writes, Keys: spec.Keys{CountAt: 1}, Run: data.MultiPop(false, "min", "max", sortedPopMany),
			Summary: say.New("Take members from the first of these sorted sets that has any.")},
		{Name: "bzmpop", Arity: -5, Flags: spec.Writes | spec.Blocking, Keys: spec.Keys{CountAt: 2}, Run: data.MultiPop(true, "min", "max", sortedPopMany),
			Summary: say.New("ZMPOP that waits for a member if need be.")},
	}
}

func sortedPopName(lowest bool) []byte {
	if lowest {
		return []byte("ZPOPMIN")
	}
	return []byte("ZPOPMAX")
}

// takeMembers removes members from one end of a sorted set, the outermost first.
func takeMembers(c *data.Call, key []byte, lowest bool, wanted int64) (members []store.Member, err error) {
	set, err := data.Open[store.SortedSet](c, key, keyspace.ToWrite)
	if count := argv.AtMost(wanted, set.Len()); lowest {
		members = set.Range(0, count)
	} else {
		members = set.Range(set.Len()-count, set.Len())
		slices.Reverse(members)
	}
	for _, member := range members {
		set.Delete(member.Name)
	}
	if len(members) > 0 {
		c.KeepAs(notify.SortedSet, popEvent[lowest], key, set)
	}
	return members, err
}

func replyMember(c *data.Call, member store.Member) {
	c.Reply.BulkString(member.Name)
	c.Reply.Double(member.Score)
}

func sortedPop(lowest bool) func(*data.Call) error {
	return func(c *data.Call) error {
		count, counted, err := c.PopCount()
		if err != nil {
			return err
		}
		members, err := takeMembers(c, c.Args[1], lowest, count)
		if err != nil {
			return err
		}
		if counted || len(members) == 0 {
			return replyMembers(c, members, true)
		}
		c.Reply.Array(2)
		replyMember(c, members[0])
		return nil
	}
}

func sortedPopOne(lowest bool) data.Popper {
	return func(c *data.Call, key []byte) (bool, error) {
		members, err := takeMembers(c, key, lowest, 1)
		if len(members) == 0 {
			return false, err
		}
		c.Reply.Array(3)
		c.Reply.Bulk(key)
		replyMember(c, members[0])
		c.PropagateAs(sortedPopName(lowest), key)
		return true, nil
	}
}

func sortedPopMany(lowest bool, count int64) data.Popper {
	return func(c *data.Call, key []byte) (bool, error) {
		members, err := takeMembers(c, key, lowest, count)
		if len(members) == 0 {
			return false, err
		}
		c.Reply.Array(2)
		c.Reply.Bulk(key)
		c.Reply.Array(len(members))
		for _, member := range members {
			c.Reply.Array(2)
			replyMember(c, member)
		}
		c.PropagateAs(sortedPopName(lowest), key, numeric.Decimal(int64(len(members))))
		return true, nil
	}
}
