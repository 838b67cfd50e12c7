package node

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// The ends of a list.
const (
	listFront = true
	listBack  = false
)

func listCommands() []*command {
	const pushUsage = "key element [element ...]"
	return []*command{
		{Name: "lpush", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: listPush(listFront, true),
			Usage: pushUsage, Summary: "Add elements to the front of a list."},
		{Name: "rpush", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: listPush(listBack, true),
			Usage: pushUsage, Summary: "Add elements to the back of a list."},
		{Name: "lpushx", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: listPush(listFront, false),
			Usage: pushUsage, Summary: "Add elements to the front of a list, if it exists."},
		{Name: "rpushx", Arity: -3, Flags: spec.GrowsFast, Keys: spec.OneKey, Run: listPush(listBack, false),
			Usage: pushUsage, Summary: "Add elements to the back of a list, if it exists."},
		{Name: "linsert", Arity: 5, Flags: spec.Grows, Keys: spec.OneKey, Run: listInsert,
			Usage: "key BEFORE|AFTER pivot element", Summary: "Add an element next to another."},
		{Name: "llen", Arity: 2, Flags: spec.ReadsFast, Keys: spec.OneKey, Run: size[*store.List],
			Usage: "key", Summary: "Count a list's elements."},
		{Name: "lindex", Arity: 3, Flags: spec.Reads, Keys: spec.OneKey, Run: on(toRead, listGet),
			Usage: "key index", Summary: "Read the element at an index. A negative one counts from the back."},
		{Name: "lset", Arity: 4, Flags: spec.Grows, Keys: spec.OneKey, Run: on(toWrite, listSet),
			Usage: "key index element", Summary: "Overwrite the element at an index."},
		{Name: "lrange", Arity: 4, Flags: spec.Reads, Keys: spec.OneKey, Run: listRange,
			Usage: "key start stop", Summary: "Read the elements from one index to another."},
		{Name: "ltrim", Arity: 4, Flags: spec.Writes, Keys: spec.OneKey, Run: listTrim,
			Usage: "key start stop", Summary: "Keep only the elements from one index to another."},
		{Name: "lrem", Arity: 4, Flags: spec.Writes, Keys: spec.OneKey, Run: listRemove,
			Usage: "key count element", Summary: "Delete copies of an element: from the back if count is negative, all if it is 0."},
		{Name: "lpos", Arity: -3, Flags: spec.Reads, Keys: spec.OneKey, Run: listFind,
			Usage: "key element [RANK rank] [COUNT matches] [MAXLEN length]", Summary: "Find the indexes of an element."},
	}
}

func listPush(front, create bool) func(*call) error {
	return on(toWrite, func(c *call, list *store.List) error {
		if create || list.Len() > 0 {
			for _, element := range c.args[2:] {
				list.Push(front, string(element))
			}
			c.keep(c.args[1], list)
		}
		return c.count(list.Len())
	})
}

func listInsert(c *call) error {
	after, err := c.args.Either(2, "after", "before")
	if err != nil {
		return err
	}
	list, err := open[store.List](c, c.args[1], toWrite)
	if err != nil {
		return err
	}
	if list.Len() == 0 {
		return c.count(0)
	}
	for index := range list.Len() {
		if list.At(index) == string(c.args[3]) {
			if after {
				index++
			}
			list.Insert(index, string(c.args[4]))
			c.keep(c.args[1], list)
			return c.count(list.Len())
		}
	}
	return c.count(-1)
}

// listIndex reads the index argument, and gives -1 if the list has no such element.
func (c *call) listIndex(list *store.List) (int, error) {
	index, err := c.intArg(2)
	if from, to := argv.Span(index, index, list.Len()); from < to {
		return from, err
	}
	return -1, err
}

func listGet(c *call, list *store.List) error {
	index, err := c.listIndex(list)
	if err != nil && list.Len() > 0 {
		return err
	}
	if index < 0 {
		return c.null()
	}
	c.reply.BulkString(list.At(index))
	return nil
}

func listSet(c *call, list *store.List) error {
	if list.Len() == 0 {
		return errNoSuchKey
	}
	index, err := c.listIndex(list)
	if err != nil {
		return err
	}
	if index < 0 {
		return resp.Error("ERR index out of range")
	}
	list.Replace(index, string(c.args[3]))
	c.keep(c.args[1], list)
	return c.ok()
}

func (c *call) listSpan(why purpose) (list *store.List, from, to int, err error) {
	start, stop, err := c.args.IntPair(2)
	if err != nil {
		return nil, 0, 0, err
	}
	list, err = open[store.List](c, c.args[1], why)
	from, to = argv.Span(start, stop, list.Len())
	return list, from, to, err
}

func listRange(c *call) error {
	list, from, to, err := c.listSpan(toRead)
	if err != nil {
		return err
	}
	c.reply.Array(to - from)
	for index := from; index < to; index++ {
		c.reply.BulkString(list.At(index))
	}
	return nil
}

func listTrim(c *call) error {
	list, from, to, err := c.listSpan(toWrite)
	if err != nil {
		return err
	}
	for list.Len() > to {
		list.Pop(listBack)
	}
	for range from {
		list.Pop(listFront)
	}
	c.keep(c.args[1], list)
	return c.ok()
}

func listRemove(c *call) error {
	count, err := c.intArg(2)
	if err != nil {
		return err
	}
	list, err := open[store.List](c, c.args[1], toWrite)
	if err != nil {
		return err
	}
	before := list.Len()
	limit := before
	if most := max(count, -count); most > 0 {
		limit = argv.AtMost(most, before)
	}
	list.Remove(count >= 0, string(c.args[3]), limit)
	return c.shrunk(list, before)
}

// listSearch is the options of LPOS. count is -1 if not given; zero is no limit.
type listSearch struct {
	rank, count, most int64
}

func (c *call) listSearch() (s listSearch, err error) {
	s = listSearch{rank: 1, count: -1}
	for i := 3; i < len(c.args) && err == nil; i += 2 {
		switch {
		case i+1 == len(c.args):
			err = argv.ErrSyntax
		case c.argIs(i, "rank"):
			if s.rank, err = c.args.IntWithin(i+1, -math.MaxInt64, math.MaxInt64); err == nil && s.rank == 0 {
				err = resp.Error("ERR RANK can't be zero: use 1 to start from the first match, " +
					"2 from the second ... or use negative to start from the end of the list")
			}
		case c.argIs(i, "count"):
			s.count, err = c.args.IntFrom(i+1, 0, "ERR COUNT can't be negative")
		case c.argIs(i, "maxlen"):
			s.most, err = c.args.IntFrom(i+1, 0, "ERR MAXLEN can't be negative")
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

func listFind(c *call) error {
	search, err := c.listSearch()
	if err != nil {
		return err
	}
	list, err := open[store.List](c, c.args[1], toRead)
	if err != nil {
		return err
	}
	indexes := search.run(list, string(c.args[2]))
	if search.count >= 0 {
		c.reply.Array(len(indexes))
	} else if len(indexes) == 0 {
		c.reply.Null()
	}
	for _, index := range indexes {
		c.reply.Int(index)
	}
	return nil
}
