package node

import (
	"slices"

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
		blocksFast = writesFast | flagNoScript | flagBlocking
	)
	return []*command{
		{name: "zpopmin", arity: -2, flags: writesFast, keys: oneKey, run: sortedPop(lowestScores),
			usage: "key [count]", summary: "Take the members with the lowest scores."},
		{name: "zpopmax", arity: -2, flags: writesFast, keys: oneKey, run: sortedPop(highestScores),
			usage: "key [count]", summary: "Take the members with the highest scores."},
		{name: "bzpopmin", arity: -3, flags: blocksFast, keys: keysBeforeTimeout, run: blockingPop(sortedPopOne(lowestScores)),
			usage: "key [key ...] timeout", summary: "Take the lowest member of one of these sorted sets, waiting for one if need be."},
		{name: "bzpopmax", arity: -3, flags: blocksFast, keys: keysBeforeTimeout, run: blockingPop(sortedPopOne(highestScores)),
			usage: "key [key ...] timeout", summary: "Take the highest member of one of these sorted sets, waiting for one if need be."},
		{name: "zmpop", arity: -4, flags: writes, keys: keySpec{countAt: 1}, run: multiPop(false, "min", "max", sortedPopMany),
			usage: multiUsage, summary: "Take members from the first of these sorted sets that has any."},
		{name: "bzmpop", arity: -5, flags: writes | flagBlocking, keys: keySpec{countAt: 2}, run: multiPop(true, "min", "max", sortedPopMany),
			usage: "timeout " + multiUsage, summary: "ZMPOP that waits for a member if need be."},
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
	if count := atMost(wanted, set.Len()); lowest {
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
		c.propagateAs(sortedPopName(lowest), key, decimal(int64(len(members))))
		return true, nil
	}
}
