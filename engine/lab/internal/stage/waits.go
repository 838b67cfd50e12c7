package stage

import (
	"slices"

	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// waits is what the nodes say that they are counting, by the name on the card that shows it.
type waits struct {
	timers map[string]*scene.Timer
	// votes is on a candidate, and suspicions on a suspect.
	votes, suspicions map[string]*status.Count
	// suspects holds whom each node suspects.
	suspects map[string][]string
}

// notesIfSuspecting returns the receiver's notes, if it and the sender suspect the same node.
func (s *Stage) notesIfSuspecting(sender, receiver *fleet.Member) []status.Note {
	for _, suspecting := range s.suspicions {
		if slices.Contains(suspecting, sender.Name) && slices.Contains(suspecting, receiver.Name) {
			return receiver.Notes()
		}
	}
	return nil
}

// observers are the nodes worth asking. In a large cluster a few stand for all.
func (p *picture) observers() (observers []*fleet.Member) {
	const most = 8
	if p.viewer != nil {
		return []*fleet.Member{p.viewer}
	}
	judges, heirs := 0, 0
	for _, m := range p.nodes {
		switch master := p.fleet.Members.MasterOf(m); {
		case !m.Running():
		case slices.Contains(p.beat.nodes, m.Name):
			observers = append(observers, m)
		case m.Role() != fleet.Replica && judges < most:
			observers, judges = append(observers, m), judges+1
		case master != nil && p.beliefs[master] != "" && heirs < most:
			observers, heirs = append(observers, m), heirs+1
		}
	}
	return observers
}

func (p *picture) gatherWaits() {
	w := waits{map[string]*scene.Timer{}, map[string]*status.Count{}, map[string]*status.Count{}, map[string][]string{}}
	for _, m := range p.observers() {
		judges := p.counts(m.Name) || m == p.viewer
		for _, note := range m.Notes() {
			if note.Votes != nil {
				w.votes[m.Name] = note.Votes
			}
			if count := note.Suspicions; count != nil && judges {
				w.suspects[m.Name] = append(w.suspects[m.Name], note.Peer)
				if best := w.suspicions[note.Peer]; !p.inMinority(m.Name) && (best == nil || len(count.Have) > len(best.Have)) {
					w.suspicions[note.Peer] = count
				}
			}
			// A sentinel that has voted only waits in case the leader fails.
			silence, standsBy := note.Label.String() == "timeout", m.IsSentinel() && p.since(p.votes[m.Name].at) < 10*linger
			if !note.Label.IsZero() && !standsBy && w.timers[m.Name] == nil && note.Votes == nil && (judges || !silence) {
				w.timers[m.Name] = p.timer(note, silence)
			}
		}
	}
	p.waits = w
}

func (p *picture) timer(note status.Note, silence bool) *scene.Timer {
	leftMs := max(0, note.Until-p.now().Milli())
	// Tenths of a second can be read as they pass.
	label := say.New("%v: %.1f s", note.Label, float64(leftMs)/1000)
	if silence {
		label = say.New("%s silent: %.1f s left", note.Peer, float64(leftMs)/1000)
	}
	return &scene.Timer{Label: p.in(label), Left: min(1, float64(leftMs)/float64(max(1, note.Until-note.Since)))}
}

// tally is a candidate's votes, which stay a moment after it has won, or the suspicions of a suspect.
func (p *picture) tally(m *fleet.Member) *scene.Tally {
	votes := p.waits.votes[m.Name]
	if won := &p.won; won.node == m.Name && p.since(won.at) < 5*linger {
		votes = &status.Count{Have: won.tally.Have, Need: won.tally.Need}
	}
	tally := func(count *status.Count, tone scene.Tone, label say.Message) *scene.Tally {
		return &scene.Tally{Label: p.in(label), Tone: tone, Have: append([]string{}, count.Have...), Need: count.Need}
	}
	if votes != nil {
		return tally(votes, scene.Good, say.New("%v, %d needed", say.Count(len(votes.Have), "vote"), votes.Need))
	}
	if count := p.waits.suspicions[m.Name]; count != nil && p.beliefs[m] != fleet.BeliefFail && p.beliefs[m] != fleet.BeliefODown {
		return tally(count, scene.Warning, say.New("%v, %d needed", say.Count(len(count.Have), "suspicion"), count.Need))
	}
	return nil
}
