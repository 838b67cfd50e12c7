package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/store"
)

func listPopCommands() []*command {
	const (
		moveUsage  = "source destination LEFT|RIGHT LEFT|RIGHT"
		multiUsage = "numkeys key [key ...] LEFT|RIGHT [COUNT count]"
	)
	return []*command{
		{Name: "lpop", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: listPop(listFront),
			Usage: "key [count]", Summary: "Take elements from the front of a list."},
		{Name: "rpop", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: listPop(listBack),
			Usage: "key [count]", Summary: "Take elements from the back of a list."},
		{Name: "blpop", Arity: -3, Flags: spec.Writes | spec.NoScript | spec.Blocking, Keys: keysBeforeTimeout, Run: blockingPop(listPopOne(listFront)),
			Usage: "key [key ...] timeout", Summary: "Take the first element of one of these lists, waiting for one if need be."},
		{Name: "brpop", Arity: -3, Flags: spec.Writes | spec.NoScript | spec.Blocking, Keys: keysBeforeTimeout, Run: blockingPop(listPopOne(listBack)),
			Usage: "key [key ...] timeout", Summary: "Take the last element of one of these lists, waiting for one if need be."},
		{Name: "lmpop", Arity: -4, Flags: spec.Writes, Keys: spec.Keys{CountAt: 1}, Run: multiPop(false, "left", "right", listPopMany),
			Usage: multiUsage, Summary: "Take elements from the first of these lists that has any."},
		{Name: "blmpop", Arity: -5, Flags: spec.Writes | spec.Blocking, Keys: spec.Keys{CountAt: 2}, Run: multiPop(true, "left", "right", listPopMany),
			Usage: "timeout " + multiUsage, Summary: "LMPOP that waits for an element if need be."},
		{Name: "lmove", Arity: 5, Flags: spec.Grows, Keys: spec.TwoKeys, Run: listMove,
			Usage: moveUsage, Summary: "Move an element from an end of one list to an end of another."},
		{Name: "blmove", Arity: 6, Flags: spec.Grows | spec.NoScript | spec.Blocking, Keys: spec.TwoKeys, Run: listMove,
			Usage: moveUsage + " timeout", Summary: "LMOVE that waits for an element if need be."},
		{Name: "rpoplpush", Arity: 3, Flags: spec.Grows, Keys: spec.TwoKeys, Run: listRotate,
			Usage: "source destination", Summary: "Move the last element of one list to the front of another."},
		{Name: "brpoplpush", Arity: 4, Flags: spec.Grows | spec.NoScript | spec.Blocking, Keys: spec.TwoKeys, Run: listRotate,
			Usage: "source destination timeout", Summary: "RPOPLPUSH that waits for an element if need be."},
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
			return c.command.WrongArity()
		}
		wanted, counted, err := c.popCount()
		if err != nil {
			return err
		}
		list, err := open[store.List](c, c.args[1], toWrite)
		if err != nil {
			return err
		}
		count := argv.AtMost(wanted, list.Len())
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
		count := argv.AtMost(wanted, list.Len())
		c.reply.Array(2)
		c.reply.Bulk(key)
		c.reply.Array(count)
		c.replyPopped(key, list, front, count)
		c.propagateAs(listPopName(front), key, numeric.Decimal(int64(count)))
		return true, nil
	}
}

func listMove(c *call) error {
	fromFront, err := c.args.Either(3, "left", "right")
	if err != nil {
		return err
	}
	toFront, err := c.args.Either(4, "left", "right")
	if err != nil {
		return err
	}
	return c.moveElement("LMOVE", fromFront, toFront)
}

func listRotate(c *call) error { return c.moveElement("RPOPLPUSH", listBack, listFront) }

// moveElement runs a move, whose form without a timeout has this name.
func (c *call) moveElement(name string, fromFront, toFront bool) error {
	blocks := c.command.Is(spec.Blocking)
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
