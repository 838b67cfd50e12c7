package sentinel

import (
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// Status is what the sentinel believes.
func (s *Sentinel) Status() *status.Sentinel {
	believed := &status.Sentinel{ID: s.id, CurrentEpoch: s.currentEpoch, Tilt: s.tilted()}
	for _, g := range s.groups {
		believed.Groups = append(believed.Groups, status.Group{
			Name: g.name, Quorum: int(g.quorum), Announced: g.announced().Addr, ConfigEpoch: g.configEpoch, VoteEpoch: g.vote.epoch,
			ODown: g.oDownMs != 0, Failover: g.failover.step.String(),
			Master: g.master.watched(), Replicas: watched(g.replicas), Sentinels: watched(g.peers),
		})
	}
	return believed
}

func (in *instance) watched() status.Watched {
	return status.Watched{Addr: in.addr.Addr, SDown: in.sDown, Connected: in.connected(), PingSent: in.waitingMs, PongReceived: in.healthyMs}
}

func watched(instances []*instance) (all []status.Watched) {
	for _, in := range instances {
		all = append(all, in.watched())
	}
	return all
}

// Notes explain what the sentinel is doing, and what it waits for.
func (s *Sentinel) Notes() []status.Note {
	if s.tilted() {
		return []status.Note{{
			Says:  say.New("%s distrusts its timers after a gap between its ticks, and only watches (TILT)", s.events.Self),
			Label: say.New("tilt##timer"), Since: s.tiltMs, Until: s.tiltMs + s.periods.tilt, Because: []event.Ref{s.events.Own(event.Tilt, "")},
		}}
	}
	var notes []status.Note
	for _, g := range s.groups {
		notes = append(notes, g.note())
		for _, in := range g.all() {
			if note := in.note(); !note.Says.IsZero() {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

func (g *group) note() status.Note {
	s, f, self, master := g.sentinel, &g.failover, g.sentinel.events.Self, g.master.name()
	note := status.Note{Peer: master, Because: []event.Ref{s.events.Own(event.FailoverTried, master)}}
	switch {
	case f.step == stepElect:
		note.Says = say.New("%s stands for leader in epoch %d: it has %s, and needs %s",
			self, s.currentEpoch, say.Count(len(g.voters()), "vote"), g.votesRule())
		note.Label, note.Since, note.Until = say.New("election##timer"), f.stepMs, g.electionEndsMs()
		note.Votes = &status.Count{Have: g.voters(), Need: g.votesNeeded()}
		note.Because = append(g.missingVotes(), note.Because...)
	case f.step == stepSelect:
		note.Says = say.New("%s leads the failover of %s, and is about to pick a replica", self, master)
	case f.step >= stepRepoint:
		note.Says = say.New("%s announces %s as the master, and waits for %s to follow it", self, f.promoted.name(), say.List(g.unmoved()))
	case f.step != stepNone:
		note.Says = say.New("%s is promoting %s, and waits for its INFO to say that it is a master", self, f.promoted.name())
	case g.oDownMs != 0:
		note.Says = say.New("%s does not try to replace %s yet: %s", self, master, g.holdRule())
		note.Label, note.Since, note.Until = say.New("next try##timer"), min(g.hold.fromMs, s.nowMs()), g.heldUntilMs()
		note.Because = []event.Ref{s.events.Own(event.FailoverAborted, master), g.hold.cause}
	case g.master.sDown:
		note.Says = say.New("%s cannot declare %s down: only %s thinks so, and the quorum is %d", self, master, say.List(g.accusers()), g.quorum)
		note.Suspicions = &status.Count{Have: g.accusers(), Need: int(g.quorum)}
		note.Because = []event.Ref{s.events.Own(event.SDown, master)}
	default:
		note.Says = say.New("%s takes %s for the master (config epoch %d); it reaches %d of %s, and a failover needs %d",
			self, master, g.configEpoch, g.usable(), say.Count(len(g.peers)+1, "sentinel"), g.votesNeeded())
		note.Because = []event.Ref{s.events.Own(event.MasterSwitched, master)}
	}
	return note
}

// note says nothing for an instance that is as it should be.
func (in *instance) note() status.Note {
	// An answer that is not yet this late is just on its way.
	const usualMs = 100
	g, s, name := in.group, in.group.sentinel, in.name()
	note, silentMs := status.Note{Peer: name}, in.silentSinceMs()
	if why := in.whyDown(); in.sDown && !why.IsZero() {
		note.Says = say.New("%s thinks %s is down: %s", s.events.Self, name, why)
		note.Because = []event.Ref{s.events.Own(event.SDown, name)}
	} else if silentMs != 0 && s.since(silentMs) > usualMs && in.role == asMaster {
		note.Says = say.New("%s waits for %s to answer, and will think it down after %v (down-after-milliseconds)",
			s.events.Self, name, say.Span(g.downAfterMs))
		note.Label, note.Since, note.Until, note.Because = say.New("timeout##timer"), silentMs, silentMs+g.downAfterMs, in.causesOfSilence()
	} else if dueMs, wrong := g.correctionDueMs(in); in.role == asReplica && wrong {
		note.Says = say.New("%s sees that %s does not follow %s, and waits in case a hello explains why before it steps in",
			s.events.Self, name, g.master.name())
		note.Label, note.Since, note.Until = say.New("correction##timer"), max(in.report.roleMs, in.report.masterMs), dueMs
	}
	return note
}
