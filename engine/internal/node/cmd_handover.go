package node

import (
	"cmp"
	"math"
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/handover"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// handoverSubcommands have Valkey 9's names, but for IMPORTSLOTS, which is our own.
func handoverSubcommands() []*command {
	const flags = spec.Admin | spec.Stale | spec.NoScript | spec.NoAsyncLoading
	return []*command{
		{Name: "migrateslots", Arity: -7, Flags: flags, Run: migrateSlots,
			Summary: say.New("Start an atomic migration of slots to another Slotscope master.")},
		{Name: "getslotmigrations", Arity: 2, Flags: flags, Summary: say.New("List this node's atomic slot migrations, the latest first."),
			Run: func(c *call) error { c.node.handover.WriteJobs(c.reply); return nil }},
		{Name: "cancelslotmigrations", Arity: 2, Flags: flags, Summary: say.New("Cancel the atomic slot migrations of which this node is the source."),
			Run: func(c *call) error { return c.okUnless(c.node.handover.Cancel()) }},
		{Name: "importslots", Arity: -3, Flags: flags | spec.NoMulti | spec.SkipMonitor | spec.SkipSlowlog, Run: importSlots,
			Summary: say.New("One step of an atomic slot migration. Slotscope's nodes send it to each other.")},
	}
}

func migrateSlots(c *call) error {
	var orders []handover.Order
	i := 2
	for i < len(c.args) && c.argIs(i, "slotsrange") {
		slots := new(slot.Set)
		for i++; i+1 < len(c.args) && !c.argIs(i, "node"); i += 2 {
			r, err := c.rangeArg(i, i+1)
			if err != nil {
				return err
			}
			slots.AddRange(r)
		}
		if i+1 >= len(c.args) || slots.Len() == 0 {
			return argv.ErrSyntax
		}
		orders, i = append(orders, handover.Order{Slots: slots, Target: string(c.args[i+1])}), i+2
	}
	var pace handover.Pace
	for ; i+1 < len(c.args) && (c.argIs(i, "pace") || c.argIs(i, "batch")); i += 2 {
		switch amount, err := c.intArg(i + 1); {
		case err != nil || amount < 0 || amount > math.MaxInt32:
			return cmp.Or(err, error(resp.Error("ERR value is out of range")))
		case c.argIs(i, "pace"):
			pace.Rest = time.Duration(amount) * time.Millisecond
		default:
			pace.Keys = int(amount)
		}
	}
	if i < len(c.args) || len(orders) == 0 {
		return argv.ErrSyntax
	}
	return c.okUnless(c.node.handover.Migrate(orders, pace))
}

func importSlots(c *call) error {
	caller := importCaller{c.client}
	reply, err := c.node.handover.Serve(caller, c.word(2), c.args[3:])
	switch {
	case err != nil:
	case reply != "":
		c.reply.BulkString(reply)
	default:
		c.args = c.args[:3]
		c.block(wait{expire: caller.expire})
	}
	return err
}
