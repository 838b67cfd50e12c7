package chaos

import (
	"context"
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

// The rules, by the names that a Violation gives them.
const (
	ruleOneVote   = "one-vote-per-epoch"
	ruleOneWinner = "one-winner-per-epoch"
	ruleEpoch     = "epoch-never-falls"
	ruleWritten   = "only-written-values"
	ruleLoss      = "no-loss-without-cause"
	ruleOwners    = "one-agreed-owner"
	ruleReplicas  = "replicas-equal-masters"
)

// trial is one run under the checkers.
type trial struct {
	ctx   context.Context
	seed  uint64
	setup []string
	lab   *lab.Lab
	// lines are the statements that have been carried out.
	lines []string
	// broken is the first violation. The run goes no further.
	broken  *Violation
	summary Summary
	// asked is the last question at the console, and reply its answer.
	asked, reply string

	elections elections
	writes    writes
	traced    traced
	// untraced is the first thing whose causes lead nowhere.
	untraced string
}

func newTrial(ctx context.Context, seed uint64, setup []string) *trial {
	t := &trial{ctx: ctx, seed: seed, setup: setup, summary: Summary{Seeds: 1}, elections: newElections(), writes: newWrites(), traced: traced{}}
	t.writes.watchResting()
	empty, _ := lab.Parse(nil)
	t.lab = lab.Open(empty, lab.Options{Seed: &seed, OnEvent: t.hear, OnRequest: t.hearRequest})
	for _, line := range setup {
		if err := t.exec(line); err != nil {
			t.violate(ruleOwners, "a cluster does not form: %v", err)
		}
	}
	return t
}

func (t *trial) violate(rule, format string, args ...any) {
	if t.broken == nil && t.ctx.Err() == nil {
		t.broken = &Violation{Seed: t.seed, Rule: rule, Text: fmt.Sprintf(format, args...)}
	}
}

func (t *trial) hear(e lab.Event) {
	switch e.Kind {
	case "reply":
		t.reply = e.Text
	case "killed", "frozen", "partitioned", "delayed":
		t.summary.Faults++
	case "apply-failed":
		// The full sync that follows would hide that the stream was not the replica's own.
		t.violate(ruleReplicas, "%s", e.Text)
	case "procedure":
		if strings.HasPrefix(e.Text, "reshard done") {
			t.summary.Reshards++
		}
	}
	t.checkElection(e)
	t.checkCauses(e)
	t.writes.hear(e)
}

// exec carries out a statement. One that fails is written down as the time
// that it took, so that the lines always replay.
func (t *trial) exec(line string) error {
	scenario, err := lab.Parse([]byte(line))
	if err != nil {
		panic(err)
	}
	beganMs := t.lab.Clock().NowMs
	err = t.lab.Exec(t.ctx, scenario)
	switch nowMs := t.lab.Clock().NowMs; {
	case err == nil:
		t.lines = append(t.lines, line)
	case nowMs > beganMs && strings.HasPrefix(line, "wait"):
		t.lines = append(t.lines, fmt.Sprintf("wait %.3fms", nowMs-beganMs))
	case nowMs > beganMs:
		t.lines = append(t.lines, "start "+line, fmt.Sprintf("wait %.3fms", nowMs-beganMs))
	}
	return err
}

// do carries out a step of the plan, and reports whether it applied. A node
// that is already dead cannot be killed, for one.
func (t *trial) do(step string) bool {
	if t.broken != nil {
		return false
	}
	before := len(t.lines)
	_ = t.exec(step)
	t.view()
	return len(t.lines) > before
}

// view looks at the cluster, and checks what every look must show.
func (t *trial) view() lab.View {
	v := t.lab.View("")
	t.checkEpochs(v.Nodes)
	t.writes.see(v)
	return v
}
