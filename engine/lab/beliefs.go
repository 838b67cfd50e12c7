package lab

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

var nodeID = regexp.MustCompile(`\b[0-9a-f]{40}\b`)

// opinion is one line of a node's CLUSTER NODES. Nil is no line.
type opinion struct {
	roster.Entry
	bySentinel bool
}

func (o *opinion) belief() Belief {
	switch {
	case o == nil:
		return BeliefUnknown
	case o.bySentinel && o.Flags.Has(roster.Fail):
		return BeliefODown
	case o.bySentinel && o.Flags.Has(roster.PFail):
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

// beliefsOf matches a node's CLUSTER NODES to the lab's nodes.
func (r *run) beliefsOf(m *member) map[*member]*opinion {
	entries := m.beliefs()
	opinions := make(map[*member]*opinion, len(entries))
	for _, e := range entries {
		// A node that was reset can have two lines, and its present id is the one that counts.
		if subject := r.members.find(e.ID, e.Addr); subject != nil && (opinions[subject] == nil || e.ID == subject.entry().ID) {
			opinions[subject] = &opinion{e, m.isSentinel()}
		}
	}
	return opinions
}

// mistaken reports whether a belief about a node's health is false.
func (r *run) mistaken(observer, subject *member, belief Belief) bool {
	if belief == BeliefOK {
		return !subject.running() && observer != subject
	}
	return belief != BeliefUnknown && belief != BeliefHandshake && subject.running()
}

// Beliefs is who thinks what about whom.
type Beliefs struct {
	Nodes []string `json:"nodes"`
	// Rows[i][j] is what Nodes[i] thinks of Nodes[j]. The row is empty for a
	// killed node, and for a data node outside cluster mode, which judges nobody.
	Rows [][]Belief `json:"rows"`
	// Wrong lists the cells, as row and column, that are not the truth.
	Wrong [][2]int `json:"wrong"`
}

// maxMatrix is the most nodes for which every belief is gathered.
const maxMatrix = 200

// Beliefs returns the matrix for the first 200 nodes.
func (l *Lab) Beliefs() Beliefs {
	defer l.lock()()
	r := l.run
	nodes := r.members.where(func(m *member) bool { return !m.removed })
	nodes = nodes[:min(len(nodes), maxMatrix)]
	matrix := Beliefs{Nodes: namesOf(nodes), Rows: make([][]Belief, len(nodes)), Wrong: [][2]int{}}
	for i, observer := range nodes {
		matrix.Rows[i] = []Belief{}
		opinions := r.beliefsOf(observer)
		if len(opinions) == 0 {
			continue
		}
		for j, subject := range nodes {
			belief := opinions[subject].belief()
			if matrix.Rows[i] = append(matrix.Rows[i], belief); r.mistaken(observer, subject, belief) {
				matrix.Wrong = append(matrix.Wrong, [2]int{i, j})
			}
		}
	}
	return matrix
}

// verdictCache saves asking every node about every other for each frame.
type verdictCache struct {
	worst   map[*member]Belief
	eventID int
	at      time.Duration
}

// worstBeliefs holds the nodes that someone suspects or has failed.
func (r *run) worstBeliefs() map[*member]Belief {
	// A suspicion can end without an event, so the cache also ages.
	const lifetime = 100 * time.Millisecond
	c := &r.verdicts
	if c.worst != nil && c.eventID == r.log.lastID && (r.now()-c.at < lifetime || len(c.worst) == 0 && r.backend.mode == Simulated) {
		return c.worst
	}
	*c = verdictCache{map[*member]Belief{}, r.log.lastID, r.now()}
	running := r.members.running()
	for _, observer := range running[:min(len(running), maxMatrix)] {
		beliefs := observer.beliefs()
		var doubted []roster.Entry
		for _, e := range beliefs {
			if e.Flags.Has(roster.PFail | roster.Fail) {
				doubted = append(doubted, e)
			}
		}
		// One that is cut off suspects everyone, which says nothing about them.
		cutOff := 2*len(doubted) > len(beliefs)
		for _, e := range doubted {
			if subject := r.members.find(e.ID, e.Addr); subject != nil && (!cutOff || !subject.running()) && c.worst[subject] != BeliefFail && c.worst[subject] != BeliefODown {
				c.worst[subject] = (&opinion{e, observer.isSentinel()}).belief()
			}
		}
	}
	return c.worst
}
