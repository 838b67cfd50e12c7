package data

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// DistinctPositions draws count different positions below length, or gives all
// of them in order. It is Floyd's algorithm, whose cost depends on count alone.
func (c *Call) DistinctPositions(length int, count int64) []int {
	positions := make([]int, argv.AtMost(count, length))
	drawn := map[int]bool{}
	for i := range positions {
		position := length - len(positions) + i
		if len(positions) < length {
			if drawing := c.Server.Rand().IntN(position + 1); !drawn[drawing] {
				position = drawing
			}
			drawn[position] = true
		}
		positions[i] = position
	}
	return positions
}

// randomOptions reads the count of a random pick, and the option that asks for
// values too. A negative count allows repeats.
func (c *Call) randomOptions(option string) (count int64, withValues bool, err error) {
	if len(c.Args) == 2 {
		return 1, false, nil
	}
	if count, err = c.Args.IntWithin(2, -math.MaxInt64, math.MaxInt64); err != nil || len(c.Args) == 3 {
		return count, false, err
	}
	if len(c.Args) > 4 || !c.Args.Is(3, option) {
		return 0, false, argv.ErrSyntax
	}
	if max(count, -count) > math.MaxInt64/2 {
		return 0, false, resp.Error("ERR value is out of range")
	}
	return count, true, nil
}

// ReplyRandom is HRANDFIELD, SRANDMEMBER and ZRANDMEMBER.
func ReplyRandom[T any, V interface {
	Collection[T]
	Named
}](c *Call, option string, writeValue func(value V, position int)) error {
	count, withValues, err := c.randomOptions(option)
	if err != nil {
		return err
	}
	value, err := Open[T, V](c, c.Args[1], keyspace.ToRead)
	if err != nil {
		return err
	}
	write := func(position int) {
		c.BeginPair(withValues)
		if c.Reply.BulkString(value.NameAt(position)); withValues {
			writeValue(value, position)
		}
	}
	switch {
	case len(c.Args) == 2 && value.Len() == 0:
		c.Reply.Null()
	case len(c.Args) == 2:
		write(c.Server.Rand().IntN(value.Len()))
	case count < 0 && value.Len() > 0:
		return c.replyRepeats(value.Len(), -count, withValues, write)
	default:
		positions := c.DistinctPositions(value.Len(), max(0, count))
		c.BeginPairs(len(positions), withValues)
		for _, position := range positions {
			write(position)
		}
	}
	return nil
}

// replyRepeats bounds its reply, since a mere number decides how long that is.
func (c *Call) replyRepeats(length int, count int64, withValues bool, write func(position int)) error {
	const errTooLong = resp.Error("ERR value is out of range: the reply would exceed proto-max-bulk-len")
	mostBytes, start := c.Server.Limits().MaxBulk, len(c.Reply.Buf)
	if count > mostBytes/int64(len("$0\r\n\r\n")) {
		return errTooLong
	}
	c.BeginPairs(int(count), withValues)
	for range count {
		if write(c.Server.Rand().IntN(length)); int64(len(c.Reply.Buf)-start) > mostBytes {
			c.Reply.Buf = c.Reply.Buf[:start]
			return errTooLong
		}
	}
	return nil
}
