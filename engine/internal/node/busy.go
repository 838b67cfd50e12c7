package node

import (
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/script"
	"github.com/slotscope/slotscope/engine/say"
)

// A long script runs in slices, between which its host can do other things. At
// first the node is stalled meanwhile. After busy-reply-threshold it is busy, as
// Redis is: it answers the bus and refuses its clients, but runs no timer, so it
// sends no ping, and nothing of the script's work leaves it.
const (
	// instantMs is the work that a script does before it first gives way.
	instantMs = 100
	sliceMs   = 10
	// A simulated script that has run for this long is probably endless. It goes
	// on at a hundredth of the pace, so that simulated hours stay cheap.
	endlessMs, endlessSliceMs, endlessSliceSteps = 5000, 100, script.StepsPerMs
)

// longRun is the part of a scriptRun that only a long one uses.
type longRun struct {
	startMs int64
	// The slice that began then, by the stopwatch, stands for the time that is owed.
	began, owed       time.Duration
	simulated, killed bool
	timer             host.Timer
	// resume ends the stall. It is nil until the first pause.
	resume func()
}

// pause lets time pass, and returns the steps of the next slice, or none if the script has been killed.
func (r *scriptRun) pause() int64 {
	n, asleep := r.eval.node, r.eval.node.loop.stalled
	if r.resume == nil {
		// Work that takes no time is simulated.
		r.startMs, r.simulated = n.host.Now().Milli(), n.host.Elapsed() == r.began
	}
	r.resume = r.eval.stall(strings.ToUpper(r.eval.command.Name))
	n.slow.startMs = r.startMs
	if limit := n.settings.BusyReplyThresholdMs; n.services.scripts.busy == nil && limit > 0 && n.host.Now().Milli()-r.startMs >= limit {
		r.becomeBusy()
	}
	if n.noticeStall(); n.services.scripts.busy != nil {
		defer n.setAside()()
	}
	n.yield(asleep, r.passTime, func() { n.loop.stalled, n.loop.busy = false, false })
	switch {
	case r.killed:
		return 0
	case r.simulated && n.host.Now().Milli()-r.startMs >= endlessMs:
		r.beginSlice(endlessSliceMs)
		return endlessSliceSteps
	}
	r.beginSlice(sliceMs)
	return sliceMs * script.StepsPerMs
}

// beginSlice dates the steps that follow, which stand for that many ms.
func (r *scriptRun) beginSlice(ms int64) {
	r.owed, r.began = time.Duration(ms)*time.Millisecond, r.eval.node.host.Elapsed()
}

// passTime calls done once the clock shows the slice's time, as a real one does already.
func (r *scriptRun) passTime(done func()) {
	n := r.eval.node
	if !r.simulated {
		r.owed = 0
	}
	r.timer = n.loop.urgent().NewTimer(done)
	r.timer.Reset(r.owed)
}

func (r *scriptRun) becomeBusy() {
	n := r.eval.node
	n.services.scripts.busy, n.slow.reported = r, true
	n.events.Report(event.Event{Kind: event.SlowCommand}, "%s", n.describeSlow())
}

func (r *scriptRun) describeBusy() say.Message {
	n := r.eval.node
	says := say.New("%s has been running %s for %v, past busy-reply-threshold, and answers its clients with BUSY",
		n.events.Self, n.slow.name, say.Span(n.host.Now().Milli()-r.startMs))
	if n.settings.Cluster.Enabled {
		return say.New("%v; it still answers pings on the bus, so the cluster sees nothing wrong", says)
	}
	return says
}

// setAside hides the script's calls and effects from the commands that get in between its slices.
func (n *Node) setAside() (restore func()) {
	calls, made, holding := n.calls, n.effects, n.services.holding
	n.loop.stalled, n.loop.busy, n.clients.protected = false, true, n.caller()
	n.calls, n.effects, n.services.holding = callStack{}, effects{}, nil
	return func() { n.calls, n.effects, n.services.holding, n.clients.protected = calls, made, holding, nil }
}

// finish follows the script's last step.
func (r *scriptRun) finish() {
	n := r.eval.node
	if r.resume == nil {
		return
	}
	if n.slow.startMs = r.startMs; n.services.scripts.busy != nil {
		n.events.Report(event.Event{Kind: event.SlowCommand, Because: []event.Ref{{Kind: event.SlowCommand, Node: n.events.Self}}},
			"%s ran %s for %v, and is no longer busy", n.events.Self, strings.ToUpper(r.eval.command.Name), say.Span(n.host.Now().Milli()-r.startMs))
		n.services.scripts.busy, n.slow.startMs = nil, n.host.Now().Milli()
	}
	n.loop.held, n.loop.later = append(n.loop.later, n.loop.held...), nil
	r.resume()
}

// settleBusy is settle between the slices of a script.
func (n *Node) settleBusy() {
	n.settleCluster()
	n.resumeWoken()
	// These are the writes from before the script, whose replies may be waiting.
	n.writeLog()
	n.settleShutdown()
	n.flushReplies()
}

func (r *scriptRun) errBusy() error {
	kill := "SCRIPT KILL"
	if r.script.IsFunction() {
		kill = "FUNCTION KILL"
	}
	return resp.Errorf("BUSY Redis is busy running a script. You can only call %s or SHUTDOWN NOSAVE.", kill)
}

// checkBusy gives BUSY.
func (n *Node) checkBusy(c *call) error {
	if n.loop.busy && !c.command.Is(spec.AllowBusy) {
		return n.services.scripts.busy.errBusy()
	}
	return nil
}

// killScript is SCRIPT KILL and FUNCTION KILL.
func killScript(c *call) error {
	switch r := c.node.services.scripts.busy; {
	case r == nil:
		return resp.Error("NOTBUSY No scripts in execution right now.")
	case r.wrote:
		return resp.Error("UNKILLABLE Sorry the script already executed write commands against the dataset. " +
			"You can either wait the script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.")
	case r.script.IsFunction() != (c.command.Parent.Name == "function"):
		return r.errBusy()
	default:
		r.killed = true
		r.timer.Reset(0)
		return c.ok()
	}
}
