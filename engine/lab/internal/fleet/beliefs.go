package fleet

import (
	"regexp"
	"time"

	"github.com/slotscope/slotscope/engine/internal/roster"
)

// Belief is what one node thinks of another.
type Belief string

// The beliefs.
const (
	BeliefOK        Belief = "ok"
	BeliefPFail     Belief = "pfail"
	BeliefFail      Belief = "fail"
	BeliefUnknown   Belief = "unknown"
	BeliefHandshake Belief = "handshake"
	// A sentinel says subjectively and objectively down for PFAIL and FAIL.
	BeliefSDown Belief = "sdown"
	BeliefODown Belief = "odown"
)

// NodeID matches a node's id in a text.
var NodeID = regexp.MustCompile(`\b[0-9a-f]{40}\b`)

// Opinion is one line of a node's CLUSTER NODES. Nil is no line.
type Opinion struct {
	roster.Entry
	BySentinel bool
}

// Belief sums the line up in a word.
func (o *Opinion) Belief() Belief {
	switch {
	case o == nil:
		return BeliefUnknown
	case o.BySentinel && o.Flags.Has(roster.Fail):
		return BeliefODown
	case o.BySentinel && o.Flags.Has(roster.PFail):
		return BeliefSDown
	case o.Flags.Has(roster.Fail):
		return BeliefFail
	case o.Flags.Has(roster.PFail):
		return BeliefPFail
	case o.Flags.Has(roster.Handshake):
		return BeliefHandshake
	}
	return BeliefOK
}

// BeliefsOf matches a node's CLUSTER NODES to the lab's nodes.
func (ms *Members) BeliefsOf(m *Member) map[*Member]*Opinion {
	entries := m.Beliefs()
	opinions := make(map[*Member]*Opinion, len(entries))
	for _, e := range entries {
		// A node that was reset can have two lines, and its present id is the one that counts.
		if subject := ms.Find(e.ID, e.Addr); subject != nil && (opinions[subject] == nil || e.ID == subject.Entry().ID) {
			opinions[subject] = &Opinion{e, m.IsSentinel()}
		}
	}
	return opinions
}

// MaxMatrix is the most nodes for which every belief is gathered.
const MaxMatrix = 200

// verdictCache saves asking every node about every other for each frame.
type verdictCache struct {
	worst   map[*Member]Belief
	eventID int
	at      time.Duration
}

// WorstBeliefs holds the nodes that someone suspects or has failed.
func (f *Fleet) WorstBeliefs() map[*Member]Belief {
	// A suspicion can end without an event, so the cache also ages.
	const lifetime = 100 * time.Millisecond
	c := &f.verdicts
	if c.worst != nil && c.eventID == f.Log.LastID() && (f.Now()-c.at < lifetime || len(c.worst) == 0 && f.backend.mode == Simulated) {
		return c.worst
	}
	*c = verdictCache{map[*Member]Belief{}, f.Log.LastID(), f.Now()}
	running := f.Members.Running()
	for _, observer := range running[:min(len(running), MaxMatrix)] {
		beliefs := observer.Beliefs()
		var doubted []roster.Entry
		for _, e := range beliefs {
			if e.Flags.Has(roster.PFail | roster.Fail) {
				doubted = append(doubted, e)
			}
		}
		// One that is cut off suspects everyone, which says nothing about them.
		cutOff := 2*len(doubted) > len(beliefs)
		for _, e := range doubted {
			if subject := f.Members.Find(e.ID, e.Addr); subject != nil && (!cutOff || !subject.Running()) && c.worst[subject] != BeliefFail && c.worst[subject] != BeliefODown {
				c.worst[subject] = (&Opinion{e, observer.IsSentinel()}).Belief()
			}
		}
	}
	return c.worst
}
