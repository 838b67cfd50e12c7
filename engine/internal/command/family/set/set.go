// Package set is the commands on sets.
package set

import (
	"cmp"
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
	return data.Family{Group: "set", Commands: setCommands()}
}

func setCommands() []*data.Command {
	return []*data.Command{
		{Name: "sadd", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToWrite, setAdd),
			Summary: say.New("Add members to a set, and count the new ones.")},
		{Name: "srem", Arity: -3, Flags: spec.WritesFast, Keys: spec.OneKey, Run: data.On(keyspace.ToWrite, data.DeleteElements[*store.Set](notify.Set)),
			Summary: say.New("Delete members, and count those that existed.")},
		{Name: "scard", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.Size[*store.Set],
			Summary: say.New("Count a set's members.")},
		{Name: "smembers", Arity: 2, Flags: spec.Reads, Keys: spec.OneKey, Run: combineSets(unionOf),
			Summary: say.New("List a set's members.")},
		{Name: "sismember", Arity: 3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, setHas),
			Summary: say.New("Say whether a set has a member.")},
		{Name: "smismember", Arity: -3, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, setHasEach),
			Summary: say.New("Say of each member whether a set has it.")},
		{Name: "smove", Arity: 4, Flags: spec.WritesFast, Keys: spec.TwoKeys, Run: data.On(keyspace.ToWrite, setMove),
			Summary: say.New("Move a member from one set to another.")},
		{Name: "spop", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: setPop,
			Summary: say.New("Take members at random.")},
		{Name: "srandmember", Arity: -2, Flags: spec.Reads, Keys: spec.OneKey, Run: setRandom,
			Summary: say.New("Pick members at random. A negative count allows repeats.")},
		{Name: "sscan", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: data.ScanCollection[store.Set],
			Summary: say.New("Walk through a set, a few members at a time.")},
		{Name: "sunion", Arity: -2, Flags: spec.Reads, Keys: spec.AllKeys, Run: combineSets(unionOf),
			Summary: say.New("List the members that any of these sets has.")},
		{Name: "sinter", Arity: -2, Flags: spec.Reads, Keys: spec.AllKeys, Run: combineSets(intersectionUpTo(unlimited)),
			Summary: say.New("List the members that all of these sets have.")},
		{Name: "sdiff", Arity: -2, Flags: spec.Reads, Keys: spec.AllKeys, Run: combineSets(differenceOf),
			Summary: say.New("List the members that only the first of these sets has.")},
		{Name: "sunionstore", Arity: -3, Flags: spec.Grows, Keys: spec.AllKeys, Run: storeSets(unionOf),
			Summary: say.New("Store the result of SUNION.")},
		{Name: "sinterstore", Arity: -3, Flags: spec.Grows, Keys: spec.AllKeys, Run: storeSets(intersectionUpTo(unlimited)),
			Summary: say.New("Store the result of SINTER.")},
		{Name: "sdiffstore", Arity: -3, Flags: spec.Grows, Keys: spec.AllKeys, Run: storeSets(differenceOf),
			Summary: say.New("Store the result of SDIFF.")},
		{Name: "sintercard", Arity: -3, Flags: spec.Reads, Keys: spec.Keys{CountAt: 1}, Run: countIntersection,
			Summary: say.New("Count the members that all of these sets have.")},
	}
}

func setAdd(c *data.Call, set *store.Set) error {
	before := set.Len()
	for _, member := range c.Args[2:] {
		set.Add(string(member))
	}
	if set.Len() > before {
		c.KeepAs(notify.Set, "sadd", c.Args[1], set)
	}
	return c.Count(set.Len() - before)
}

func setHas(c *data.Call, set *store.Set) error {
	for _, member := range c.Args[2:] {
		c.Reply.Flag(set.Has(string(member)))
	}
	return nil
}

func setHasEach(c *data.Call, set *store.Set) error {
	c.Reply.Array(len(c.Args) - 2)
	return setHas(c, set)
}

func setMove(c *data.Call, source *store.Set) error {
	member := string(c.Args[3])
	destination, err := data.Open[store.Set](c, c.Args[2], keyspace.ToWrite)
	if err != nil && source.Len() > 0 {
		return err
	}
	c.Reply.Flag(source.Has(member))
	if source != destination && source.Delete(member) {
		c.KeepAs(notify.Set, "srem", c.Args[1], source)
		if destination.Add(member) {
			c.KeepAs(notify.Set, "sadd", c.Args[2], destination)
		}
	}
	return nil
}

func setPop(c *data.Call) error {
	count, counted, err := c.PopCount()
	if err != nil {
		return err
	}
	key := c.Args[1]
	set, err := data.Open[store.Set](c, key, keyspace.ToWrite)
	if err != nil {
		return err
	}
	var taken [][]byte
	for _, position := range c.DistinctPositions(set.Len(), count) {
		taken = append(taken, []byte(set.NameAt(position)))
	}
	if counted {
		c.Reply.Set(len(taken))
	} else if len(taken) == 0 {
		c.Reply.Null()
	}
	if len(taken) == 0 {
		return nil
	}
	for _, member := range taken {
		c.Reply.Bulk(member)
		set.Delete(string(member))
	}
	if c.KeepAs(notify.Set, "spop", key, set); counted && set.Len() == 0 {
		c.PropagateAs([]byte("DEL"), key)
	} else {
		c.PropagateAs(append([][]byte{[]byte("SREM"), key}, taken...)...)
	}
	return nil
}

func setRandom(c *data.Call) error {
	if len(c.Args) > 3 {
		return argv.ErrSyntax
	}
	return data.ReplyRandom[store.Set](c, "", nil)
}

const unlimited = math.MaxInt64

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
// It stops once it has most.
func filterSet(set *store.Set, others []*store.Set, has bool, most int64) *store.Set {
	kept := new(store.Set)
	for position := 0; position < set.Len() && int64(kept.Len()) < most; position++ {
		member := set.NameAt(position)
		if !slices.ContainsFunc(others, func(other *store.Set) bool { return other.Has(member) != has }) {
			kept.Add(member)
		}
	}
	return kept
}

func intersectionUpTo(most int64) setOperation {
	return func(sets []*store.Set) *store.Set {
		return filterSet(slices.MinFunc(sets, func(a, b *store.Set) int { return a.Len() - b.Len() }), sets, true, most)
	}
}

func differenceOf(sets []*store.Set) *store.Set {
	others := sets[1:]
	if data.JoinFirst(sets[0], others) {
		others = []*store.Set{unionOf(others)}
	}
	return filterSet(sets[0], others, false, unlimited)
}

func combine(c *data.Call, keys [][]byte, operation setOperation) (_ *store.Set, err error) {
	sets := make([]*store.Set, len(keys))
	for i, key := range keys {
		if sets[i], err = data.Open[store.Set](c, key, keyspace.ToRead); err != nil {
			return nil, err
		}
	}
	return operation(sets), nil
}

func combineSets(operation setOperation) func(*data.Call) error {
	return func(c *data.Call) error {
		result, err := combine(c, c.Args[1:], operation)
		if err != nil {
			return err
		}
		c.Reply.Set(result.Len())
		for _, member := range result.Members() {
			c.Reply.BulkString(member)
		}
		return nil
	}
}

func storeSets(operation setOperation) func(*data.Call) error {
	return func(c *data.Call) error {
		result, err := combine(c, c.Args[2:], operation)
		if err != nil {
			return err
		}
		return c.StoreAs(notify.Set, c.Command.Name, c.Args[1], filterSet(result, nil, true, unlimited))
	}
}

func countIntersection(c *data.Call) error {
	keyCount, err := c.Args.IntFrom(1, 1, data.ErrKeyCount)
	if err != nil {
		return err
	}
	if keyCount > int64(len(c.Args)-2) {
		return resp.Error("ERR Number of keys can't be greater than number of args")
	}
	var limit int64
	for i := 2 + len(c.Keys); i < len(c.Args); i += 2 {
		if !c.Args.Is(i, "limit") || i+1 == len(c.Args) {
			return argv.ErrSyntax
		}
		if limit, err = c.Args.IntFrom(i+1, 0, data.ErrNegativeLimit); err != nil {
			return err
		}
	}
	result, err := combine(c, c.Keys, intersectionUpTo(cmp.Or(limit, unlimited)))
	if err != nil {
		return err
	}
	return c.Count(result.Len())
}
