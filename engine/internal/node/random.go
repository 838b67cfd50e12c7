package node

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// distinctPositions draws count different positions below length, or gives all
// of them in order. It is Floyd's algorithm, whose cost depends on count alone.
func (c *call) distinctPositions(length int, count int64) []int {
	positions := make([]int, argv.AtMost(count, length))
	drawn := map[int]bool{}
	for i := range positions {
		position := length - len(positions) + i
		if len(positions) < length {
			if drawing := c.node.host.Rand().IntN(position + 1); !drawn[drawing] {
				position = drawing
			}
			drawn[position] = true
		}
		positions[i] = position
	}
	return positions
}

// beginPairs starts a list of names, or of names and values. RESP3 puts each
// pair in an array of its own, which beginPair starts.
func (c *call) beginPairs(count int, withValues bool) {
	if withValues && !c.reply.RESP3 {
		count *= 2
	}
	c.reply.Array(count)
}

func (c *call) beginPair(withValues bool) {
	if withValues && c.reply.RESP3 {
		c.reply.Array(2)
	}
}

// randomOptions reads the count of a random pick, and the option that asks for
// values too. A negative count allows repeats.
func (c *call) randomOptions(option string) (count int64, withValues bool, err error) {
	if len(c.args) == 2 {
		return 1, false, nil
	}
	if count, err = c.args.IntWithin(2, -math.MaxInt64, math.MaxInt64); err != nil || len(c.args) == 3 {
		return count, false, err
	}
	if len(c.args) > 4 || !c.argIs(3, option) {
		return 0, false, argv.ErrSyntax
	}
	if max(count, -count) > math.MaxInt64/2 {
		return 0, false, resp.Error("ERR value is out of range")
	}
	return count, true, nil
}

// replyRandom is HRANDFIELD, SRANDMEMBER and ZRANDMEMBER.
func replyRandom[T any, V interface {
	collection[T]
	named
}](c *call, option string, writeValue func(value V, position int)) error {
	count, withValues, err := c.randomOptions(option)
	if err != nil {
		return err
	}
	value, err := open[T, V](c, c.args[1], toRead)
	if err != nil {
		return err
	}
	write := func(position int) {
		c.beginPair(withValues)
		if c.reply.BulkString(value.NameAt(position)); withValues {
			writeValue(value, position)
		}
	}
	switch {
	case len(c.args) == 2 && value.Len() == 0:
		c.reply.Null()
	case len(c.args) == 2:
		write(c.node.host.Rand().IntN(value.Len()))
	case count < 0 && value.Len() > 0:
		return c.replyRepeats(value.Len(), -count, withValues, write)
	default:
		positions := c.distinctPositions(value.Len(), max(0, count))
		c.beginPairs(len(positions), withValues)
		for _, position := range positions {
			write(position)
		}
	}
	return nil
}

// replyRepeats bounds its reply, since a mere number decides how long that is.
func (c *call) replyRepeats(length int, count int64, withValues bool, write func(position int)) error {
	const errTooLong = resp.Error("ERR value is out of range: the reply would exceed proto-max-bulk-len")
	mostBytes, start := c.node.settings.ProtoMaxBulkLen, len(c.reply.Buf)
	if count > mostBytes/int64(len("$0\r\n\r\n")) {
		return errTooLong
	}
	c.beginPairs(int(count), withValues)
	for range count {
		if write(c.node.host.Rand().IntN(length)); int64(len(c.reply.Buf)-start) > mostBytes {
			c.reply.Buf = c.reply.Buf[:start]
			return errTooLong
		}
	}
	return nil
}
