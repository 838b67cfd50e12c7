package node

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/monitor"
	"github.com/slotscope/slotscope/engine/internal/timing"
)

// Reading the clock twice would add a tenth to a pipelined GET. So a run of
// small commands in a pipeline is timed as one lap, whose time they share.
const (
	lapCommands = 32
	smallBytes  = 1024
	// Under a lower slowlog-log-slower-than a small command may be slow, so each is timed alone.
	leastLapMicros = 1000
)

// stopwatch times commands, and holds what has been slow.
type stopwatch struct {
	// ahead is the time of the stalls whose length was known as they began.
	ahead time.Duration
	// lap holds the commands that have run since lapStart, and are yet to be charged.
	lap      []*command
	lapStart time.Duration
	slowLog  timing.SlowLog
	spikes   timing.Spikes
}

func (n *Node) elapsed() time.Duration { return n.loop.outer.Elapsed() + n.services.stopwatch.ahead }

// sharesLap is true of a command that does little, if its arguments and reply are short.
func (c *call) sharesLap() bool {
	return c.client.pipelined && !c.nested && len(c.args) <= 6 && len(c.args[len(c.args)-1]) < smallBytes &&
		(c.command.Is(spec.Fast) || c.command.Name == "set") &&
		uint64(c.node.settings.Watch.SlowlogMicros) >= leastLapMicros
}

// runTimed runs a command, and records its time.
func (n *Node) runTimed(c *call) error {
	w := &n.services.stopwatch
	if !c.sharesLap() {
		n.endLap()
		start := n.elapsed()
		err := n.admitAndRun(c)
		if !c.answersLater {
			n.took(c, n.elapsed()-start)
		}
		return err
	}
	if len(w.lap) == 0 {
		w.lapStart = n.elapsed()
	}
	before := len(c.reply.Buf)
	err := n.admitAndRun(c)
	if len(c.reply.Buf)-before >= smallBytes {
		// It was not small after all, and the others are nothing beside it.
		n.chargeLap(0)
		n.took(c, n.elapsed()-w.lapStart)
	} else if w.lap = append(w.lap, c.command); len(w.lap) == lapCommands {
		n.endLap()
	}
	return err
}

func (n *Node) endLap() {
	if w := &n.services.stopwatch; len(w.lap) > 0 {
		n.chargeLap((n.elapsed() - w.lapStart) / time.Duration(len(w.lap)))
	}
}

func (n *Node) chargeLap(each time.Duration) {
	w := &n.services.stopwatch
	var calls int64
	for i, command := range w.lap {
		if calls++; i+1 == len(w.lap) || w.lap[i+1] != command {
			n.stats.of(command).charge(each, calls, n.settings.Watch.LatencyTracking)
			calls = 0
		}
	}
	w.lap = w.lap[:0]
}

// took records the time of one command.
func (n *Node) took(c *call, length time.Duration) {
	w, settings := &n.services.stopwatch, &n.settings.Watch
	n.stats.of(c.command).charge(length, 1, settings.LatencyTracking)
	if n.caller().origin == fromFile || c.command.Is(spec.SkipSlowlog) {
		return
	}
	if ms := length.Milliseconds(); settings.LatencyThresholdMs > 0 && ms >= settings.LatencyThresholdMs {
		event := "command"
		if c.command.Is(spec.Fast) {
			event = "fast-command"
		}
		w.spikes.Add(event, n.nowMs/1000, ms)
	}
	if settings.SlowlogMicros < 0 {
		return
	}
	if length.Microseconds() >= settings.SlowlogMicros {
		sender := c.client
		if n.settings.Has(dialect.ScriptsActForCaller) {
			sender = n.caller()
		}
		entry := timing.Slow{AtSeconds: n.nowMs / 1000, Took: length, Client: sender.address(), ClientName: sender.services.name}
		w.slowLog.Add(entry, monitor.Redacted(c.command.Name, c.args))
	}
	w.slowLog.Trim(settings.SlowlogMaxLen)
}

// address is as Redis shows it, even for the client of a script.
func (c *client) address() string {
	if c.conn == nil {
		return "?:0"
	}
	return c.conn.Remote().String()
}
