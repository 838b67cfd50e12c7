package node

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

const errNegativeLimit = resp.Error("ERR LIMIT can't be negative")

func setCommands() []*command {
	const members, keys, stored = "key member [member ...]", "key [key ...]", "destination key [key ...]"
	return []*command{
		{Name: "sadd", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: on(toWrite, setAdd),
			Usage: members, Summary: "Add members to a set, and count the new ones."},
		{Name: "srem", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: on(toWrite, deleteElements[*store.Set]),
			Usage: members, Summary: "Delete members, and count those that existed."},
		{Name: "scard", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: size[*store.Set],
			Usage: "key", Summary: "Count a set's members."},
		{Name: "smembers", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: combineSets(unionOf),
			Usage: "key", Summary: "List a set's members."},
		{Name: "sismember", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: on(toRead, setHas),
			Usage: "key member", Summary: "Say whether a set has a member."},
		{Name: "smismember", Arity: -3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: on(toRead, setHasEach),
			Usage: members, Summary: "Say of each member whether a set has it."},
		{Name: "smove", Arity: 4, Flags: spec.WritesFast, Keys: spec.TwoKeys, Run: on(toWrite, setMove),
			Usage: "source destination member", Summary: "Move a member from one set to another."},
		{Name: "spop", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setPop,
			Usage: "key [count]", Summary: "Take members at random."},
		{Name: "srandmember", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: setRandom,
			Usage: "key [count]", Summary: "Pick members at random. A negative count allows repeats."},
		{Name: "sscan", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: scanCollection[store.Set],
			Usage: scanUsage, Summary: "Walk through a set, a few members at a time."},
		{Name: "sunion", Arity: -2, Flags: spec.Reads, Keys: spec.AllKeys, Run: combineSets(unionOf),
			Usage: keys, Summary: "List the members that any of these sets has."},
		{Name: "sinter", Arity: -2, Flags: spec.Reads, Keys: spec.AllKeys, Run: combineSets(intersectionOf),
			Usage: keys, Summary: "List the members that all of these sets have."},
		{Name: "sdiff", Arity: -2, Flags: spec.Reads, Keys: spec.AllKeys, Run: combineSets(differenceOf),
			Usage: keys, Summary: "List the members that only the first of these sets has."},
		{Name: "sunionstore", Arity: -3, Flags: spec.Grows, Keys: spec.AllKeys, Run: storeSets(unionOf),
			Usage: stored, Summary: "Store the result of SUNION."},
		{Name: "sinterstore", Arity: -3, Flags: spec.Grows, Keys: spec.AllKeys, Run: storeSets(intersectionOf),
			Usage: stored, Summary: "Store the result of SINTER."},
		{Name: "sdiffstore", Arity: -3, Flags: spec.Grows, Keys: spec.AllKeys, Run: storeSets(differenceOf),
			Usage: stored, Summary: "Store the result of SDIFF."},
		{Name: "sintercard", Arity: -3, Flags: spec.Reads, Keys: spec.Keys{CountAt: 1}, Run: countIntersection,
			Usage: "numkeys key [key ...] [LIMIT limit]", Summary: "Count the members that all of these sets have."},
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
		return argv.ErrSyntax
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
	keyCount, err := c.args.IntFrom(1, 1, errKeyCount)
	if err != nil {
		return err
	}
	if keyCount > int64(len(c.args)-2) {
		return resp.Error("ERR Number of keys can't be greater than number of args")
	}
	var limit int64
	for i := 2 + len(c.keys); i < len(c.args); i += 2 {
		if !c.argIs(i, "limit") || i+1 == len(c.args) {
			return argv.ErrSyntax
		}
		if limit, err = c.args.IntFrom(i+1, 0, errNegativeLimit); err != nil {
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
		count = argv.AtMost(limit, count)
	}
	return c.count(count)
}
