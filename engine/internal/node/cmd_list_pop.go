package node

import "github.com/slotscope/slotscope/engine/internal/store"

func listPopCommands() []*command {
	const (
		moveUsage  = "source destination LEFT|RIGHT LEFT|RIGHT"
		multiUsage = "numkeys key [key ...] LEFT|RIGHT [COUNT count]"
	)
	return []*command{
		{name: "lpop", arity: -2, flags: writesFast, keys: oneKey, run: listPop(listFront),
			usage: "key [count]", summary: "Take elements from the front of a list."},
		{name: "rpop", arity: -2, flags: writesFast, keys: oneKey, run: listPop(listBack),
			usage: "key [count]", summary: "Take elements from the back of a list."},
		{name: "blpop", arity: -3, flags: writes | flagNoScript | flagBlocking, keys: keysBeforeTimeout, run: blockingPop(listPopOne(listFront)),
			usage: "key [key ...] timeout", summary: "Take the first element of one of these lists, waiting for one if need be."},
		{name: "brpop", arity: -3, flags: writes | flagNoScript | flagBlocking, keys: keysBeforeTimeout, run: blockingPop(listPopOne(listBack)),
			usage: "key [key ...] timeout", summary: "Take the last element of one of these lists, waiting for one if need be."},
		{name: "lmpop", arity: -4, flags: writes, keys: keySpec{countAt: 1}, run: multiPop(false, "left", "right", listPopMany),
			usage: multiUsage, summary: "Take elements from the first of these lists that has any."},
		{name: "blmpop", arity: -5, flags: writes | flagBlocking, keys: keySpec{countAt: 2}, run: multiPop(true, "left", "right", listPopMany),
			usage: "timeout " + multiUsage, summary: "LMPOP that waits for an element if need be."},
		{name: "lmove", arity: 5, flags: grows, keys: twoKeys, run: listMove,
			usage: moveUsage, summary: "Move an element from an end of one list to an end of another."},
		{name: "blmove", arity: 6, flags: grows | flagNoScript | flagBlocking, keys: twoKeys, run: listMove,
			usage: moveUsage + " timeout", summary: "LMOVE that waits for an element if need be."},
		{name: "rpoplpush", arity: 3, flags: grows, keys: twoKeys, run: listRotate,
			usage: "source destination", summary: "Move the last element of one list to the front of another."},
		{name: "brpoplpush", arity: 4, flags: grows | flagNoScript | flagBlocking, keys: twoKeys, run: listRotate,
			usage: "source destination timeout", summary: "RPOPLPUSH that waits for an element if need be."},
	}
}

func listPopName(front bool) []byte {
	if front {
		return []byte("LPOP")
	}
	return []byte("RPOP")
}

// replyPopped takes count elements, and writes them one after another.
func (c *call) replyPopped(key []byte, list *store.List, front bool, count int) {
	for range count {
		c.reply.BulkString(list.Pop(front))
	}
	if count > 0 {
		c.keep(key, list)
	}
}

func listPop(front bool) func(*call) error {
	return func(c *call) error {
		if len(c.args) > 3 {
			return c.command.wrongArity()
		}
		wanted, counted, err := c.popCount()
		if err != nil {
			return err
		}
		list, err := open[store.List](c, c.args[1], toWrite)
		if err != nil {
			return err
		}
		count := atMost(wanted, list.Len())
		switch {
		case list.Len() == 0 && counted:
			c.reply.NullArray()
		case list.Len() == 0:
			c.reply.Null()
		case counted:
			c.reply.Array(count)
		}
		c.replyPopped(c.args[1], list, front, count)
		return nil
	}
}

func listPopOne(front bool) popper {
	return func(c *call, key []byte) (bool, error) {
		list, err := find[*store.List](c, key, toWrite)
		if list == nil {
			return false, err
		}
		c.reply.Array(2)
		c.reply.Bulk(key)
		c.replyPopped(key, list, front, 1)
		c.propagateAs(listPopName(front), key)
		return true, nil
	}
}

func listPopMany(front bool, wanted int64) popper {
	return func(c *call, key []byte) (bool, error) {
		list, err := find[*store.List](c, key, toWrite)
		if list == nil {
			return false, err
		}
		count := atMost(wanted, list.Len())
		c.reply.Array(2)
		c.reply.Bulk(key)
		c.reply.Array(count)
		c.replyPopped(key, list, front, count)
		c.propagateAs(listPopName(front), key, decimal(int64(count)))
		return true, nil
	}
}

func listMove(c *call) error {
	fromFront, err := c.eitherArg(3, "left", "right")
	if err != nil {
		return err
	}
	toFront, err := c.eitherArg(4, "left", "right")
	if err != nil {
		return err
	}
	return c.moveElement("LMOVE", fromFront, toFront)
}

func listRotate(c *call) error { return c.moveElement("RPOPLPUSH", listBack, listFront) }

// moveElement runs a move, whose form without a timeout has this name.
func (c *call) moveElement(name string, fromFront, toFront bool) error {
	blocks := c.command.is(flagBlocking)
	move := func(c *call, key []byte) (bool, error) {
		source, err := find[*store.List](c, key, toWrite)
		if source == nil {
			return false, err
		}
		destination, err := open[store.List](c, c.args[2], toWrite)
		if err != nil {
			return true, err
		}
		element := source.Pop(fromFront)
		destination.Push(toFront, element)
		c.keep(c.args[2], destination)
		c.keep(key, source)
		if blocks {
			c.propagateAs(append([][]byte{[]byte(name)}, c.args[1:len(c.args)-1]...)...)
		}
		c.reply.BulkString(element)
		return true, nil
	}
	if blocks {
		if _, err := c.deadlineArg(len(c.args) - 1); err != nil || c.mayBlock() {
			return c.popFirst(c.args[1:2], len(c.args)-1, move)
		}
	}
	if moved, err := move(c, c.args[1]); moved || err != nil {
		return err
	}
	return c.null()
}
