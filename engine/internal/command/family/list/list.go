// Package list is the commands on lists.
package list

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

// The ends of a list.
const (
	listFront = true
	listBack  = false
)

// The events at either end.
var (
	pushEvent = map[bool]string{listFront: "lpush", listBack: "rpush"}
	popEvent  = map[bool]string{listFront: "lpop", listBack: "rpop"}
)

// Family lists the commands.
func Family() data.Family {
	return data.Family{Group: "list", Commands: slices.Concat(listCommands(), listPopCommands())}
}

func listCommands() []*data.Command {
	return []*data.Command{
		{Name: "lpush", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: listPush(listFront, true),
			Summary: say.New("Add elements to the front of a list.")},
		{Name: "rpush", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: listPush(listBack, true),
			Summary: say.New("Add elements to the back of a list.")},
		{Name: "lpushx", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: listPush(listFront, false),
			Summary: say.New("Add elements to the front of a list, if it exists.")},
		{Name: "rpushx", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: listPush(listBack, false),
			Summary: say.New("Add elements to the back of a list, if it exists.")},
		{Name: "linsert", Arity: 5, Flags: spec.Grows, Keys: spec.OneKey, Run: listInsert,
			Summary: say.New("Add an element next to another.")},
		{Name: "llen", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: data.Size[*store.List],
			Summary: say.New("Count a list's elements.")},
		{Name: "lindex", Arity: 3, Flags: spec.Reads, Keys: spec.OneKey, Run: data.On(keyspace.ToRead, listGet),
			Summary: say.New("Read the element at an index. A negative one counts from the back.")},
		{Name: "lset", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: data.On(keyspace.ToWrite, listSet),
			Summary: say.New("Overwrite the element at an index.")},
		{Name: "lrange", Arity: 4, Flags: spec.Reads, Keys: spec.OneKey, Run: listRange,
			Summary: say.New("Read the elements from one index to another.")},
		{Name: "ltrim", Arity: 4, Flags: spec.Writes, Keys: spec.OneKey, Run: listTrim,
			Summary: say.New("Keep only the elements from one index to another.")},
		{Name: "lrem", Arity: 4, Flags: spec.Writes, Keys: spec.OneKey, Run: listRemove,
			Summary: say.New("Delete copies of an element: from the back if count is negative, all if it is 0.")},
		{Name: "lpos", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: listFind,
			Summary: say.New("Find the indexes of an element.")},
	}
}

func listPush(front, create bool) func(*data.Call) error {
	return data.On(keyspace.ToWrite, func(c *data.Call, list *store.List) error {
		if create || list.Len() > 0 {
			for _, element := range c.Args[2:] {
				list.Push(front, string(element))
			}
			c.KeepAs(notify.List, pushEvent[front], c.Args[1], list)
		}
		return c.Count(list.Len())
	})
}

func listInsert(c *data.Call) error {
	after, err := c.Args.Either(2, "after", "before")
	if err != nil {
		return err
	}
	list, err := data.Open[store.List](c, c.Args[1], keyspace.ToWrite)
	if err != nil {
		return err
	}
	if list.Len() == 0 {
		return c.Count(0)
	}
	for index := range list.Len() {
		if list.At(index) == string(c.Args[3]) {
			if after {
				index++
			}
			list.Insert(index, string(c.Args[4]))
			c.KeepAs(notify.List, "linsert", c.Args[1], list)
			return c.Count(list.Len())
		}
	}
	return c.Count(-1)
}

// listIndex reads the index argument, and gives -1 if the list has no such element.
func listIndex(c *data.Call, list *store.List) (int, error) {
	index, err := c.Args.Int(2)
	if from, to := argv.Span(index, index, list.Len()); from < to {
		return from, err
	}
	return -1, err
}

func listGet(c *data.Call, list *store.List) error {
	index, err := listIndex(c, list)
	if err != nil && list.Len() > 0 {
		return err
	}
	if index < 0 {
		return c.Null()
	}
	c.Reply.BulkString(list.At(index))
	return nil
}

func listSet(c *data.Call, list *store.List) error {
	if list.Len() == 0 {
		return data.ErrNoSuchKey
	}
	index, err := listIndex(c, list)
	if err != nil {
		return err
	}
	if index < 0 {
		return resp.Error("ERR index out of range")
	}
	list.Replace(index, string(c.Args[3]))
	c.KeepAs(notify.List, "lset", c.Args[1], list)
	return c.OK()
}

func listSpan(c *data.Call, why keyspace.Purpose) (list *store.List, from, to int, err error) {
	start, stop, err := c.Args.IntPair(2)
	if err != nil {
		return nil, 0, 0, err
	}
	list, err = data.Open[store.List](c, c.Args[1], why)
	from, to = argv.Span(start, stop, list.Len())
	return list, from, to, err
}

func listRange(c *data.Call) error {
	list, from, to, err := listSpan(c, keyspace.ToRead)
	if err != nil {
		return err
	}
	c.Reply.Array(to - from)
	for index := from; index < to; index++ {
		c.Reply.BulkString(list.At(index))
	}
	return nil
}

func listTrim(c *data.Call) error {
	list, from, to, err := listSpan(c, keyspace.ToWrite)
	if err != nil {
		return err
	}
	if list.Len() == 0 {
		return c.OK()
	}
	for list.Len() > to {
		list.Pop(listBack)
	}
	for range from {
		list.Pop(listFront)
	}
	c.KeepAs(notify.List, "ltrim", c.Args[1], list)
	return c.OK()
}

func listRemove(c *data.Call) error {
	count, err := c.Args.Int(2)
	if err != nil {
		return err
	}
	list, err := data.Open[store.List](c, c.Args[1], keyspace.ToWrite)
	if err != nil {
		return err
	}
	before := list.Len()
	limit := before
	if most := max(count, -count); most > 0 {
		limit = argv.AtMost(most, before)
	}
	list.Remove(count >= 0, string(c.Args[3]), limit)
	return c.Shrunk(notify.List, "lrem", list, before)
}

// listSearch is the options of LPOS. count is -1 if not given; zero is no limit.
type listSearch struct {
	rank, count, most int64
}

func readListSearch(c *data.Call) (s listSearch, err error) {
	s = listSearch{rank: 1, count: -1}
	for i := 3; i < len(c.Args) && err == nil; i += 2 {
		switch {
		case i+1 == len(c.Args):
			err = argv.ErrSyntax
		case c.Args.Is(i, "rank"):
			if s.rank, err = c.Args.IntWithin(i+1, -math.MaxInt64, math.MaxInt64); err == nil && s.rank == 0 {
				err = resp.Error("ERR RANK can't be zero: use 1 to start from the first match, " +
					"2 from the second ... or use negative to start from the end of the list")
			}
		case c.Args.Is(i, "count"):
			s.count, err = c.Args.IntFrom(i+1, 0, "ERR COUNT can't be negative")
		case c.Args.Is(i, "maxlen"):
			s.most, err = c.Args.IntFrom(i+1, 0, "ERR MAXLEN can't be negative")
		default:
			err = argv.ErrSyntax
		}
	}
	return s, err
}

func (s listSearch) run(list *store.List, element string) (indexes []int) {
	steps, skip := list.Len(), max(s.rank, -s.rank)-1
	if s.most > 0 {
		steps = argv.AtMost(s.most, steps)
	}
	for index := range steps {
		if s.rank < 0 {
			index = list.Len() - 1 - index
		}
		if list.At(index) != element {
			continue
		}
		if skip--; skip >= 0 {
			continue
		}
		if indexes = append(indexes, index); s.count != 0 && int64(len(indexes)) >= s.count {
			break
		}
	}
	return indexes
}

func listFind(c *data.Call) error {
	search, err := readListSearch(c)
	if err != nil {
		return err
	}
	list, err := data.Open[store.List](c, c.Args[1], keyspace.ToRead)
	if err != nil {
		return err
	}
	indexes := search.run(list, string(c.Args[2]))
	if search.count >= 0 {
		c.Reply.Array(len(indexes))
	} else if len(indexes) == 0 {
		c.Reply.Null()
	}
	for _, index := range indexes {
		c.Reply.Int(index)
	}
	return nil
}
