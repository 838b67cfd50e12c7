package chaos

import (
	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/slot"
)

// fixAttempts allows for a fix that meets a failover which was already under way.
const fixAttempts = 3

// conclude ends every fault, does what an operator would, and then demands a
// whole cluster.
func (t *trial) conclude() {
	defer t.checkTraced()
	t.do("traffic off")
	t.do("heal")
	for _, n := range t.view().Nodes {
		switch n.State {
		case lab.Frozen:
			t.do("thaw " + n.Name)
		case lab.Killed:
			t.do("restart " + n.Name)
		}
	}
	t.do("wait until idle")
	// Whatever was in flight, or had timed out, has landed by then.
	t.do("wait 10s")
	for i := 0; i < fixAttempts && t.broken == nil && !t.holds("healthy"); i++ {
		t.do("fix")
		t.do("wait until healthy within 15s")
	}
	t.demand(ruleOwners, "healthy")
	t.checkOwners()
	t.do("wait until synced within 15s")
	t.demand(ruleReplicas, "synced")
	t.checkReplicas()
	t.checkWrites()
	t.checkResting()
	if !t.writes.troubled {
		t.demand(ruleLoss, "lost-writes 0")
	}
	t.summary.SimulatedMs = int(t.lab.Clock().NowMs)
}

func (t *trial) holds(condition string) bool {
	verdict, err := t.lab.Check(condition)
	return err == nil && verdict.Met
}

func (t *trial) demand(rule, condition string) {
	if verdict, err := t.lab.Check(condition); t.broken == nil && (err != nil || !verdict.Met) {
		t.violate(rule, "after healing and fix, %v", verdict.Have)
		t.lines = append(t.lines, "expect "+condition)
	}
}

// ask sends a command that changes nothing. Only the last such stays in the
// lines, since only that one can have shown a violation.
func (t *trial) ask(line string) {
	if last := len(t.lines) - 1; t.lines[last] == t.asked {
		t.lines = t.lines[:last]
	}
	t.asked = line
	_ = t.exec(line)
}

// checkOwners looks at what each master claims, since two could claim one slot
// while everyone agrees on which of them wins.
func (t *trial) checkOwners() {
	claimed := 0
	for _, n := range t.view().Nodes {
		claimed += n.Slots
	}
	if claimed != slot.Count {
		t.violate(ruleOwners, "the masters claim %d slots between them", claimed)
	}
}

func (t *trial) checkReplicas() {
	digests := map[string]string{}
	nodes := t.view().Nodes
	for _, n := range nodes {
		if t.broken == nil {
			t.ask(n.Name + "> DEBUG DIGEST")
			digests[n.Name] = t.reply
		}
	}
	for _, n := range nodes {
		if n.Role == lab.Replica && digests[n.Name] != digests[n.Master] {
			t.violate(ruleReplicas, "%s is in sync with %s, and holds other data (DEBUG DIGEST differs)", n.Name, n.Master)
		}
	}
}
