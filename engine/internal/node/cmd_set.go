package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const errNegativeLimit = resp.Error("ERR LIMIT can't be negative")

func setCommands() []*command {
	const members, keys, stored = "key member [member ...]", "key [key ...]", "destination key [key ...]"
	return []*command{
		{name: "sadd", arity: -3, flags: growsFast, keys: oneKey, run: on(toWrite, setAdd),
			usage: members, summary: "Add members to a set, and count the new ones."},
		{name: "srem", arity: -3, flags: writesFast, keys: oneKey, run: on(toWrite, deleteElements[*store.Set]),
			usage: members, summary: "Delete members, and count those that existed."},
		{name: "scard", arity: 2, flags: readsFast, keys: oneKey, run: size[*store.Set],
			usage: "key", summary: "Count a set's members."},
		{name: "smembers", arity: 2, flags: reads, keys: oneKey, run: combineSets(unionOf),
			usage: "key", summary: "List a set's members."},
		{name: "sismember", arity: 3, flags: readsFast, keys: oneKey, run: on(toRead, setHas),
			usage: "key member", summary: "Say whether a set has a member."},
		{name: "smismember", arity: -3, flags: readsFast, keys: oneKey, run: on(toRead, setHasEach),
			usage: members, summary: "Say of each member whether a set has it."},
		{name: "smove", arity: 4, flags: writesFast, keys: twoKeys, run: on(toWrite, setMove),
			usage: "source destination member", summary: "Move a member from one set to another."},
		{name: "spop", arity: -2, flags: writesFast, keys: oneKey, run: setPop,
			usage: "key [count]", summary: "Take members at random."},
		{name: "srandmember", arity: -2, flags: reads, keys: oneKey, run: setRandom,
			usage: "key [count]", summary: "Pick members at random. A negative count allows repeats."},
		{name: "sscan", arity: -3, flags: reads, keys: oneKey, run: scanCollection[store.Set],
			usage: scanUsage, summary: "Walk through a set, a few members at a time."},
		{name: "sunion", arity: -2, flags: reads, keys: allKeys, run: combineSets(unionOf),
			usage: keys, summary: "List the members that any of these sets has."},
		{name: "sinter", arity: -2, flags: reads, keys: allKeys, run: combineSets(intersectionOf),
			usage: keys, summary: "List the members that all of these sets have."},
		{name: "sdiff", arity: -2, flags: reads, keys: allKeys, run: combineSets(differenceOf),
			usage: keys, summary: "List the members that only the first of these sets has."},
		{name: "sunionstore", arity: -3, flags: grows, keys: allKeys, run: storeSets(unionOf),
			usage: stored, summary: "Store the result of SUNION."},
		{name: "sinterstore", arity: -3, flags: grows, keys: allKeys, run: storeSets(intersectionOf),
			usage: stored, summary: "Store the result of SINTER."},
		{name: "sdiffstore", arity: -3, flags: grows, keys: allKeys, run: storeSets(differenceOf),
			usage: stored, summary: "Store the result of SDIFF."},
		{name: "sintercard", arity: -3, flags: reads, keys: keySpec{countAt: 1}, run: countIntersection,
			usage: "numkeys key [key ...] [LIMIT limit]", summary: "Count the members that all of these sets have."},
	}
}

func setAdd(c *call, set *store.Set) error {
	before := set.Len()
	for _, member := range c.args[2:] {
		set.Add(string(member))
	}
	if set.Len() > before {
		c.keep(c.args[1], set)
	}
	return c.count(set.Len() - before)
}

func setHas(c *call, set *store.Set) error {
	for _, member := range c.args[2:] {
		c.reply.Flag(set.Has(string(member)))
	}
	return nil
}

func setHasEach(c *call, set *store.Set) error {
	c.reply.Array(len(c.args) - 2)
	return setHas(c, set)
}

func setMove(c *call, source *store.Set) error {
	member := string(c.args[3])
	destination, err := open[store.Set](c, c.args[2], toWrite)
	if err != nil && source.Len() > 0 {
		return err
	}
	c.reply.Flag(source.Has(member))
	if source != destination && source.Delete(member) {
		c.keep(c.args[1], source)
		if destination.Add(member) {
			c.keep(c.args[2], destination)
		}
	}
	return nil
}

func setPop(c *call) error {
	count, counted, err := c.popCount()
	if err != nil {
		return err
	}
	key := c.args[1]
	set, err := open[store.Set](c, key, toWrite)
	if err != nil {
		return err
	}
	var taken [][]byte
	for _, position := range c.distinctPositions(set.Len(), count) {
		taken = append(taken, []byte(set.NameAt(position)))
	}
	if counted {
		c.reply.Set(len(taken))
	} else if len(taken) == 0 {
		c.reply.Null()
	}
	if len(taken) == 0 {
		return nil
	}
	for _, member := range taken {
		c.reply.Bulk(member)
		set.Delete(string(member))
	}
	if c.keep(key, set); counted && set.Len() == 0 {
		c.propagateAs([]byte("DEL"), key)
	} else {
		c.propagateAs(append([][]byte{[]byte("SREM"), key}, taken...)...)
	}
	return nil
}

func setRandom(c *call) error {
	if len(c.args) > 3 {
		return errSyntax
	}
	return replyRandom[store.Set](c, "", nil)
}

// setOperation gives a set that may be one of its inputs.
type setOperation func(sets []*store.Set) *store.Set

func unionOf(sets []*store.Set) *store.Set {
	if len(sets) == 1 {
		return sets[0]
	}
	union := new(store.Set)
	for _, set := range sets {
		for position := range set.Len() {
			union.Add(set.NameAt(position))
		}
	}
	return union
}

// filterSet keeps the members that each of the others has, or that each lacks.
func filterSet(set *store.Set, others []*store.Set, has bool) *store.Set {
	kept := new(store.Set)
	for position := range set.Len() {
		member := set.NameAt(position)
		if !slices.ContainsFunc(others, func(other *store.Set) bool { return other.Has(member) != has }) {
			kept.Add(member)
		}
	}
	return kept
}

func intersectionOf(sets []*store.Set) *store.Set {
	return filterSet(slices.MinFunc(sets, func(a, b *store.Set) int { return a.Len() - b.Len() }), sets, true)
}

func differenceOf(sets []*store.Set) *store.Set { return filterSet(sets[0], sets[1:], false) }

func (c *call) combine(keys [][]byte, operation setOperation) (_ *store.Set, err error) {
	sets := make([]*store.Set, len(keys))
	for i, key := range keys {
		if sets[i], err = open[store.Set](c, key, toRead); err != nil {
			return nil, err
		}
	}
	return operation(sets), nil
}

func combineSets(operation setOperation) func(*call) error {
	return func(c *call) error {
		result, err := c.combine(c.args[1:], operation)
		if err != nil {
			return err
		}
		c.reply.Set(result.Len())
		for _, member := range result.Members() {
			c.reply.BulkString(member)
		}
		return nil
	}
}

func storeSets(operation setOperation) func(*call) error {
	return func(c *call) error {
		result, err := c.combine(c.args[2:], operation)
		if err != nil {
			return err
		}
		return c.storeResult(c.args[1], filterSet(result, nil, true))
	}
}

func countIntersection(c *call) error {
	keyCount, err := c.intArgFrom(1, 1, errKeyCount)
	if err != nil {
		return err
	}
	if keyCount > int64(len(c.args)-2) {
		return resp.Error("ERR Number of keys can't be greater than number of args")
	}
	var limit int64
	for i := 2 + len(c.keys); i < len(c.args); i += 2 {
		if !c.argIs(i, "limit") || i+1 == len(c.args) {
			return errSyntax
		}
		if limit, err = c.intArgFrom(i+1, 0, errNegativeLimit); err != nil {
			return err
		}
	}
	result, err := c.combine(c.keys, intersectionOf)
	if err != nil {
		return err
	}
	return c.countUpTo(result.Len(), limit)
}

// countUpTo replies with a count, or with the limit if that is lower and not zero.
func (c *call) countUpTo(count int, limit int64) error {
	if limit > 0 {
		count = atMost(limit, count)
	}
	return c.count(count)
}
