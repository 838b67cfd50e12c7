package chaos

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

const (
	// patienceMs outlasts a TILT and several split votes, each with its wait.
	patienceMs = 300_000
	lookMs     = 5000
)

// conclude ends every fault and demands order. Then it kills all the masters at
// once, and demands that each is replaced, and order again when they return.
func (t *sentinelTrial) conclude() {
	defer t.checkTraced()
	t.do("traffic off")
	t.do("heal")
	t.revive()
	// Whatever was in flight, or had timed out, has landed by then.
	t.do(fmt.Sprintf("wait %dms", 2*t.failoverTimeoutMs))
	t.settle("after healing")
	t.checkData()

	var dead []string
	for _, members := range t.groups {
		dead = append(dead, masters(t.view(), members)...)
	}
	t.ballots.quiet = true
	t.do("kill " + strings.Join(dead, ","))
	t.await(ruleReplaced, "with every sentinel and replica up", func() string { return t.unreplaced(dead) })
	t.ballots.quiet = false
	t.revive()
	t.settle("after the old masters returned")
	t.checkData()
	t.summary.SimulatedMs = int(t.lab.Clock().NowMs)
}

func (t *sentinelTrial) revive() {
	for _, n := range t.view().Nodes {
		switch n.State {
		case lab.Frozen:
			t.do("thaw " + n.Name)
		case lab.Killed:
			t.do("restart " + n.Name)
		}
	}
}

// await lets time pass until there is no complaint.
func (t *sentinelTrial) await(rule, when string, complaint func() string) {
	waitedMs := 0
	for ; t.broken == nil && t.ctx.Err() == nil && complaint() != ""; waitedMs += lookMs {
		if waitedMs >= patienceMs {
			t.violate(rule, "%d s %s, %s", waitedMs/1000, when, complaint())
			break
		}
		if t.exec(fmt.Sprintf("wait %dms", lookMs)) == nil && waitedMs > 0 {
			t.lines = append(t.lines[:len(t.lines)-2], fmt.Sprintf("wait %dms", waitedMs+lookMs))
		}
	}
}

// masters names the members that run and call themselves masters, or are believed to.
func masters(v lab.View, members []string) (names []string) {
	for _, n := range v.Nodes {
		if n.Role == lab.Master && n.State == lab.Running && slices.Contains(members, n.Name) {
			names = append(names, n.Name)
		}
	}
	return names
}

func (t *sentinelTrial) unreplaced(dead []string) string {
	for _, s := range t.sentinels {
		believed := t.lab.View(s)
		for g, members := range t.groups {
			if len(masters(believed, members)) == 0 {
				return fmt.Sprintf("%s has no master in place of %s", s, dead[g])
			}
		}
	}
	return ""
}

func (t *sentinelTrial) settle(when string) { t.await(ruleAgreed, when, t.disorder) }

// disorder is empty if each group has one master, which its replicas follow and every sentinel names.
func (t *sentinelTrial) disorder() string {
	v := t.view()
	for g, members := range t.groups {
		names := masters(v, members)
		if len(names) != 1 {
			return fmt.Sprintf("%s has %d masters %v", groupName(g), len(names), names)
		}
		for _, n := range v.Nodes {
			if t.groupOf(n.Name) == g && n.Role == lab.Replica && (n.Master != names[0] || !n.LinkUp || n.LagBytes > 1000) {
				return fmt.Sprintf("%s is not in sync with %s, the master of %s", n.Name, names[0], groupName(g))
			}
		}
	}
	for _, s := range t.sentinels {
		for _, n := range t.lab.View(s).Nodes {
			if n.Wrong != "" || n.Believed != lab.BeliefOK {
				return fmt.Sprintf("%s takes %s for a %s that is %s (%s)", s, n.Name, n.Role, n.Believed, n.Wrong)
			}
		}
	}
	return ""
}

func (t *sentinelTrial) checkData() {
	digests, nodes := map[string]string{}, t.view().Nodes
	for _, n := range nodes {
		if t.broken == nil && n.Role != lab.Sentinel {
			// Each question takes time, so all stay in the lines for what follows to replay.
			_ = t.exec(n.Name + "> DEBUG DIGEST")
			digests[n.Name] = t.reply
		}
	}
	for _, n := range nodes {
		if n.Role == lab.Replica && digests[n.Name] != digests[n.Master] {
			t.violate(ruleReplicas, "%s is in sync with %s, and holds other data (DEBUG DIGEST differs)", n.Name, n.Master)
		}
	}
}
