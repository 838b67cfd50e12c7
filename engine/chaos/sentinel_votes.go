package chaos

import (
	"strings"

	"github.com/slotscope/slotscope/engine/lab"
)

// seat is a sentinel's part in one group, and term one epoch of a group.
type (
	seat struct {
		sentinel string
		group    int
	}
	term struct {
		group int
		epoch uint64
	}
)

// ballots remembers every attempt, vote and win, across restarts.
type ballots struct {
	// tries holds the attempts by event id, and trying each seat's latest.
	tries  map[int]lab.Event
	trying map[seat]lab.Event
	// votes holds whom each sentinel voted for, and latest each seat's last vote.
	votes   map[term]map[string]string
	latest  map[seat]lab.Event
	leaders map[term]string
	// quiet is set while no fault can keep a vote from its candidate.
	quiet bool
}

func newBallots() ballots {
	return ballots{
		tries: map[int]lab.Event{}, trying: map[seat]lab.Event{},
		votes: map[term]map[string]string{}, latest: map[seat]lab.Event{}, leaders: map[term]string{},
	}
}

func (l layout) votesNeeded() int { return max(l.quorum, len(l.sentinels)/2+1) }

func (t *sentinelTrial) checkBallot(e lab.Event) {
	b := &t.ballots
	switch {
	case e.Kind == "try-failover":
		b.tries[e.ID], b.trying[seat{e.Node, t.groupOf(e.Peer)}] = e, e
	case e.Kind == "vote" && len(e.Causes) > 0:
		t.checkVote(e, t.groupOf(b.tries[e.Causes[0]].Peer))
	case e.Kind == "elected-leader" && strings.Contains(e.Text, "without a vote"):
		t.summary.ManualFailovers++
	case e.Kind == "elected-leader":
		t.summary.Elections++
		t.checkLeader(e, t.groupOf(e.Peer))
	case e.Kind == "failover-aborted" && b.quiet && strings.Contains(e.Text, "and needs"):
		t.checkDefeat(e, t.groupOf(e.Peer))
	}
}

func (t *sentinelTrial) checkVote(e lab.Event, group int) {
	b, now := &t.ballots, term{group, e.Epoch}
	if b.votes[now] == nil {
		b.votes[now] = map[string]string{}
	}
	if earlier, voted := b.votes[now][e.Node]; voted {
		t.violate(ruleOneVote, "%s voted for %s and for %s in epoch %d of %s", e.Node, earlier, e.Peer, e.Epoch, groupName(group))
	}
	b.votes[now][e.Node], b.latest[seat{e.Node, group}] = e.Peer, e
	t.elections.floors[e.Node] = max(t.elections.floors[e.Node], e.Epoch)
}

func (t *sentinelTrial) checkLeader(e lab.Event, group int) {
	b, now := &t.ballots, term{group, e.Epoch}
	// A leader whose epoch rose while it stood cast its own vote in an earlier one,
	// and so may share this one with another. Redis allows that (docs/chaos.md).
	if b.trying[seat{e.Node, group}].Epoch == e.Epoch {
		if earlier, led := b.leaders[now]; led {
			t.violate(ruleOneLeader, "%s and %s were both elected in epoch %d of %s", earlier, e.Node, e.Epoch, groupName(group))
		}
		b.leaders[now] = e.Node
	}
	votes := 1
	for voter, candidate := range b.votes[now] {
		if candidate == e.Node && voter != e.Node {
			votes++
		}
	}
	if votes < t.votesNeeded() {
		t.violate(ruleMajority, "%s leads %s in epoch %d with %d of the %d votes that it needs", e.Node, groupName(group), e.Epoch, votes, t.votesNeeded())
	}
}

// checkDefeat allows an election to be lost only because the votes were split.
func (t *sentinelTrial) checkDefeat(e lab.Event, group int) {
	// A vote that is younger than this may still be on its way.
	const travelMs = 1500
	votes, tried := 0, t.ballots.trying[seat{e.Node, group}]
	for _, s := range t.sentinels {
		if vote := t.ballots.latest[seat{s, group}]; vote.Peer == e.Node && vote.ID > tried.ID && vote.TimeMs < e.TimeMs-travelMs {
			votes++
		}
	}
	if votes >= t.votesNeeded() {
		t.violate(ruleReplaced, "%s gave up replacing %s, though %d of the %d sentinels had voted for it", e.Node, e.Peer, votes, len(t.sentinels))
	}
}
