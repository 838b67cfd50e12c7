package stage

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// headline is a short sentence for an event that is a step in a story, or nothing.
func (s *Stage) headline(kind *event.Kind, e *record.Event) (none say.Message) {
	switch kind {
	case event.Partitioned:
		if strings.HasPrefix(s.statement, "partition") {
			return say.New("The network is cut.")
		}
	case event.Started:
		if e.Node != "" && s.fleet.Shape == fleet.ClusterShape {
			return say.New("%s is a new node, with no slots yet.", e.Node)
		}
	case event.Restarted:
		return say.New("%s starts again.", e.Node)
	case event.PFail, event.SDown:
		if s.counts(e.Node) && !s.inMinority(e.Node) && s.fresh("suspicion of "+e.Peer, 1) {
			return say.New("%s has waited long enough, and suspects %s.", e.Node, e.Peer)
		}
	case event.Fail:
		return say.New("A majority agrees: %s is FAIL.", e.Peer)
	case event.ODown:
		return say.New("A quorum agrees: %s is down.", e.Peer)
	case event.ClusterDown:
		if s.inMinority(e.Node) && s.counts(e.Node) && s.fresh("minority", 1) {
			return say.New("%s hears no majority, and stops serving.", e.Node)
		}
	case event.ElectionPlanned:
		if s.fresh("plan for "+e.Peer, 1) {
			return say.New("%s waits a moment before it stands for election.", e.Node)
		}
	case event.ElectionRefused:
		return say.New("%s will not stand for election.", e.Node)
	case event.Election:
		return say.New("%s asks the masters for their votes.", e.Node)
	case event.FailoverTried:
		return say.New("%s asks to lead the failover.", e.Node)
	case event.ElectionLost:
		return say.New("%s has too few votes.", e.Node)
	case event.LeaderElected:
		return say.New("%s leads the failover.", e.Node)
	case event.ReplicaSelected:
		return say.New("%s picks %s to be the new master.", e.Node, e.Peer)
	case event.Promoted:
		return say.New("%s is the master now.", e.Node)
	case event.Demoted:
		return say.New("%s has been replaced, and becomes a replica of %s.", e.Node, e.Peer)
	case event.FullSync:
		// A new replica has no data to replace.
		if m := s.fleet.Members.Named(e.Peer); m != nil && m.KeyCount() > 0 && s.fresh("sync", 1) {
			return say.New("%s replaces its data with a copy of %s's.", e.Node, e.Peer)
		}
	case event.MemoryFull:
		return say.New("%s is full, and answers writes with OOM.", e.Node)
	case event.Evicting:
		return say.New("%s evicts keys to make room.", e.Node)
	case event.ManualFailover:
		return sentence{e.Says}.message()
	}
	return handoverHeadline(kind, e)
}

// promotionCaption says why the others still refuse, in the instant of the promotion.
func (s *Stage) promotionCaption(c caption) caption {
	if !s.whyDown().IsZero() {
		c.detail = say.New("%v. The other nodes have yet to hear of it.", c.detail)
	}
	return c
}

func (s *Stage) stopCaption(kind *event.Kind, nodes []string, c caption) caption {
	switch c.text = say.New("%v: killed.", say.List(nodes)); {
	case kind == event.Frozen:
		c.text = say.New("%v: frozen.", say.List(nodes))
	case len(nodes) == 1:
		c.text = say.New("%s has been killed.", nodes[0])
	}
	if s.fleet.Shape != fleet.ReplicationShape {
		c.detail = say.New("Nobody is told. The others can only notice the silence.")
	}
	return c
}

// ballotCaption follows the votes on their way to a candidate. Many arrive
// within a moment, so only the detail counts them.
func (s *Stage) ballotCaption(candidate string, c caption) caption {
	var arrived, coming []string
	for _, f := range s.flights {
		switch {
		case f.kind != scene.Vote || f.to != candidate:
		case f.arrived(s.now()):
			arrived = append(arrived, f.from)
		default:
			coming = append(coming, f.from)
		}
	}
	switch {
	case len(arrived)+len(coming) == 0:
		c.text, c.detail = sentence{c.detail}.message(), say.Message{}
	case len(arrived) == 0:
		c.text, c.detail = say.New("Votes are on their way to %s.", candidate), say.New("Each voter has one vote in an epoch, so there can be only one winner.")
	case len(coming) == 0:
		c.text, c.detail = say.New("%s counts its votes.", candidate), say.New("Arrived: %v.", say.List(arrived))
	default:
		c.text, c.detail = say.New("%s counts its votes.", candidate), say.New("Arrived: %v. On the way: %v.", say.List(arrived), say.List(coming))
	}
	return c
}

func (s *Stage) lossCaption(node, server string, id int) caption {
	c := caption{text: say.New("Lost: %v that %s had answered with OK.", say.Count(s.lost[node].count, "write"), node), tone: scene.Bad, event: id}
	if c.detail = say.New("%s serves those keys now, and never got the writes.", server); server == node {
		c.detail = say.New("%s came back without them.", node)
	}
	return c
}
