package node

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/say"
)

func slowLogCommand() *command {
	const flags = anyTime | spec.Admin
	return &command{Name: "slowlog", Arity: -2, Summary: say.New("Look at the commands that took longer than slowlog-log-slower-than."), Subcommands: []*command{
		{Name: "get", Arity: -2, Flags: flags, Run: slowLogGet, Summary: say.New("List the latest slow commands: 10, or all for -1.")},
		{Name: "len", Arity: 2, Flags: flags, Run: slowLogLen, Summary: say.New("Count the slow commands that are kept.")},
		{Name: "reset", Arity: 2, Flags: flags, Run: slowLogReset, Summary: say.New("Forget the slow commands.")},
		helpSubcommand(),
	}}
}

func slowLogGet(c *call) (err error) {
	log, count := &c.node.services.stopwatch.slowLog, int64(10)
	if len(c.args) > 3 {
		return c.args.SubcommandSyntax()
	}
	if len(c.args) == 3 {
		if count, err = c.args.IntFrom(2, -1, "ERR count should be greater than or equal to -1"); err != nil {
			return err
		}
	}
	if count < 0 {
		count = int64(log.Len())
	}
	log.Write(c.reply, argv.AtMost(count, log.Len()))
	return nil
}

func slowLogLen(c *call) error {
	c.reply.Int(c.node.services.stopwatch.slowLog.Len())
	return nil
}

func slowLogReset(c *call) error {
	c.node.services.stopwatch.slowLog.Trim(0)
	return c.ok()
}

func latencyCommand() *command {
	return &command{Name: "latency", Arity: -2, Summary: say.New("Look at how long commands take."), Subcommands: []*command{
		{Name: "latest", Arity: 2, Flags: administers, Run: latencyLatest,
			Summary: say.New("Show the latest and the worst time of each event that reached latency-monitor-threshold.")},
		{Name: "history", Arity: 3, Flags: administers, Run: latencyHistory, Summary: say.New("List the spikes of one event, such as command.")},
		{Name: "reset", Arity: -2, Flags: administers, Run: latencyReset, Summary: say.New("Forget the spikes of these events, or of all.")},
		{Name: "doctor", Arity: 2, Flags: administers, Run: latencyDoctor, Summary: say.New("Sum up the spikes in words.")},
		{Name: "histogram", Arity: -2, Flags: administers, Run: latencyHistogram, Summary: say.New("Count each command's calls by the time they took.")},
		helpSubcommand(),
	}}
}

func latencyLatest(c *call) error {
	c.node.services.stopwatch.spikes.WriteLatest(c.reply)
	return nil
}

func latencyHistory(c *call) error {
	c.node.services.stopwatch.spikes.WriteHistory(c.reply, string(c.args[2]))
	return nil
}

func latencyReset(c *call) error {
	c.reply.Int(c.node.services.stopwatch.spikes.Reset(c.args[2:]))
	return nil
}

func latencyDoctor(c *call) error {
	otherwise := "The latency monitor is off. CONFIG SET latency-monitor-threshold <milliseconds> turns it on.\n"
	if ms := c.node.settings.Watch.LatencyThresholdMs; ms > 0 {
		otherwise = fmt.Sprintf("No command has taken %d ms or more.\n", ms)
	}
	c.reply.Verbatim(cmp.Or(c.node.services.stopwatch.spikes.Report(), otherwise))
	return nil
}

func latencyHistogram(c *call) error {
	stats, named := &c.node.stats, namedCommands(c)
	var timed []*command
	for _, row := range c.node.commands.ByIndex {
		if (slices.Contains(named, row) || row.Parent != nil && slices.Contains(named, row.Parent)) && !stats.of(row).times.Empty() {
			timed = append(timed, row)
		}
	}
	c.reply.Map(len(timed))
	for _, row := range timed {
		stats.of(row).times.Write(c.reply.Key(row.Name))
	}
	return nil
}
