package chaos

import "github.com/slotscope/slotscope/engine/lab"

type ballot struct {
	node  string
	epoch uint64
}

// elections remembers every vote and win, across restarts.
type elections struct {
	votes   map[ballot]string
	winners map[uint64]string
	// floors holds the highest epoch that each node has been seen to use.
	floors map[string]uint64
	// manual holds the replicas whose master has paused for them.
	manual map[string]bool
}

func newElections() elections {
	return elections{map[ballot]string{}, map[uint64]string{}, map[string]uint64{}, map[string]bool{}}
}

func (t *trial) checkElection(e lab.Event) {
	el := &t.elections
	switch e.Kind {
	case "vote":
		if earlier, voted := el.votes[ballot{e.Node, e.Epoch}]; voted {
			t.violate(ruleOneVote, "%s voted for %s and for %s in epoch %d", e.Node, earlier, e.Peer, e.Epoch)
		}
		el.votes[ballot{e.Node, e.Epoch}] = e.Peer
		el.floors[e.Node] = max(el.floors[e.Node], e.Epoch)
	case "manual-failover":
		el.manual[e.Node] = true
	case "manual-timeout", "election-planned", "restarted":
		el.manual[e.Node] = false
	case "promoted":
		if earlier, won := el.winners[e.Epoch]; won && earlier != e.Node {
			t.violate(ruleOneWinner, "%s and %s both won epoch %d", earlier, e.Node, e.Epoch)
		} else if won {
			// Redis 7.0 counts a winner's old votes again (docs/chaos.md). It is soon
			// told of the newer epoch, and what it took meanwhile is lost.
			t.writes.troubled, t.writes.replaced[e.Node] = true, true
		}
		el.winners[e.Epoch] = e.Node
		if el.manual[e.Node] {
			t.summary.ManualFailovers++
		} else {
			t.summary.Elections++
		}
		t.writes.promoted(e, el.manual[e.Node])
		el.manual[e.Node], el.manual[e.Peer] = false, false
	}
}

func (t *trial) checkEpochs(nodes []lab.Node) {
	for _, n := range nodes {
		if floor := t.elections.floors[n.Name]; n.CurrentEpoch < floor {
			t.violate(ruleEpoch, "%s was in epoch %d, and is now in epoch %d", n.Name, floor, n.CurrentEpoch)
		}
		t.elections.floors[n.Name] = n.CurrentEpoch
	}
}
