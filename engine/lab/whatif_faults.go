package lab

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/procedure"
	"github.com/slotscope/slotscope/engine/internal/roster"
)

// A list of nodes shows a fault and not its cause. The copy is given the
// simplest cause that has the same look, and says that it is a stand-in.

func (c *copier) faults() {
	c.holdFailovers()
	if len(c.dead) > 0 {
		c.write("kill %s", c.list(c.dead))
	}
	c.cuts()
	c.leaveOutIf(len(c.Disputes()) > 0, "disputes")
	for _, v := range c.views {
		for _, e := range v.Entries {
			c.leaveOutIf(e.Flags.Has(roster.Handshake), "handshakes")
			n := c.ByID(e.ID)
			c.leaveOutIf(e.Flags.Has(roster.NoAddr) || n != nil && e.Addr.IP != "" && e.Addr != n.Addr, "addresses")
		}
	}
}

// cuts parts each node from those that it misses and that are not dead.
func (c *copier) cuts() {
	for _, v := range c.views {
		lost := c.Where(func(n *procedure.Node) bool { return v.Flagged(n.ID, roster.Missed) && !slices.Contains(c.dead, n) })
		if len(lost) == 0 {
			continue
		}
		// A list with no line of its writer's speaks for everybody else.
		from := c.Where(func(n *procedure.Node) bool { return n.View == v || v.Myself() == nil && !slices.Contains(lost, n) })
		if len(from) == 0 {
			from, lost = lost[:1], lost[1:]
		}
		if c.leaveOutIf(true, "cuts"); len(lost) > 0 {
			c.write("cut %s %s bus", c.list(from), c.list(lost))
		}
	}
}

// holdFailovers keeps the copy from mending what the original has not.
func (c *copier) holdFailovers() {
	owners := c.Where(func(n *procedure.Node) bool { return len(n.Slots) > 0 })
	voters := slices.DeleteFunc(slices.Clone(owners), func(n *procedure.Node) bool { return slices.Contains(c.dead, n) })
	held := c.Where(func(n *procedure.Node) bool {
		master := c.ByID(n.MasterID)
		if n.MasterID == "" || master == nil || slices.Contains(c.dead, n) {
			return false
		}
		// Without a majority it needs no holding, and mends as the original would.
		stuck := slices.Contains(c.dead, master) && len(master.Slots) > 0 && len(voters) > len(owners)/2 &&
			slices.ContainsFunc(c.views, func(v *roster.Roster) bool { return v.Flagged(master.ID, roster.Fail|roster.NoAddr) })
		c.leaveOutIf(stuck && !n.Flags.Has(roster.NoFailover), "failovers")
		return stuck || n.Flags.Has(roster.NoFailover)
	})
	if len(held) > 0 {
		c.write("config %s replica-no-failover=yes", c.list(held))
	}
}

func (c *copier) sharesEpochs() bool {
	seen := map[uint64]bool{}
	for _, n := range c.Nodes {
		if len(n.Slots) > 0 && seen[n.ConfigEpoch] {
			return true
		}
		seen[n.ConfigEpoch] = seen[n.ConfigEpoch] || len(n.Slots) > 0
	}
	return false
}
