package stream

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/data"
	"github.com/slotscope/slotscope/engine/internal/command/numeric"
	"github.com/slotscope/slotscope/engine/internal/keyspace"
	"github.com/slotscope/slotscope/engine/internal/notify"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/store"
)

// trimOptions are XTRIM's, which XADD has too, before its ID.
type trimOptions struct {
	store.Trim
	// thresholdAt is the index of the argument of MAXLEN or MINID, or zero.
	thresholdAt int
	limitGiven  bool

	mustExist bool
	id        wantedID
	idAt      int
}

func readTrimOptions(c *data.Call, adding bool) (o trimOptions, err error) {
	o.idAt = len(c.Args)
	for i := 2; i < o.idAt && err == nil; i++ {
		switch more := i+1 < len(c.Args); {
		case more && (c.Args.Is(i, "maxlen") || c.Args.Is(i, "minid")):
			err = o.readThreshold(c.Args, i)
			i = o.thresholdAt
		case more && c.Args.Is(i, "limit"):
			i, o.limitGiven = i+1, true
			if o.Limit, err = c.Args.Int(i); o.Limit < 0 {
				err = resp.Error("ERR The LIMIT argument must be >= 0.")
			}
		case !adding:
			err = argv.ErrSyntax
		case c.Args.Is(i, "nomkstream"):
			o.mustExist = true
		default:
			o.idAt = i
			o.id, err = parseWantedID(c.Args[i])
		}
	}
	switch {
	case err != nil:
		return o, err
	case o.thresholdAt == 0 && o.Limit > 0:
		return o, resp.Error("ERR syntax error, LIMIT cannot be used without specifying a trimming strategy")
	case o.thresholdAt == 0 && !adding:
		return o, resp.Error("ERR syntax error, XTRIM must be called with a trimming strategy")
	}
	return o, o.settleLimit(c)
}

func (o *trimOptions) readThreshold(args argv.List, i int) (err error) {
	if o.thresholdAt > 0 {
		return resp.Error("ERR syntax error, MAXLEN and MINID options at the same time are not compatible")
	}
	o.ByID, o.thresholdAt = args.Is(i, "minid"), i+1
	if i+2 < len(args) && (args.Is(i+1, "~") || args.Is(i+1, "=")) {
		o.WholeNodes, o.thresholdAt = args.Is(i+1, "~"), i+2
	}
	if o.ByID {
		o.MinID, err = parseID(args[o.thresholdAt], 0)
	} else if o.MaxLen, err = args.Int(o.thresholdAt); o.MaxLen < 0 {
		err = resp.Error("ERR The MAXLEN argument must be >= 0.")
	}
	return err
}

func (o *trimOptions) settleLimit(c *data.Call) error {
	const defaultNodes, defaultNodeEntries, mostEntries = 100, 100, 1_000_000
	switch {
	case c.Server.Replaying():
		// The threshold says where the original stopped, whatever stopped it.
		o.Limit = 0
	case o.limitGiven && !o.WholeNodes:
		return resp.Error("ERR syntax error, LIMIT cannot be used without the special ~ option")
	case !o.limitGiven && o.WholeNodes:
		perNode := c.Server.Limits().StreamNode.Entries
		if perNode == 0 {
			perNode = defaultNodeEntries
		}
		o.Limit = defaultNodes * min(perNode, mostEntries/defaultNodes)
	}
	return nil
}

// exact turns a ~ in args into what it came to, since a replica's nodes may end elsewhere.
func (o *trimOptions) exact(args [][]byte, s *store.Stream) [][]byte {
	if !o.WholeNodes {
		return args
	}
	threshold := numeric.Decimal(int64(s.Len()))
	if nodes := s.Nodes(); o.ByID && len(nodes) == 0 {
		threshold = idText(store.MaxStreamID)
	} else if o.ByID {
		threshold = idText(nodes[0].Base)
	}
	args[o.thresholdAt-1], args[o.thresholdAt] = []byte("="), threshold
	return args
}

func trim(c *data.Call) error {
	o, err := readTrimOptions(c, false)
	if err != nil {
		return err
	}
	key := c.Args[1]
	s, err := find(c, key, keyspace.ToWrite)
	if err != nil {
		return err
	}
	if s == nil {
		return c.Count(0)
	}
	nodes, deleted := len(s.Nodes()), s.Trim(o.Trim)
	if deleted > 0 {
		c.Changed(key)
		c.Notify(notify.Stream, "xtrim", key)
		c.PropagateAs(o.exact(slices.Clone(c.Args), s)...)
	} else if len(s.Nodes()) < nodes {
		// A node of deleted entries has gone, which only its memory shows.
		c.DB().Reweigh(key)
	}
	return c.Count(deleted)
}
