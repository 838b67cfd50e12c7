package chaos

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/slotscope/slotscope/engine/lab"
)

const ruleTraced = "traced-to-a-fault"

// disturbing matches the statements that are no faults, and may still change a master or hold a client up.
var disturbing = regexp.MustCompile(`^(start )?(failover|reshard|fix)\b|> (CLUSTER (SETSLOT|FAILOVER)|SENTINEL FAILOVER|REPLICAOF)`)

// traced holds the events from which a chain of causes leads to something that the run did on purpose.
type traced map[int]bool

func (tr traced) reaches(causes []int) bool {
	return slices.ContainsFunc(causes, func(id int) bool { return tr[id] })
}

// checkCauses needs no search, since causes come before their effects.
func (t *trial) checkCauses(e lab.Event) {
	switch e.Kind {
	case "killed", "restarted", "frozen", "partitioned", "delayed":
		t.traced[e.ID] = true
	case "statement":
		if disturbing.MatchString(e.Text) {
			t.traced[e.ID] = true
		}
	default:
		if t.traced.reaches(e.Causes) {
			t.traced[e.ID] = true
		} else if e.Kind == "promoted" || e.Kind == "lost-write" {
			t.noteUntraced("event %d, %s", e.ID, e.Text)
		}
	}
}

func (t *trial) checkRefusal(q lab.Request) {
	if q.Failed && !t.traced.reaches(q.Causes) {
		t.noteUntraced("%s's %s at %.3fs: %s", q.Client, q.Command, q.EndedMs/1000, q.Reply)
	}
}

func (t *trial) noteUntraced(format string, args ...any) {
	if t.untraced == "" {
		t.untraced = fmt.Sprintf(format, args...)
	}
}

// checkTraced comes last: a write that a bug has lost has no cause either, and another rule says more about it.
func (t *trial) checkTraced() {
	if t.untraced != "" {
		t.violate(ruleTraced, "no chain of causes leads to a fault from %s", t.untraced)
	}
}
