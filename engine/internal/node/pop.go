package node

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// popper takes from a key and replies. It does nothing if the key is missing.
// It may run long after its command was sent, so it must keep no argument.
type popper func(c *call, key []byte) (popped bool, err error)

// deadlineArg reads a timeout in seconds as a Unix time, which is zero for never.
func (c *call) deadlineArg(i int) (deadlineMs int64, err error) {
	seconds := numeric.ParseLongDouble(string(c.args[i]))
	if seconds == nil {
		return 0, resp.Error("ERR timeout is not a float or out of range")
	}
	exact, _ := seconds.Float64()
	switch ms := math.Ceil(exact * 1000); {
	case ms < 0:
		return 0, resp.Error("ERR timeout is negative")
	case ms >= float64(math.MaxInt64-c.node.nowMs):
		return 0, resp.Error("ERR timeout is out of range")
	case ms == 0:
		return 0, nil
	default:
		return c.node.nowMs + int64(ms), nil
	}
}

// popFirst pops from the first of the keys that exists. If none does, it waits
// for one, given the index of a timeout argument; zero means that there is none.
func (c *call) popFirst(keys [][]byte, timeoutAt int, pop popper) (err error) {
	var deadlineMs int64
	if timeoutAt > 0 {
		if deadlineMs, err = c.deadlineArg(timeoutAt); err != nil {
			return err
		}
	}
	for _, key := range keys {
		if popped, err := pop(c, key); popped || err != nil {
			return err
		}
	}
	if timeoutAt == 0 || !c.mayBlock() {
		c.reply.NullArray()
		return nil
	}
	// A key that appears with the wrong type leaves the client waiting.
	serve := func(c *call, key []byte) bool {
		popped, err := pop(c, key)
		if popped && err != nil {
			c.node.writeError(c.reply, err)
		}
		return popped
	}
	c.block(wait{keys: keys, serve: serve, deadlineMs: deadlineMs, expire: (*resp.Writer).NullArray})
	return nil
}

const errKeyCount = resp.Error("ERR numkeys should be greater than 0")

// multiPop makes the handler of LMPOP, ZMPOP or their blocking forms, whose
// timeout comes first. The two words name the ends to pop from.
func multiPop(blocks bool, low, high string, pop func(low bool, count int64) popper) func(*call) error {
	timeoutAt := 0
	if blocks {
		timeoutAt = 1
	}
	return func(c *call) error {
		keyCount, err := c.args.IntFrom(timeoutAt+1, 1, errKeyCount)
		if err != nil {
			return err
		}
		first := timeoutAt + 2
		if keyCount >= int64(len(c.args)-first) {
			return argv.ErrSyntax
		}
		endAt := first + int(keyCount)
		fromLow, err := c.args.Either(endAt, low, high)
		if err != nil {
			return err
		}
		count, next := int64(1), endAt+1
		if next+1 < len(c.args) && c.argIs(next, "count") {
			if count, err = c.args.IntFrom(next+1, 1, "ERR count should be greater than 0"); err != nil {
				return err
			}
			next += 2
		}
		if next < len(c.args) {
			return argv.ErrSyntax
		}
		return c.popFirst(c.args[first:endAt], timeoutAt, pop(fromLow, count))
	}
}

// blockingPop makes a handler whose keys are followed by a timeout.
func blockingPop(pop popper) func(*call) error {
	return func(c *call) error { return c.popFirst(c.keys, len(c.args)-1, pop) }
}

var keysBeforeTimeout = spec.Keys{First: 1, Last: -2, Step: 1}

// popCount reads the optional count of LPOP, RPOP, SPOP, ZPOPMIN and ZPOPMAX.
func (c *call) popCount() (count int64, given bool, err error) {
	switch len(c.args) {
	case 2:
		return 1, false, nil
	case 3:
		count, err = c.args.IntFrom(2, 0, argv.ErrNotPositive)
		return count, true, err
	}
	return 0, false, argv.ErrSyntax
}
