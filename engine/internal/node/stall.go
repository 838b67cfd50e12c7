package node

import (
	"iter"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/command/spec"
)

// stall stops the whole node, as a slow command stops Redis: until resume it
// serves no client, answers no ping, does not tick, and sends and writes
// nothing that earlier commands have left waiting. Only the timers and
// connections of loop.urgent go on, and one of them must reply to the client
// and call resume.
func (c *call) stall(name string) (resume func()) {
	client, l := c.node.caller(), &c.node.loop
	if !l.stalled {
		c.node.slow.startMs = c.node.host.Now().Milli()
	}
	l.stalled, c.node.slow.name, c.node.slow.untilMs = true, name, 0
	return func() {
		l.node.stallEnded()
		l.stalled = false
		client.wake()
		for _, other := range l.node.clients.all {
			if len(other.inbox.Bytes()) > 0 {
				other.wake()
			}
		}
	}
}

// suspension is a transaction or script that runs as a coroutine, because a
// MIGRATE in it has to hear from another server, or the script is long.
type suspension struct {
	next  func() (struct{}, bool)
	stop  func()
	yield func(struct{}) bool
}

func runsScript(c *command) bool { return c.Is(spec.NoMandatoryKeys) && c.Group == "scripting" }

// maySuspend reports whether the command can come to run a MIGRATE or a script. On a busy node none can.
func (c *client) maySuspend(run *command) bool {
	if run.Name != "exec" {
		return runsScript(run) && !c.node.loop.busy
	}
	return !c.node.loop.busy && slices.ContainsFunc(c.queued(), func(q queuedCommand) bool { return q.command.Name == "migrate" || runsScript(q.command) })
}

// start runs work until it ends or waits.
func (s *suspension) start(work func()) {
	s.next, s.stop = iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			if r := recover(); r != nil && r != (abandoned{}) {
				panic(r)
			}
		}()
		s.yield = yield
		work()
	})
	s.next()
}

// suspend stalls the node in the middle of a transaction or script. It calls
// begin, and returns once an urgent input has called done.
func (c *call) suspend(name string, begin func(done func())) {
	asleep := c.node.loop.stalled
	c.node.yield(asleep, begin, c.stall(name))
}

// yield is suspend for a node that is stalled or busy already, until resume.
func (n *Node) yield(asleep bool, begin func(done func()), resume func()) {
	thenMs := n.nowMs
	n.loop.suspended = true
	done := func() {
		// Time stands still for a transaction, so that no key expires half way through it.
		nowMs := n.nowMs
		n.nowMs, n.loop.suspended = thenMs, false
		resume()
		n.loop.suspension.next()
		n.nowMs = nowMs
	}
	if asleep {
		// A DEBUG SLEEP earlier in the transaction comes first.
		n.services.sleep.then = func() { begin(done) }
	} else {
		begin(done)
	}
	if !n.loop.suspension.yield(struct{}{}) {
		panic(abandoned{})
	}
}

// abandoned unwinds a suspension that will never go on.
type abandoned struct{}

// Release follows the end of the node's process. It frees the coroutine of a
// transaction or script that was waiting, without running any more of it.
func (n *Node) Release() {
	if n.loop.suspended {
		n.loop.suspended = false
		n.loop.suspension.stop()
	}
}
