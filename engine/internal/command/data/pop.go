package data

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// Popper takes from a key and replies. It does nothing if the key is missing.
// It may run long after its command was sent, so it must keep no argument.
type Popper func(c *Call, key []byte) (popped bool, err error)

// DeadlineArg reads a timeout in seconds as a Unix time, which is zero for never.
func (c *Call) DeadlineArg(i int) (deadlineMs int64, err error) {
	seconds := numeric.ParseLongDouble(string(c.Args[i]))
	if seconds == nil {
		return 0, resp.Error("ERR timeout is not a float or out of range")
	}
	exact, _ := seconds.Float64()
	switch ms := math.Ceil(exact * 1000); {
	case ms < 0:
		return 0, resp.Error("ERR timeout is negative")
	case ms >= float64(math.MaxInt64-c.Server.NowMs()):
		return 0, resp.Error("ERR timeout is out of range")
	case ms == 0:
		return 0, nil
	default:
		return c.Server.NowMs() + int64(ms), nil
	}
}

// PopFirst pops from the first of the keys that exists. If none does, it waits
// for one, given the index of a timeout argument; zero means that there is none.
func (c *Call) PopFirst(keys [][]byte, timeoutAt int, pop Popper) (err error) {
	var deadlineMs int64
	if timeoutAt > 0 {
		if deadlineMs, err = c.DeadlineArg(timeoutAt); err != nil {
			return err
		}
	}
	for _, key := range keys {
		if popped, err := pop(c, key); popped || err != nil {
			return err
		}
	}
	if timeoutAt == 0 || !c.Server.MayBlock() {
		c.Reply.NullArray()
		return nil
	}
	serve := func(c *Call, key []byte) (bool, error) {
		popped, err := pop(c, key)
		if !popped {
			// A key that appears with the wrong type leaves the client waiting.
			return false, nil
		}
		return true, err
	}
	c.Server.Block(Wait{Keys: keys, Serve: serve, DeadlineMs: deadlineMs, Expire: (*resp.Writer).NullArray})
	return nil
}

// MultiPop makes the handler of LMPOP, ZMPOP or their blocking forms, whose
// timeout comes first. The two words name the ends to pop from.
func MultiPop(blocks bool, low, high string, pop func(low bool, count int64) Popper) func(*Call) error {
	timeoutAt := 0
	if blocks {
		timeoutAt = 1
	}
	return func(c *Call) error {
		keyCount, err := c.Args.IntFrom(timeoutAt+1, 1, ErrKeyCount)
		if err != nil {
			return err
		}
		first := timeoutAt + 2
		if keyCount >= int64(len(c.Args)-first) {
			return argv.ErrSyntax
		}
		endAt := first + int(keyCount)
		fromLow, err := c.Args.Either(endAt, low, high)
		if err != nil {
			return err
		}
		count, next := int64(1), endAt+1
		if next+1 < len(c.Args) && c.Args.Is(next, "count") {
			if count, err = c.Args.IntFrom(next+1, 1, "ERR count should be greater than 0"); err != nil {
				return err
			}
			next += 2
		}
		if next < len(c.Args) {
			return argv.ErrSyntax
		}
		return c.PopFirst(c.Args[first:endAt], timeoutAt, pop(fromLow, count))
	}
}

// BlockingPop makes a handler whose keys are followed by a timeout.
func BlockingPop(pop Popper) func(*Call) error {
	return func(c *Call) error { return c.PopFirst(c.Keys, len(c.Args)-1, pop) }
}

// KeysBeforeTimeout is where a BlockingPop has its keys.
var KeysBeforeTimeout = spec.Keys{First: 1, Last: -2, Step: 1}

// PopCount reads the optional count of LPOP, RPOP, SPOP, ZPOPMIN and ZPOPMAX.
func (c *Call) PopCount() (count int64, given bool, err error) {
	switch len(c.Args) {
	case 2:
		return 1, false, nil
	case 3:
		count, err = c.Args.IntFrom(2, 0, argv.ErrNotPositive)
		return count, true, err
	}
	return 0, false, argv.ErrSyntax
}
