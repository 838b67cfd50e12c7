package node

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// slotUse is what a slot's commands have cost, while cluster-slot-stats-enabled was on.
type slotUse struct {
	cpu               time.Duration
	bytesIn, bytesOut int
}

var slotMetrics = []string{"key-count", "cpu-usec", "network-bytes-in", "network-bytes-out"}

func slotStatsCommand() *command {
	return &command{Name: "slot-stats", Arity: -4, Flags: anyTime, Needs: dialect.SlotStats, Run: clusterSlotStats,
		Summary: say.New("Show the keys and the load of this shard's slots.")}
}

// chargeSlot follows a client's command, which began at a length of its replies and a time.
// What goes to the replicas counts as output too.
func (n *Node) chargeSlot(c *call, replyBytes int, began time.Duration) {
	if c.client.origin == fromMaster && len(c.keys) > 0 {
		c.slot = slot.Of(c.keys[0])
	}
	if c.slot == noSlot {
		return
	}
	if n.stats.bySlot == nil {
		n.stats.bySlot = map[int]slotUse{}
	}
	use := n.stats.bySlot[c.slot]
	use.cpu += n.elapsed() - began
	use.bytesIn += encodedSize(c.args)
	if c.command.Name == "exec" {
		// MULTI had no slot yet.
		use.bytesIn += len(encodedMulti)
	}
	if c.client.origin == fromUser {
		use.bytesOut += max(len(c.reply.Buf)-replyBytes, 0) + len(n.effects.encoded)*n.replication.CountReplicas()
	}
	n.stats.bySlot[c.slot] = use
}

func encodedSize(args [][]byte) int {
	header := func(length int) int { return len("$\r\n") + len(strconv.Itoa(length)) }
	size := header(len(args))
	for _, arg := range args {
		size += header(len(arg)) + len(arg) + len("\r\n")
	}
	return size
}

func (n *Node) slotMetric(number, metric int) int64 {
	use := n.stats.bySlot[number]
	return [...]int64{int64(n.CountInSlot(number)), use.cpu.Microseconds(), int64(use.bytesIn), int64(use.bytesOut)}[metric]
}

func clusterSlotStats(c *call) (err error) {
	n, metrics := c.node, slotMetrics[:1]
	if n.settings.Cluster.SlotStats {
		metrics = slotMetrics
	}
	var numbers []int
	switch {
	case c.argIs(2, "slotsrange") && len(c.args) == 5:
		numbers, err = slotsInRange(c)
	case c.argIs(2, "orderby"):
		numbers, err = slotsInOrder(c, slices.Index(metrics, c.word(3)))
	default:
		err = c.args.SubcommandSyntax()
	}
	if err != nil {
		return err
	}
	c.reply.Array(len(numbers))
	for _, number := range numbers {
		c.reply.Array(2)
		c.reply.Int(number)
		c.reply.Map(len(metrics))
		for metric, name := range metrics {
			c.reply.Number(name, n.slotMetric(number, metric))
		}
	}
	return nil
}

func (n *Node) shardSlots(first, last int) (numbers []int) {
	for number := first; number <= last; number++ {
		if n.cluster.ShardOwns(number) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

func slotsInRange(c *call) ([]int, error) {
	first, errFirst := c.slotArg(3)
	last, errLast := c.slotArg(4)
	if err := cmp.Or(errFirst, errLast); err != nil {
		return nil, err
	}
	if first > last {
		return nil, resp.Errorf("ERR Start slot number %d is greater than end slot number %d", first, last)
	}
	return c.node.shardSlots(first, last), nil
}

func slotsInOrder(c *call, metric int) ([]int, error) {
	if metric < 0 {
		return nil, resp.Error("ERR Unrecognized sort metric for ORDERBY.")
	}
	limit, sign, limits, orders := int64(slot.Count), int64(-1), 0, 0
	for i := 4; i < len(c.args); i++ {
		switch word := c.word(i); {
		case word == "limit" && i+1 < len(c.args):
			i, limits = i+1, limits+1
			if limit, _ = resp.ParseInt(c.args[i]); limit < 1 || limit > slot.Count {
				return nil, resp.Error("ERR Limit has to lie in between 1 and 16384 (maximum number of slots).")
			}
		case word == "asc":
			sign, orders = 1, orders+1
		case word == "desc":
			orders++
		default:
			return nil, argv.ErrSyntax
		}
		if limits > 1 || orders > 1 {
			return nil, resp.Error("ERR Multiple filters of the same type are disallowed.")
		}
	}
	numbers, values := c.node.shardSlots(0, slot.Count-1), make([]int64, slot.Count)
	for _, number := range numbers {
		values[number] = sign * c.node.slotMetric(number, metric)
	}
	// Ties go to the lower slot.
	slices.SortStableFunc(numbers, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return numbers[:min(len(numbers), int(limit))], nil
}
