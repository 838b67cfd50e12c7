package node

import (
	"math"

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
		{name: "lpush", arity: -3, flags: growsFast, keys: oneKey, run: listPush(listFront, true),
			usage: pushUsage, summary: "Add elements to the front of a list."},
		{name: "rpush", arity: -3, flags: growsFast, keys: oneKey, run: listPush(listBack, true),
			usage: pushUsage, summary: "Add elements to the back of a list."},
		{name: "lpushx", arity: -3, flags: growsFast, keys: oneKey, run: listPush(listFront, false),
			usage: pushUsage, summary: "Add elements to the front of a list, if it exists."},
		{name: "rpushx", arity: -3, flags: growsFast, keys: oneKey, run: listPush(listBack, false),
			usage: pushUsage, summary: "Add elements to the back of a list, if it exists."},
		{name: "linsert", arity: 5, flags: grows, keys: oneKey, run: listInsert,
			usage: "key BEFORE|AFTER pivot element", summary: "Add an element next to another."},
		{name: "llen", arity: 2, flags: readsFast, keys: oneKey, run: size[*store.List],
			usage: "key", summary: "Count a list's elements."},
		{name: "lindex", arity: 3, flags: reads, keys: oneKey, run: on(toRead, listGet),
			usage: "key index", summary: "Read the element at an index. A negative one counts from the back."},
		{name: "lset", arity: 4, flags: grows, keys: oneKey, run: on(toWrite, listSet),
			usage: "key index element", summary: "Overwrite the element at an index."},
		{name: "lrange", arity: 4, flags: reads, keys: oneKey, run: listRange,
			usage: "key start stop", summary: "Read the elements from one index to another."},
		{name: "ltrim", arity: 4, flags: writes, keys: oneKey, run: listTrim,
			usage: "key start stop", summary: "Keep only the elements from one index to another."},
		{name: "lrem", arity: 4, flags: writes, keys: oneKey, run: listRemove,
			usage: "key count element", summary: "Delete copies of an element: from the back if count is negative, all if it is 0."},
		{name: "lpos", arity: -3, flags: reads, keys: oneKey, run: listFind,
			usage: "key element [RANK rank] [COUNT matches] [MAXLEN length]", summary: "Find the indexes of an element."},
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

// eitherArg reports whether argument i is the first of the two words that it may be.
func (c *call) eitherArg(i int, first, second string) (bool, error) {
	if !c.argIs(i, first) && !c.argIs(i, second) {
		return false, errSyntax
	}
	return c.argIs(i, first), nil
}

func listInsert(c *call) error {
	after, err := c.eitherArg(2, "after", "before")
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
	if from, to := span(index, index, list.Len()); from < to {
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
	start, stop, err := c.intPair(2)
	if err != nil {
		return nil, 0, 0, err
	}
	list, err = open[store.List](c, c.args[1], why)
	from, to = span(start, stop, list.Len())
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
		limit = atMost(most, before)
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
			err = errSyntax
		case c.argIs(i, "rank"):
			if s.rank, err = c.intArgWithin(i+1, -math.MaxInt64, math.MaxInt64); err == nil && s.rank == 0 {
				err = resp.Error("ERR RANK can't be zero: use 1 to start from the first match, " +
					"2 from the second ... or use negative to start from the end of the list")
			}
		case c.argIs(i, "count"):
			s.count, err = c.intArgFrom(i+1, 0, "ERR COUNT can't be negative")
		case c.argIs(i, "maxlen"):
			s.most, err = c.intArgFrom(i+1, 0, "ERR MAXLEN can't be negative")
		default:
			err = errSyntax
		}
	}
	return s, err
}

func (s listSearch) run(list *store.List, element string) (indexes []int) {
	steps, skip := list.Len(), max(s.rank, -s.rank)-1
	if s.most > 0 {
		steps = atMost(s.most, steps)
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
