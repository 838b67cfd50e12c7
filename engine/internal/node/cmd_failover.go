package node

import (
	"math"

	"github.com/slotscope/slotscope/engine/internal/command/argv"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/repl"
	"github.com/slotscope/slotscope/engine/internal/resp"
)

// succession is the options of a FAILOVER.
type succession struct {
	// heir is zero for the first replica to catch up, and timeoutMs for no limit.
	heir               host.Addr
	startMs, timeoutMs int64
	// force hands over at the timeout, where otherwise that ends the attempt.
	force bool
}

func (h *succession) parse(c *call) (err error) {
	for i := 1; i < len(c.args) && err == nil; i++ {
		switch left := len(c.args) - 1 - i; {
		case c.argIs(i, "timeout") && left >= 1 && h.timeoutMs == 0:
			i++
			if h.timeoutMs, err = c.intArg(i); err == nil && h.timeoutMs <= 0 {
				err = resp.Error("ERR FAILOVER timeout must be greater than 0")
			}
		case c.argIs(i, "to") && left >= 2 && h.heir == host.Addr{}:
			var port int64
			port, err = c.intArg(i + 2)
			h.heir, i = host.Addr{IP: string(c.args[i+1]), Port: int(port)}, i+2
		case c.argIs(i, "force") && !h.force:
			h.force = true
		default:
			err = argv.ErrSyntax
		}
	}
	return err
}

func failOver(c *call) error {
	n, r, h := c.node, &c.node.replication, &succession{startMs: c.node.nowMs}
	if n.settings.Cluster.Enabled {
		return resp.Error("ERR FAILOVER not allowed in cluster mode. Use CLUSTER FAILOVER command instead.")
	}
	if len(c.args) == 2 && c.argIs(1, "abort") {
		if r.succession == nil {
			return resp.Error("ERR No failover in progress.")
		}
		n.endSuccession()
		return c.ok()
	}
	switch err := h.parse(c); {
	case err != nil:
		return err
	case r.succession != nil:
		return resp.Error("ERR FAILOVER already in progress.")
	case n.isReplica():
		return resp.Error("ERR FAILOVER is not valid when server is a replica.")
	case h.force && (h.timeoutMs == 0 || h.heir == host.Addr{}) && r.CheckHeir(host.Addr{}) == nil:
		return resp.Error("ERR FAILOVER with force option requires both a timeout and target HOST and IP.")
	}
	if err := r.CheckHeir(h.heir); err != nil {
		return err
	}
	r.succession, r.Handover = h, repl.AwaitingReplica
	n.pauseClients(pausedForFailover, math.MaxInt64, false)
	return c.ok()
}

// settleSuccession takes a FAILOVER as far as it can go now.
func (n *Node) settleSuccession() {
	r, h := &n.replication, n.replication.succession
	switch r.Handover {
	case repl.AwaitingReplica:
		heir, ready := r.CaughtUp(h.heir)
		if late := h.timeoutMs > 0 && n.nowMs-h.startMs >= h.timeoutMs; ready || late && h.force {
			r.Handover = repl.HandingOver
			n.changeMaster("FAILOVER", heir)
		} else if late {
			n.endSuccession()
		}
	case repl.NoHandover, repl.Refused:
		n.endSuccession()
	case repl.HandingOver:
	}
}

// endSuccession lets the writes go on. A node whose heir has not taken over leads again.
func (n *Node) endSuccession() {
	r := &n.replication
	if r.Handover != repl.NoHandover {
		n.changeMaster("FAILOVER ABORT", host.Addr{})
	}
	r.succession, r.Handover = nil, repl.NoHandover
	n.resumeClients(pausedForFailover)
}
