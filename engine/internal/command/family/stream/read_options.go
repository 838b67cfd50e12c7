package stream

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// readOptions are those of XREAD and XREADGROUP. They keep none of the arguments' bytes.
type readOptions struct {
	count  int64
	blocks bool
	// deadlineMs is zero for never.
	deadlineMs int64
	// keysAt is the index of the first key. The IDs follow the keys, one for each.
	keysAt int

	inGroup, noAck  bool
	group, consumer string
}

// readKeys finds the keys of XREAD and XREADGROUP. A group or a consumer may be named STREAMS.
func readKeys(keys, args [][]byte) [][]byte {
	list := argv.List(args)
	for i := 1; i < len(args); i++ {
		switch rest := args[i+1:]; {
		case list.Is(i, "block"), list.Is(i, "count"):
			i++
		case list.Is(i, "group"):
			i += 2
		case list.Is(i, "streams") && len(rest)%2 == 0:
			return append(keys, rest[:len(rest)/2]...)
		case !list.Is(i, "noack"):
			return keys
		}
	}
	return keys
}

func readReadOptions(c *data.Call) (o readOptions, err error) {
	forGroup := c.Command.Name == "xreadgroup"
	for i := 1; i < len(c.Args) && o.keysAt == 0 && err == nil; i++ {
		switch more := len(c.Args) - 1 - i; {
		case more > 0 && c.Args.Is(i, "block"):
			i, o.blocks = i+1, true
			o.deadlineMs, err = readDeadline(c, i)
		case more > 0 && c.Args.Is(i, "count"):
			i++
			o.count, err = c.Args.Int(i)
		case more > 0 && c.Args.Is(i, "streams"):
			if o.keysAt = i + 1; more%2 != 0 {
				err = unbalanced(c, forGroup)
			}
		case more > 1 && c.Args.Is(i, "group"):
			o.inGroup, o.group, o.consumer = true, string(c.Args[i+1]), string(c.Args[i+2])
			i, err = i+2, needsGroup(forGroup, "GROUP")
		case c.Args.Is(i, "noack"):
			o.noAck, err = true, needsGroup(forGroup, "NOACK")
		default:
			err = argv.ErrSyntax
		}
	}
	switch o.count = max(o.count, unlimited); {
	case err == nil && o.keysAt == 0:
		err = argv.ErrSyntax
	case err == nil && forGroup && !o.inGroup:
		err = resp.Error("ERR Missing GROUP option for XREADGROUP")
	}
	return o, err
}

func needsGroup(forGroup bool, option string) error {
	if forGroup {
		return nil
	}
	return resp.Errorf("ERR The %s option is only supported by XREADGROUP. You called XREAD instead.", option)
}

func unbalanced(c *data.Call, forGroup bool) error {
	name, symbol := "XREAD", '$'
	if c.Has(dialect.StreamReadsRetry) {
		if name = "'" + c.Command.Name + "'"; forGroup {
			symbol = '>'
		}
	}
	return resp.Errorf("ERR Unbalanced %s list of streams: for each stream key an ID or '%c' must be specified.", name, symbol)
}

func readDeadline(c *data.Call, i int) (deadlineMs int64, err error) {
	if c.Server.Scripted() && !c.Has(dialect.StreamReadsRetry) {
		return 0, resp.Errorf("ERR %s command is not allowed with BLOCK option from scripts", c.Args[0])
	}
	switch ms, ok := resp.ParseInt(c.Args[i]); {
	case !ok:
		return 0, resp.Error("ERR timeout is not an integer or out of range")
	case ms < 0:
		return 0, resp.Error("ERR timeout is negative")
	case ms > 0 && ms <= math.MaxInt64-c.Server.NowMs():
		return c.Server.NowMs() + ms, nil
	case ms > 0 && c.Has(dialect.StreamReadsRetry):
		return 0, resp.Error("ERR timeout is out of range")
	}
	return 0, nil
}
