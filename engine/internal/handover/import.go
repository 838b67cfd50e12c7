package handover

import (
	"slices"
	"strconv"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/slot"
)

// intake is the target's end of a job, for as long as the source is connected.
type intake struct {
	*job
	hold   *hold
	caller Caller
	// step is the one that waits for an answer, if any, and batch its writes until they are applied.
	step  string
	batch []byte
	// waiting is set once the step waits only for the replicas to reach offset.
	waiting bool
	offset  int64
	// outbidMs is when the node took its epoch.
	outbidMs int64
}

func (s *State) open(caller Caller, name string, slots *slot.Set, source, target string) error {
	_, known := s.cluster.Member(source)
	switch {
	case !isID(name) || !known || target != s.cluster.MyID() || source == target:
		return resp.Error("ERR The source is unknown here, or this is not the target")
	case s.export != nil || s.intake != nil:
		return resp.Error("ERR Another slot migration is running on the target")
	}
	if why := s.obstacle(slots, source); !why.IsZero() {
		return resp.Error("ERR " + why.String())
	}
	// The owner would not offer these slots if an earlier job had taken them.
	for _, h := range slices.Clone(s.holds) {
		if slices.ContainsFunc(slices.Collect(slots.All()), h.slots.Has) {
			s.dropCopy(h, failure{says: say.New("%s has begun again", s.name(source))})
		}
	}
	for number := range slots.All() {
		if s.server.Keys().CountInSlot(number) > 0 {
			return resp.Errorf("ERR The target already holds keys of slot %d", number)
		}
	}
	j := s.newJob(name, source, target, slots, status.Snapshot)
	s.intake = &intake{job: j, hold: s.hold(j, partial), caller: caller, step: "open"}
	return nil
}

func (in *intake) tick() {
	s := in.state
	in.examine(in.Source)
	in.spoil(failure{s.obstacle(in.Slots, in.Source), []event.Ref{s.events.Own(event.SlotsLearned, "")}})
}

func (in *intake) settle() {
	s := in.state
	if in.caller.Gone() {
		in.spoil(in.silence(in.Source, say.New("the connection to %s was lost", s.name(in.Source))))
		in.why.because = slices.Insert(in.why.because, 0, in.sourceGaveUp()...)
	}
	if s.cluster.IsReplica() {
		in.tick()
	}
	if in.step != "" && !in.waiting && !in.spoiled() && !s.server.WritesPaused() {
		in.work()
	}
	switch {
	case in.spoiled():
		in.abandon()
	case in.waiting && in.safe():
		me, _ := s.cluster.Member(in.Target)
		in.step, in.waiting = "", false
		in.caller.Answer(strconv.FormatUint(me.Epoch, 10), nil)
	}
}

// sourceGaveUp points at the source's own account, unless it may be that of an earlier job.
func (in *intake) sourceGaveUp() []event.Ref {
	s := in.state
	if slices.ContainsFunc(s.history, func(j *job) bool { return j != in.job && j.Source == in.Source && j.spoiled() }) {
		return nil
	}
	return []event.Ref{{Kind: event.MigrationFailed, Node: s.name(in.Source), Peer: s.events.Self}}
}

// work applies a step's writes. The epoch is taken before the pause, and not
// with the slots: any later election then beats it, so a claim that is held up
// by a partition cannot undo a failover.
func (in *intake) work() {
	s := in.state
	if in.apply(); in.spoiled() {
		return
	}
	switch in.waiting = true; in.step {
	case "level":
		in.enter(status.Streaming)
		in.outbidMs = s.nowMs()
		s.cluster.Outbid()
	case "last":
		in.enter(status.Paused)
		in.hold.stage = whole
		s.record()
	default:
		return
	}
	in.offset = s.server.AskReplicas()
}

// safe reports whether the step may be answered: from LEVEL on, a failover of
// this node must lose nothing.
func (in *intake) safe() bool {
	s := in.state
	if in.step != "level" && in.step != "last" {
		return true
	}
	return s.server.CountAcked(in.offset) >= s.cluster.SoundReplicas() && (in.step == "last" || s.cluster.MajorityAnswered(in.outbidMs))
}

func (in *intake) apply() {
	s := in.state
	var reader resp.CommandReader
	for rest := in.batch; len(rest) > 0; {
		args, size, _ := reader.Next(rest, resp.DefaultLimits)
		number := -1
		if len(args) > 0 {
			number = s.server.SlotOf(args)
		}
		if number < 0 || !in.Slots.Has(number) {
			in.spoil(failure{says: say.New("%s was sent something that is no write to those slots", s.events.Self)})
			return
		}
		if err := s.server.Apply(args); err != nil {
			in.spoil(failure{says: say.New("%s could not repeat a write: %v", s.events.Self, resp.Tamed(err))})
			return
		}
		rest = rest[size:]
	}
	in.batch = nil
}

// abandon leaves the copy to tend, which deletes it unless the source may have given the slots up.
func (in *intake) abandon() {
	s := in.state
	if s.intake = nil; in.step != "" {
		in.caller.Answer("", resp.Error("ERR "+in.why.says.String()))
	}
	if in.hold.stage == whole && !s.cluster.IsReplica() {
		in.InDoubt = true
		s.events.Report(event.Event{Kind: event.MigrationInDoubt, Peer: s.name(in.Source), Because: in.why.because},
			"%s does not know whether %s gave %v up, and keeps its copy hidden until it does: %v", s.events.Self, s.name(in.Source), describe(in.Slots), in.why.says)
		return
	}
	in.enter(status.Failed)
	s.tend(in.hold)
}
