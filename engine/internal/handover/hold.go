package handover

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// stage says what a hold's keys are good for. The words are stored.
type stage string

const (
	// partial is a target's copy that lacks something.
	partial stage = "partial"
	// whole is a target's copy with every write, which it may be told to serve.
	whole stage = "whole"
	// released is a source's copy of slots that it has given up.
	released stage = "released"
	// taken is only ever recorded: it tells replicas that their master has claimed the slots.
	taken stage = "taken"
)

// hold is a copy of slots that the node's shard does not own. Its keys are
// hidden. It goes wherever the keys go, to replicas and into files, so whoever
// is master after a failover or a restart knows what they are.
type hold struct {
	stage                stage
	name, source, target string
	slots                *slot.Set

	// job is nil in a hold that was restored.
	job *job
	// link carries the question about it that was asked at askedMs.
	link    *link
	askedMs int64
}

// other is the id of the job's other end.
func (h *hold) other() string {
	if h.stage == released {
		return h.target
	}
	return h.source
}

func (s *State) hold(j *job, at stage) *hold {
	h := &hold{stage: at, name: j.name, source: j.Source, target: j.Target, slots: j.Slots, job: j}
	s.setHolds(append(s.holds, h))
	s.record()
	return h
}

// forget ends a hold, and with it its job.
func (s *State) forget(h *hold, end status.Phase, why failure) {
	h.link.close()
	if h.job != nil {
		h.job.why = why
		h.job.enter(end)
	}
	if s.intake != nil && s.intake.hold == h {
		s.intake = nil
	}
	s.setHolds(slices.DeleteFunc(s.holds, func(other *hold) bool { return other == h }))
	s.record()
}

func (s *State) setHolds(holds []*hold) {
	if s.holds = holds; len(holds) == 0 {
		s.server.Hide(nil)
	} else {
		s.server.Hide(s.hides)
	}
}

func (s *State) hides(number int) bool {
	return slices.ContainsFunc(s.holds, func(h *hold) bool { return h.slots.Has(number) }) && !s.cluster.ShardOwns(number)
}

func (s *State) record() { s.server.Record(s.Holds()) }

// Holds is the text that Restore reads. It is empty if there are none.
func (s *State) Holds() string {
	var lines []string
	for _, h := range s.holds {
		lines = append(lines, strings.Join([]string{string(h.stage), h.name, h.source, h.target, rangesText(h.slots, ",")}, " "))
	}
	return strings.Join(lines, ";")
}

// Restore replaces the holds with those of a master, a snapshot or an
// append-only file. It passes over what it cannot read: those keys then show,
// as any do that are on the wrong node.
func (s *State) Restore(text string) {
	for _, h := range s.holds {
		if h.link.close(); h.job != nil && !h.job.Phase.Over() {
			h.job.spoil(failure{says: say.New("the data of %s was replaced", s.events.Self)})
			h.job.enter(status.Failed)
		}
	}
	var holds []*hold
	for line := range strings.SplitSeq(text, ";") {
		words := strings.Fields(line)
		if len(words) != 5 {
			continue
		}
		slots, err := parseRanges(words[4])
		switch at := stage(words[0]); {
		case err != nil:
		case at == taken:
			s.learnTaken(slots, words[2], words[3])
		case at == partial, at == whole, at == released:
			holds = append(holds, &hold{stage: at, name: words[1], source: words[2], target: words[3], slots: slots})
		}
	}
	s.setHolds(holds)
}

// learnTaken lets a replica that is promoted before gossip reaches it claim the slots too.
func (s *State) learnTaken(slots *slot.Set, source, master string) {
	if me, _ := s.cluster.Member(s.cluster.MyID()); me.Replica && me.Leader == master && s.cluster.OwnerOf(first(slots)) == source {
		s.cluster.Assign(slots, master)
	}
}

func isID(text string) bool { return text != "" && strings.Trim(text, "0123456789abcdef") == "" }
