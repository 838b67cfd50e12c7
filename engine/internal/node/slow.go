package node

import (
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// slowCommand is the command that stalls the node. Others suspect the node
// before it ends, so it is reported as soon as it is known to be slow.
type slowCommand struct {
	// name leaves out the arguments that might be a password.
	name    string
	startMs int64
	// untilMs is zero if the end is not known beforehand, as with MIGRATE.
	untilMs  int64
	reported bool
}

// slowMs is how long a command must take to be told of: well before anyone's timeout.
func (n *Node) slowMs() int64 { return min(500, n.settings.Cluster.NodeTimeoutMs/4) }

// sleep is the stall of commands whose time is known. Those of one transaction add up.
type sleep struct {
	timer host.Timer
	until host.Time
	// then lets the node go on.
	then func()
}

// takeTime stalls the node for that long, and then answers OK.
func (c *call) takeTime(name string, length time.Duration) error {
	n, s, client, nested := c.node, &c.node.services.sleep, c.client, c.nested
	if s.timer != nil {
		s.timer.Stop()
	}
	s.then = c.stall(name)
	n.services.stopwatch.ahead += length
	s.timer = n.loop.urgent().NewTimer(func() {
		if !nested {
			client.push().OK()
		}
		s.then()
	})
	now := n.host.Now()
	s.until = max(s.until, now).Add(length)
	s.timer.Reset(s.until.Sub(now))
	if n.slow.untilMs = s.until.Milli(); n.slow.untilMs-n.slow.startMs >= n.slowMs() {
		n.reportSlow()
	}
	if nested {
		return c.ok()
	}
	return nil
}

// noticeStall follows each input that has to wait.
func (n *Node) noticeStall() {
	if n.loop.stalled && !n.slow.reported && n.host.Now().Milli()-n.slow.startMs >= n.slowMs() {
		n.reportSlow()
	}
}

func (n *Node) reportSlow() {
	n.slow.reported = true
	n.events.Report(event.Event{Kind: event.SlowCommand}, "%s", n.describeSlow())
}

// stallEnded gives the time of a command that had none when it was reported.
func (n *Node) stallEnded() {
	if s, tookMs := n.slow, n.host.Now().Milli()-n.slow.startMs; s.untilMs == 0 && tookMs >= n.slowMs() {
		e := event.Event{Kind: event.SlowCommand}
		if s.reported {
			e.Because = []event.Ref{{Kind: event.SlowCommand, Node: n.events.Self}}
		}
		n.events.Report(e, "%s ran %s for %v, and answered nobody meanwhile", n.events.Self, resp.Printable(s.name), say.Span(tookMs))
	}
	n.slow = slowCommand{}
}

func (n *Node) describeSlow() say.Message {
	s, self := n.slow, n.events.Self
	if busy := n.services.scripts.busy; busy != nil {
		return busy.describeBusy()
	}
	if s.untilMs == 0 {
		return say.New("%s has been running %s for %v, and answers nobody until it ends, not even a ping",
			self, resp.Printable(s.name), say.Span(n.host.Now().Milli()-s.startMs))
	}
	return say.New("%s runs %s, which takes %v: it has one thread, so it answers nobody meanwhile, not even a ping",
		self, resp.Printable(s.name), say.Span(s.untilMs-s.startMs))
}

func (n *Node) slowNotes() []status.Note {
	if !n.slow.reported {
		return nil
	}
	note := status.Note{Says: n.describeSlow()}
	if n.slow.untilMs != 0 {
		note.Label, note.Since, note.Until = say.New("busy##timer"), n.slow.startMs, n.slow.untilMs
	}
	return []status.Note{note}
}

// BusyWith is the kind of the event that says why the node is not answering, or nil.
func (n *Node) BusyWith() *event.Kind {
	switch {
	case n.slow.reported:
		return event.SlowCommand
	case n.isLoading():
		return event.Loading
	}
	return nil
}
