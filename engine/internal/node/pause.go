package node

import (
	"github.com/slotscope/slotscope/engine/internal/command/spec"
)

// pauseReason keeps pauses apart, so that ending one does not end another.
type pauseReason int

const (
	pausedByCommand pauseReason = iota
	pausedForFailover
	pausedForShutdown
	pausedForHandover
	pauseReasons
)

// pause makes clients' commands wait. The data stands still meanwhile, so keys
// do not expire either.
type pause struct {
	// untilMs is zero for a reason that is not in force.
	untilMs [pauseReasons]int64
	// readsToo widens a pause from writes to every command.
	readsToo [pauseReasons]bool
}

// pauseClients starts a pause, or lengthens or widens it.
func (n *Node) pauseClients(reason pauseReason, untilMs int64, readsToo bool) {
	p := &n.pause
	p.untilMs[reason] = max(p.untilMs[reason], untilMs)
	p.readsToo[reason] = p.readsToo[reason] || readsToo
}

func (n *Node) resumeClients(reason pauseReason) {
	if n.pause.untilMs[reason] == 0 {
		return
	}
	n.pause.untilMs[reason], n.pause.readsToo[reason] = 0, false
	for _, c := range n.clients.all {
		if c.postponed {
			c.postponed = false
			c.wake()
		}
	}
}

func (n *Node) tickPause() {
	for reason, untilMs := range n.pause.untilMs {
		if untilMs != 0 && untilMs <= n.nowMs {
			n.resumeClients(pauseReason(reason))
		}
	}
}

func (n *Node) writesPaused() bool { return n.pause.untilMs != [pauseReasons]int64{} }

func (n *Node) mustWaitForPause(c *call) bool {
	if !n.writesPaused() || c.client.origin == fromReplica || c.client.origin == fromFile {
		return false
	}
	return n.pause.readsToo != [pauseReasons]bool{} || c.flags()&(spec.Write|spec.MayReplicate) != 0 || n.awaitsHandover(c)
}
