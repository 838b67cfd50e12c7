package sentinel

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/say"
)

// whyUnfit says why a replica must not be promoted, if anything is against it.
func (g *group) whyUnfit(replica *instance) say.Message {
	s, r := g.sentinel, &replica.report
	// Its link will have been down for as long as the master has, and that is no fault.
	mostDownMs, freshMs := 10*g.downAfterMs, 3*s.periods.info
	if g.master.sDown {
		mostDownMs, freshMs = mostDownMs+s.since(g.master.sDownMs), 5*s.periods.ping
	}
	switch {
	case replica.sDown:
		return say.New("%s is down", replica.name())
	case !replica.connected() || s.since(replica.healthyMs) > 5*s.periods.ping:
		return say.New("%s is not answering", replica.name())
	case r.priority == 0:
		return say.New("%s has replica-priority 0", replica.name())
	case s.since(r.takenMs) > freshMs:
		return say.New("%s has sent no INFO in the last %v", replica.name(), say.Span(freshMs))
	case r.linkDownMs > mostDownMs:
		return say.New("%s has been cut off from the master for %v, more than the %v allowed", replica.name(), say.Span(r.linkDownMs), say.Span(mostDownMs))
	}
	return say.Message{}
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
func (g *group) choose() (best *instance, why say.Message) {
	var fit []*instance
	var reasons []say.Message
	for _, replica := range g.replicas {
		if flaw := g.whyUnfit(replica); !flaw.IsZero() {
			reasons = append(reasons, flaw)
		} else {
			fit = append(fit, replica)
		}
	}
	if len(g.replicas) == 0 {
		return nil, say.New("it knows of no replica")
	} else if len(fit) == 0 {
		return nil, say.Join("%v; %v", reasons)
	}
	slices.SortStableFunc(fit, better)
	return fit[0], say.Join("%v; %v", append([]say.Message{whyFirst(fit)}, reasons...))
}

func whyFirst(ranked []*instance) say.Message {
	if len(ranked) == 1 {
		return say.New("it is the only fit replica")
	}
	switch first, second, rival := ranked[0].report, ranked[1].report, ranked[1].name(); {
	case first.priority != second.priority:
		return say.New("its replica-priority %d is lower than %s's %d", first.priority, rival, second.priority)
	case first.offset != second.offset:
		return say.New("its offset %d is ahead of %s's %d", first.offset, rival, second.offset)
	default:
		return say.New("it ties with %s on priority and on offset %d, and has the smaller run id", rival, first.offset)
	}
}
