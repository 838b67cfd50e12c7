package stage

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

const (
	forever = time.Duration(math.MaxInt64)
	// beatLife is how long most moments outrank a lasting state of affairs.
	beatLife = 600 * time.Millisecond
	// lossLife is how long lost writes stay on their node. The header keeps the count.
	lossLife = 15 * time.Second
)

type ballot struct {
	candidate string
	epoch     uint64
	at        host.Time
}

// victory is an election that has been won.
type victory struct {
	node  string
	tally scene.Tally
	at    host.Time
}

type lostWrites struct {
	count int
	keys  []string
	at    host.Time
}

// Happened hears each event. A notable one is told in its own words unless
// there is a headline for it, which then has those words as its detail.
func (s *Stage) Happened(kind *event.Kind, e *record.Event) {
	s.remember(kind, e)
	c := caption{text: s.headline(kind, e), detail: e.Says, tone: scene.Tone(e.Tone), event: e.ID}
	nodes := []string{e.Node, e.Peer}
	switch {
	case kind == event.Vote && e.Node != e.Peer:
		s.tell(beat{kind.Name, 0, beatLife, nodes, func() caption { return s.ballotCaption(e.Peer, c) }}, 0)
	case kind == event.Promoted:
		s.tell(beat{kind.Name, 0, beatLife, nodes, func() caption { return s.promotionCaption(c) }}, s.dwell(kind))
	case kind == event.LostWrite:
		s.tell(beat{kind.Name, 0, lossLife, nodes, func() caption { return s.lossCaption(e.Node, e.Peer, e.ID) }}, 2*readTime)
	case kind == event.Killed, kind == event.Frozen:
		if s.beat.kind == kind.Name && s.beat.at == s.now() {
			nodes = slices.Concat(s.beat.nodes, nodes[:1])
		} else {
			nodes = nodes[:1]
		}
		s.tellOf(kind.Name, glanceTime, s.stopCaption(kind, nodes, c), nodes...)
	case kind == event.Started && s.beat.kind == "" && e.Node == "":
	case (kind == event.ODown || kind == event.Fail) && !s.fresh("verdict on "+e.Peer, 1):
	case kind == event.FailoverTried && s.beat.kind == event.ODown.Name && s.beat.at == s.now():
		// A sentinel stands in the very instant that it counts a quorum.
		c.text = say.New("A quorum agrees that %s is down, and %s asks to lead the failover.", e.Peer, e.Node)
		s.tellOf(kind.Name, readTime, c, nodes...)
	case c.text.IsZero() && !e.Notable:
	case kind == event.ElectionPlanned && !s.whyDown().IsZero():
		// The wait is the moment to say why healthy nodes refuse their own keys.
		c.detail = s.whyDown()
		s.tellOf(kind.Name, s.dwell(kind)*3/2, c, nodes...)
	default:
		if c.text.IsZero() {
			c.text, c.detail = sentence{c.detail}.message(), say.Message{}
		}
		s.tellOf(kind.Name, s.dwell(kind), c, nodes...)
	}
}

func (s *Stage) tellOf(kind string, dwell time.Duration, c caption, nodes ...string) {
	s.tell(beat{kind: kind, life: beatLife, nodes: nodes, caption: func() caption { return c }}, dwell)
}

// dwell is short where a flight follows, which takes its own time.
func (s *Stage) dwell(kind *event.Kind) time.Duration {
	switch {
	case !s.fresh(kind.Name, 2):
		return 0
	case kind == event.Fail, kind == event.Election, kind == event.FailoverTried, kind == event.Procedure, kind == event.Partitioned, kind == event.Healed:
		return glanceTime
	}
	return readTime
}

// remember keeps what later scenes need of an event.
func (s *Stage) remember(kind *event.Kind, e *record.Event) {
	switch kind {
	case event.Statement:
		if s.statement = strings.ToLower(e.Says.String()); strings.HasPrefix(s.statement, "fill ") {
			// It has no event of its own, and its keys are the next thing to look at.
			s.request, s.beat = nil, beat{}
		}
	case event.Answer:
		if strings.HasPrefix(s.statement, "where ") && s.fleet.Shape == fleet.ClusterShape {
			s.located(s.fleet.Requests.Asked)
		}
	case event.Killed, event.Frozen, event.Partitioned, event.Procedure, event.Progress, event.Restarted, event.Healed:
		s.beginStory(kind)
	case event.PFail, event.SDown:
		if !s.inMinority(e.Node) {
			s.suspicions[e.Peer] = append(s.suspicions[e.Peer], e.Node)
		}
	case event.Fail, event.FailHeard, event.Cleared, event.SDownCleared:
		delete(s.suspicions, e.Peer)
	case event.ClusterDown:
		if s.counts(e.Node) && !s.inMinority(e.Node) {
			s.refusal.node, s.refusal.says = e.Node, e.Says
		}
	case event.Vote:
		s.votes[e.Node] = ballot{e.Peer, e.Epoch, s.now()}
		if m := s.fleet.Members.Named(e.Node); m != nil && m.IsSentinel() && e.Node != e.Peer {
			s.expected[[2]string{e.Node, e.Peer}] = s.voteFlight()
		}
	case event.Election, event.FailoverTried:
		s.counting = false
	case event.Promoted, event.LeaderElected:
		s.rememberVictory(e)
	case event.LostWrite:
		lost := s.lost[e.Node]
		s.lost[e.Node] = lostWrites{lost.count + 1, toFront(lost.keys, e.Key, mostKeys-1), s.now()}
	}
}

// beginStory clears the stage for what the learner has just done.
func (s *Stage) beginStory(kind *event.Kind) {
	if q := s.request; q != nil && q.typed && q.Done && kind != event.Progress {
		s.request = nil
	}
	if kind == event.Killed || kind == event.Frozen || kind == event.Partitioned {
		clear(s.told)
		clear(s.lost)
	}
}

// rememberVictory reads the tally just before the winner forgets it.
func (s *Stage) rememberVictory(e *record.Event) {
	if m := s.fleet.Members.Named(e.Node); m != nil {
		for _, note := range m.Notes() {
			if count := note.Votes; count != nil && len(count.Have) >= count.Need {
				s.won = victory{e.Node, scene.Tally{Have: count.Have, Need: count.Need}, s.now()}
			}
		}
	}
}

// whyDown is a master's own reason for CLUSTERDOWN, while it still answers so.
func (s *Stage) whyDown() say.Message {
	if m := s.fleet.Members.Named(s.refusal.node); m != nil && m.Running() && m.ClusterState() != "ok" {
		return s.refusal.says
	}
	return say.Message{}
}

// lostOn is a node's lost writes, while they are news.
func (s *Stage) lostOn(name string) lostWrites {
	if lost := s.lost[name]; s.since(lost.at) <= lossLife {
		return lost
	}
	return lostWrites{}
}

// counts reports whether a node's suspicions count towards a verdict.
func (s *Stage) counts(name string) bool {
	m := s.fleet.Members.Named(name)
	return m != nil && m.Role() != fleet.Replica
}

// inMinority reports whether a node is on a side of a partition with under half of the nodes.
func (s *Stage) inMinority(name string) bool {
	for _, side := range s.fleet.Network.Sides() {
		if slices.Contains(side, name) {
			nodes := slices.DeleteFunc(slices.Clone(side), func(name string) bool { return s.fleet.Members.Named(name) == nil })
			return 2*len(nodes) < len(s.fleet.Members.All())
		}
	}
	return false
}
