package list

import (
	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/store"
	"github.com/slotscope/slotscope/engine/say"
)

func listPopCommands() []*data.Command {
	return []*data.Command{
		{Name: "lpop", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: listPop(listFront),
			Summary: say.New("Take elements from the front of a list.")},
		{Name: "rpop", Arity: -2, Flags: spec.WritesFast, Keys: spec.OneKey, Run: listPop(listBack),
			Summary: say.New("Take elements from the back of a list.")},
		{Name: "blpop", Arity: -3, Flags: spec.Writes | spec.NoScript | spec.Blocking, Keys: data.KeysBeforeTimeout, Run: data.BlockingPop(listPopOne(listFront)),
			Summary: say.New("Take the first element of one of these lists, waiting for one if need be.")},
		{Name: "brpop", Arity: -3, Flags: spec.Writes | spec.NoScript | spec.Blocking, Keys: data.KeysBeforeTimeout, Run: data.BlockingPop(listPopOne(listBack)),
			Summary: say.New("Take the last element of one of these lists, waiting for one if need be.")},
		{Name: "lmpop", Arity: -4, Flags: spec.Writes, Keys: spec.Keys{CountAt: 1}, Run: data.MultiPop(false, "left", "right", listPopMany),
			Summary: say.New("Take elements from the first of these lists that has any.")},
		{Name: "blmpop", Arity: -5, Flags: spec.Writes | spec.Blocking, Keys: spec.Keys{CountAt: 2}, Run: data.MultiPop(true, "left", "right", listPopMany),
			Summary: say.New("LMPOP that waits for an element if need be.")},
		{Name: "lmove", Arity: 5, Flags: spec.Grows, Keys: spec.TwoKeys, Run: listMove,
			Summary: say.New("Move an element from an end of one list to an end of another.")},
		{Name: "blmove", Arity: 6, Flags: spec.Grows | spec.NoScript | spec.Blocking, Keys: spec.TwoKeys, Run: listMove,
			Summary: say.New("LMOVE that waits for an element if need be.")},
		{Name: "rpoplpush", Arity: 3, Flags: spec.Grows, Keys: spec.TwoKeys, Run: listRotate,
			Summary: say.New("Move the last element of one list to the front of another.")},
		{Name: "brpoplpush", Arity: 4, Flags: spec.Grows | spec.NoScript | spec.Blocking, Keys: spec.TwoKeys, Run: listRotate,
			Summary: say.New("RPOPLPUSH that waits for an element if need be.")},
	}
}

func listPopName(front bool) []byte {
	if front {
		return []byte("LPOP")
	}
	return []byte("RPOP")
}

// replyPopped takes count elements, and writes them one after another.
func replyPopped(c *data.Call, key []byte, list *store.List, front bool, count int) {
	for range count {
		c.Reply.BulkString(list.Pop(front))
	}
	if count > 0 {
		c.KeepAs(notify.List, popEvent[front], key, list)
	}
}

func listPop(front bool) func(*data.Call) error {
	return func(c *data.Call) error {
		if len(c.Args) > 3 {
			return c.Command.WrongArity()
		}
		wanted, counted, err := c.PopCount()
		if err != nil {
			return err
		}
		list, err := data.Open[store.List](c, c.Args[1], keyspace.ToWrite)
		if err != nil {
			return err
		}
		count := argv.AtMost(wanted, list.Len())
		switch {
		case list.Len() == 0 && counted:
			c.Reply.NullArray()
		case list.Len() == 0:
			c.Reply.Null()
		case counted:
			c.Reply.Array(count)
		}
		replyPopped(c, c.Args[1], list, front, count)
		return nil
	}
}

func listPopOne(front bool) data.Popper {
	return func(c *data.Call, key []byte) (bool, error) {
		list, err := data.Find[*store.List](c, key, keyspace.ToWrite)
		if list == nil {
			return false, err
		}
		c.Reply.Array(2)
		c.Reply.Bulk(key)
		replyPopped(c, key, list, front, 1)
		c.PropagateAs(listPopName(front), key)
		return true, nil
	}
}

func listPopMany(front bool, wanted int64) data.Popper {
	return func(c *data.Call, key []byte) (bool, error) {
		list, err := data.Find[*store.List](c, key, keyspace.ToWrite)
		if list == nil {
			return false, err
		}
		count := argv.AtMost(wanted, list.Len())
		c.Reply.Array(2)
		c.Reply.Bulk(key)
		c.Reply.Array(count)
		replyPopped(c, key, list, front, count)
		c.PropagateAs(listPopName(front), key, numeric.Decimal(int64(count)))
		return true, nil
	}
}

func listMove(c *data.Call) error {
	fromFront, err := c.Args.Either(3, "left", "right")
	if err != nil {
		return err
	}
	toFront, err := c.Args.Either(4, "left", "right")
	if err != nil {
		return err
	}
	return moveElement(c, "LMOVE", fromFront, toFront)
}

func listRotate(c *data.Call) error { return moveElement(c, "RPOPLPUSH", listBack, listFront) }

// moveElement runs a move, whose form without a timeout has this name.
func moveElement(c *data.Call, name string, fromFront, toFront bool) error {
	blocks := c.Command.Is(spec.Blocking)
	move := func(c *data.Call, key []byte) (bool, error) {
		source, err := data.Find[*store.List](c, key, keyspace.ToWrite)
		if source == nil {
			return false, err
		}
		destination, err := data.Open[store.List](c, c.Args[2], keyspace.ToWrite)
		if err != nil {
			return true, err
		}
		element := source.Pop(fromFront)
		destination.Push(toFront, element)
		c.KeepAs(notify.List, pushEvent[toFront], c.Args[2], destination)
		c.KeepAs(notify.List, popEvent[fromFront], key, source)
		if blocks {
			c.PropagateAs(append([][]byte{[]byte(name)}, c.Args[1:len(c.Args)-1]...)...)
		}
		c.Reply.BulkString(element)
		return true, nil
	}
	if blocks {
		if _, err := c.DeadlineArg(len(c.Args) - 1); err != nil || c.Server.MayBlock() {
			return c.PopFirst(c.Args[1:2], len(c.Args)-1, move)
		}
	}
	if moved, err := move(c, c.Args[1]); moved || err != nil {
		return err
	}
	return c.Null()
}
