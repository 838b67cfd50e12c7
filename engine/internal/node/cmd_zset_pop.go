package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// The ends of a sorted set.
const (
	lowestScores  = true
	highestScores = false
)

func sortedPopCommands() []*command {
	const (
		multiUsage = "numkeys key [key ...] MIN|MAX [COUNT count]"
		blocksFast = spec.WritesFast | spec.NoScript | spec.Blocking
	)
	return []*command{
		{Name: "zpopmin", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: sortedPop(lowestScores),
			Usage: "key [count]", Summary: "Take the members with the lowest scores."},
		{Name: "zpopmax", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: sortedPop(highestScores),
			Usage: "key [count]", Summary: "Take the members with the highest scores."},
		{Name: "bzpopmin", Arity: -3, Flags: blocksFast, Keys: keysBeforeTimeout, Run: blockingPop(sortedPopOne(lowestScores)),
			Usage: "key [key ...] timeout", Summary: "Take the lowest member of one of these sorted sets, waiting for one if need be."},
		{Name: "bzpopmax", Arity: -3, Flags: blocksFast, Keys: keysBeforeTimeout, Run: blockingPop(sortedPopOne(highestScores)),
			Usage: "key [key ...] timeout", Summary: "Take the highest member of one of these sorted sets, waiting for one if need be."},
		{Name: "zmpop", Arity: -4, Flags: spec.Writes, Keys: spec.Keys{CountAt: 1}, Run: multiPop(false, "min", "max", sortedPopMany),
			Usage: multiUsage, Summary: "Take members from the first of these sorted sets that has any."},
		{Name: "bzmpop", Arity: -5, Flags: spec.Writes | spec.Blocking, Keys: spec.Keys{CountAt: 2}, Run: multiPop(true, "min", "max", sortedPopMany),
			Usage: "timeout " + multiUsage, Summary: "ZMPOP that waits for a member if need be."},
	}
}

func sortedPopName(lowest bool) []byte {
	if lowest {
		return []byte("ZPOPMIN")
	}
	return []byte("ZPOPMAX")
}

// takeMembers removes members from one end of a sorted set, the outermost first.
func (c *call) takeMembers(key []byte, lowest bool, wanted int64) (members []store.Member, err error) {
	set, err := open[store.SortedSet](c, key, toWrite)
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
		c.keep(key, set)
	}
	return members, err
}

func (c *call) replyMember(member store.Member) {
	c.reply.BulkString(member.Name)
	c.reply.Double(member.Score)
}

func sortedPop(lowest bool) func(*call) error {
	return func(c *call) error {
		count, counted, err := c.popCount()
		if err != nil {
			return err
		}
		members, err := c.takeMembers(c.args[1], lowest, count)
		if err != nil {
			return err
		}
		if counted || len(members) == 0 {
			return c.replyMembers(members, true)
		}
		c.reply.Array(2)
		c.replyMember(members[0])
		return nil
	}
}

func sortedPopOne(lowest bool) popper {
	return func(c *call, key []byte) (bool, error) {
		members, err := c.takeMembers(key, lowest, 1)
		if len(members) == 0 {
			return false, err
		}
		c.reply.Array(3)
		c.reply.Bulk(key)
		c.replyMember(members[0])
		c.propagateAs(sortedPopName(lowest), key)
		return true, nil
	}
}

func sortedPopMany(lowest bool, count int64) popper {
	return func(c *call, key []byte) (bool, error) {
		members, err := c.takeMembers(key, lowest, count)
		if len(members) == 0 {
			return false, err
		}
		c.reply.Array(2)
		c.reply.Bulk(key)
		c.reply.Array(len(members))
		for _, member := range members {
			c.reply.Array(2)
			c.replyMember(member)
		}
		c.propagateAs(sortedPopName(lowest), key, numeric.Decimal(int64(len(members))))
		return true, nil
	}
}
