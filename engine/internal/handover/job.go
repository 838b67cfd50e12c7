package handover

import (
	"slices"
	"strings"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/roster"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// keptJobs is how many jobs that are over CLUSTER GETSLOTMIGRATIONS remembers.
const keptJobs = 64

// job is what both ends know of a migration.
type job struct {
	status.Migration
	state *State
	name  string
	// heardMs is when the other end last spoke.
	createdMs, changedMs, heardMs int64
	// why is set once the job cannot succeed. It then ends as the node settles.
	why failure
}

// failure is why a job ends early.
type failure struct {
	says    say.Message
	because []event.Ref
}

func (s *State) newJob(name, source, target string, slots *slot.Set, phase status.Phase) *job {
	now := s.nowMs()
	j := &job{status.Migration{Source: source, Target: target, Slots: slots, Phase: phase}, s, name, now, now, now, failure{}}
	if i := slices.IndexFunc(s.history, func(old *job) bool { return old.Phase.Over() }); len(s.history) >= keptJobs && i >= 0 {
		s.history = slices.Delete(s.history, i, i+1)
	}
	s.history = append(s.history, j)
	return j
}

func (j *job) enter(phase status.Phase) {
	j.Phase, j.InDoubt, j.changedMs = phase, false, j.state.nowMs()
}

func (j *job) spoiled() bool { return !j.why.says.IsZero() }

// spoil keeps the first reason.
func (j *job) spoil(why failure) {
	if !j.spoiled() {
		j.why = why
	}
}

// examine spoils a job whose other end is gone, or whose slots are no longer the source's to give.
func (j *job) examine(other string) {
	s := j.state
	me, name := s.events.Self, s.name(other)
	switch peer, known := s.cluster.Member(other); {
	case s.cluster.IsReplica():
		j.spoil(failure{say.New("%s has become a replica", me), []event.Ref{s.events.Own(event.Demoted, "")}})
	case s.cluster.FailingOver():
		j.spoil(failure{say.New("%s is in a manual failover", me), []event.Ref{s.events.Own(event.ManualFailover, "")}})
	case !known:
		j.spoil(failure{say.New("%s has forgotten %s", me, name), []event.Ref{s.events.Own(event.Forgot, "")}})
	case peer.Replica:
		j.spoil(failure{say.New("%s has become a replica", name), []event.Ref{{Kind: event.Demoted, Node: name}}})
	case peer.Suspected:
		j.spoil(failure{say.New("%s does not hear from %s", me, name), []event.Ref{s.events.Own(event.PFail, name), event.Fault(me, name)}})
	case s.nowMs()-j.heardMs > s.patienceMs():
		j.spoil(j.silence(other, say.New("it has got nowhere for %v (repl-timeout)", say.Span(s.patienceMs()))))
	}
}

func (j *job) silence(other string, says say.Message) failure {
	return failure{says, []event.Ref{event.Fault(j.state.events.Self, j.state.name(other))}}
}

// obstacle says why slots cannot leave a node, as this one sees it, or says nothing.
func (s *State) obstacle(slots *slot.Set, source string) say.Message {
	for number := range slots.All() {
		if s.cluster.OwnerOf(number) != source {
			return say.New("as %s sees it, slot %d does not belong to %s", s.events.Self, number, s.name(source))
		}
		if s.cluster.IsOpen(number) {
			return say.New("slot %d is half moved on %s", number, s.events.Self)
		}
	}
	return say.Message{}
}

// Moving reports whether a job has a slot. One that is in doubt does not stand
// in an operator's way once its other end has failed.
func (s *State) Moving(number int) bool {
	has := func(e *export) bool { return e != nil && e.Slots.Has(number) }
	return has(s.export) || slices.ContainsFunc(s.queue, has) || slices.ContainsFunc(s.holds, func(h *hold) bool {
		other, known := s.cluster.Member(h.other())
		return h.slots.Has(number) && known && !other.Suspected
	})
}

// Latest describes the job that runs, or else the last one. It is nil if there has been none.
func (s *State) Latest() *status.Migration {
	switch {
	case s == nil || len(s.history) == 0:
		return nil
	case s.export != nil:
		return new(s.export.Migration)
	case s.intake != nil:
		return new(s.intake.Migration)
	}
	return new(s.history[len(s.history)-1].Migration)
}

// WriteJobs answers CLUSTER GETSLOTMIGRATIONS, with the latest job first.
func (s *State) WriteJobs(w *resp.Writer) {
	w.Array(len(s.history))
	for _, j := range slices.Backward(s.history) {
		operation := "IMPORT"
		if j.Source == s.cluster.MyID() {
			operation = "EXPORT"
		}
		w.Map(13)
		w.Text("name", j.name)
		w.Text("operation", operation)
		w.Text("slot_ranges", rangesText(j.Slots, " "))
		w.Text("target_node", j.Target)
		w.Text("source_node", j.Source)
		w.Number("create_time", j.createdMs/1000)
		w.Number("last_update_time", j.changedMs/1000)
		w.Number("last_ack_time", j.heardMs/1000)
		w.Text("state", string(j.Phase))
		w.Text("message", j.why.says.String())
		w.Number("copied_keys", int64(j.Copied))
		w.Number("streamed_writes", int64(j.Streamed))
		w.Number("write_pause_us", j.Pause.Microseconds())
	}
}

func rangesText(slots *slot.Set, separator string) string {
	var texts []string
	for _, r := range slots.Ranges() {
		texts = append(texts, r.String())
	}
	return strings.Join(texts, separator)
}

func parseRanges(text string) (*slot.Set, error) {
	slots := new(slot.Set)
	for part := range strings.SplitSeq(text, ",") {
		r, err := roster.ParseRange(part)
		if err != nil {
			return nil, err
		}
		slots.AddRange(r)
	}
	return slots, nil
}

func first(slots *slot.Set) int { return slots.Ranges()[0].First }

func describe(slots *slot.Set) say.Message {
	if slots.Len() == 1 {
		return say.New("slot %d", first(slots))
	}
	return say.Count(slots.Len(), "slot")
}
