package node

import (
	"cmp"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/slot"
)

func (c *call) slotArg(i int) (int, error) {
	number, ok := resp.ParseInt(c.args[i])
	if !ok || number < 0 || number >= slot.Count {
		return 0, resp.Error("ERR Invalid or out of range slot")
	}
	return int(number), nil
}

func (c *call) rangeArg(i, j int) (slot.Range, error) {
	first, errFirst := c.slotArg(i)
	last, errLast := c.slotArg(j)
	err := cmp.Or(errFirst, errLast)
	if err == nil && first > last {
		err = resp.Errorf("ERR start slot number %d is greater than end slot number %d", first, last)
	}
	return slot.Range{First: first, Last: last}, err
}

// changeSlots makes ADDSLOTS and its three relatives, which take width arguments for each range.
func changeSlots(claim bool, width int) func(*call) error {
	return func(c *call) error {
		if len(c.args)%width != 0 {
			return c.command.WrongArity()
		}
		var ranges []slot.Range
		for i := 2; i < len(c.args); i += width {
			r, err := c.rangeArg(i, i+width-1)
			if err != nil {
				return err
			}
			ranges = append(ranges, r)
		}
		return c.okUnless(c.node.cluster.ChangeSlots(ranges, claim))
	}
}

func clusterCountKeys(c *call) error {
	number, err := c.intArg(2)
	if err != nil {
		return err
	}
	if number < 0 || number >= slot.Count {
		return resp.Error("ERR Invalid slot")
	}
	c.reply.Int(c.node.CountInSlot(int(number)))
	return nil
}

func clusterGetKeys(c *call) error {
	number, errSlot := c.intArg(2)
	limit, errLimit := c.intArg(3)
	if err := cmp.Or(errSlot, errLimit); err != nil {
		return err
	}
	if number < 0 || number >= slot.Count || limit < 0 {
		return resp.Error("ERR Invalid slot or number of keys")
	}
	c.reply.Strings(c.node.KeysInSlot(int(number), int(min(limit, int64(c.node.CountInSlot(int(number))))))...)
	return nil
}
