package sentinel

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/order"
)

// whyUnfit says why a replica must not be promoted, or returns "".
func (g *group) whyUnfit(replica *instance) string {
	s, r := g.sentinel, &replica.report
	// Its link will have been down for as long as the master has, and that is no fault.
	mostDownMs, freshMs := 10*g.downAfterMs, 3*s.periods.info
	if g.master.sDown {
		mostDownMs, freshMs = mostDownMs+s.since(g.master.sDownMs), 5*s.periods.ping
	}
	switch {
	case replica.sDown:
		return "is down"
	case !replica.connected() || s.since(replica.healthyMs) > 5*s.periods.ping:
		return "is not answering"
	case r.priority == 0:
		return "has replica-priority 0"
	case s.since(r.takenMs) > freshMs:
		return fmt.Sprintf("has sent no INFO in the last %v", event.Span(freshMs))
	case r.linkDownMs > mostDownMs:
		return fmt.Sprintf("has been cut off from the master for %v, more than the %v allowed", event.Span(r.linkDownMs), event.Span(mostDownMs))
	}
	return ""
}

// better orders replicas by the operator's wish, then by who has more of the
// stream, and then by run id, only so that the choice is the same everywhere.
func better(a, b *instance) int {
	return cmp.Or(
		cmp.Compare(a.report.priority, b.report.priority),
		cmp.Compare(b.report.offset, a.report.offset),
		strings.Compare(a.runID, b.runID),
	)
}

// choose returns the replica to promote, or nil, and says why.
func (g *group) choose() (best *instance, why string) {
	var fit []*instance
	var reasons []string
	for _, replica := range g.replicas {
		if flaw := g.whyUnfit(replica); flaw != "" {
			reasons = append(reasons, replica.name()+" "+flaw)
		} else {
			fit = append(fit, replica)
		}
	}
	if len(fit) == 0 {
		return nil, cmp.Or(strings.Join(reasons, "; "), "it knows of no replica")
	}
	order.By(fit, better)
	return fit[0], strings.Join(append([]string{whyFirst(fit)}, reasons...), "; ")
}

func whyFirst(ranked []*instance) string {
	if len(ranked) == 1 {
		return "it is the only fit replica"
	}
	switch first, second, rival := ranked[0].report, ranked[1].report, ranked[1].name(); {
	case first.priority != second.priority:
		return fmt.Sprintf("its replica-priority %d is lower than %s's %d", first.priority, rival, second.priority)
	case first.offset != second.offset:
		return fmt.Sprintf("its offset %d is ahead of %s's %d", first.offset, rival, second.offset)
	default:
		return fmt.Sprintf("it ties with %s on priority and on offset %d, and has the smaller run id", rival, first.offset)
	}
}
