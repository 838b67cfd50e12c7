package handover

import (
	"strconv"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/status"
	"github.com/slotscope/slotscope/engine/say"
)

// longestPause is the published limit: writes resume after it, whatever has become of the job.
const longestPause = 10 * time.Second

// export is the source's end of a job.
type export struct {
	*job
	pace   Pace
	outbox outbox
	link   *link
	reader resp.CommandReader
	// rest wakes the node at restUntil, when the next batch may go.
	rest      host.Timer
	restUntil host.Time
	// levelled is set once the target is ready for the pause. pausedAt is zero outside that pause.
	levelled bool
	pausedAt host.Time
}

// Feed is given each write, as the replicas are.
func (s *State) Feed(encoded []byte) {
	e := s.export
	if args, size, _ := e.reader.Next(encoded, resp.DefaultLimits); size == 0 {
		e.spoil(failure{says: say.New("a write was too large to pass on")})
	} else if e.outbox.follows(s.server.SlotOf(args)) {
		e.outbox.addWrite(encoded)
	}
	if limit := s.settings.ReplicaOutput.HardBytes; limit > 0 && int64(e.outbox.writeBytes) > limit {
		e.spoil(failure{says: say.New("writes came faster than %s took them (client-output-buffer-limit replica)", s.name(e.Target))})
	}
}

// Releasing reports whether the running export has given a slot up.
func (s *State) Releasing(number int) bool {
	return s.export.Phase == status.HandingOver && s.export.Slots.Has(number)
}

func (e *export) report(kind *event.Kind, because []event.Ref, format string, args ...any) {
	e.state.events.Report(event.Event{Kind: kind, Peer: e.state.name(e.Target), Because: because}, format, args...)
}

func (e *export) after(kind *event.Kind) []event.Ref {
	return []event.Ref{e.state.events.Own(kind, e.state.name(e.Target))}
}

func (e *export) start() {
	s := e.state
	e.enter(status.Connecting)
	e.heardMs, e.rest = s.nowMs(), s.host.NewTimer(func() {})
	if e.examineAll(); e.spoiled() {
		e.abandon(status.Failed)
		return
	}
	e.link = s.dial(e.Target, func() {
		e.spoil(e.silence(e.Target, say.New("the connection to %s was lost", s.name(e.Target))))
	})
	e.ask("OPEN", func(string) {
		e.enter(status.Snapshot)
		e.report(event.MigrationStarted, []event.Ref{event.Order(s.events.Self, "cluster|migrateslots")},
			"%s starts copying %v to %s, and goes on serving them", s.events.Self, describe(e.Slots), s.name(e.Target))
	}, rangesText(e.Slots, ","), e.Source, e.Target)
}

func (e *export) ask(step string, then func(reply string), more ...string) {
	e.link.ask(func(reply resp.Value) {
		if e.heardMs = e.state.nowMs(); reply.Err() != nil {
			e.spoil(e.refusal(reply.Str))
		} else if then != nil && !e.spoiled() {
			then(reply.Text())
		}
	}, step, e.name, more...)
}

func (e *export) refusal(text string) failure {
	s, target := e.state, e.state.name(e.Target)
	switch {
	case strings.HasPrefix(text, "ERR unknown"):
		return failure{says: say.New("%s is not a Slotscope node, and atomic migration works only between those", target)}
	case strings.HasPrefix(text, "NOAUTH"):
		return failure{says: say.New("%s wants a password, and masterauth on %s does not give it", target, s.events.Self)}
	}
	why := failure{says: say.New("%s refused: %s", target, resp.Printable(strings.TrimPrefix(text, "ERR ")))}
	if e.Phase != status.Connecting {
		why.because = []event.Ref{{Kind: event.MigrationDiscarded, Node: target, Peer: s.events.Self}}
	}
	return why
}

func (e *export) examineAll() {
	if e.examine(e.Target); e.Phase != status.HandingOver {
		e.spoil(failure{e.state.obstacle(e.Slots, e.Source), []event.Ref{e.state.events.Own(event.SlotsLearned, "")}})
	}
}

func (e *export) tick() {
	if e.examineAll(); e.pausedAt != 0 && e.state.host.Now().Sub(e.pausedAt) >= longestPause {
		e.spoil(e.silence(e.Target, say.New("%s had not taken over after a pause of %v", e.state.name(e.Target), say.Span(longestPause.Milliseconds()))))
	}
}

// settle sends the next step, once the last has been answered.
func (e *export) settle() {
	s := e.state
	if e.spoiled() {
		e.abandon(status.Failed)
		return
	}
	if e.link.heard != nil || s.host.Now() < e.restUntil {
		return
	}
	if e.Phase == status.Snapshot && e.outbox.snapshotSent() {
		e.enter(status.Streaming)
		e.report(event.MigrationStreaming, e.after(event.MigrationStarted), "%s has sent %s its snapshot of %v, and sends the writes made since",
			s.events.Self, s.name(e.Target), say.Count(e.Copied, "key"))
	}
	switch {
	case e.Phase == status.Snapshot, e.outbox.writeBytes > batchBytes:
		e.ask("DATA", nil, e.nextBatch())
	case !e.levelled:
		e.ask("LEVEL", func(string) { e.levelled = true }, e.nextBatch())
	default:
		e.pause()
	}
}

func (e *export) nextBatch() string {
	batch, keys, writes := e.outbox.take(e.state.server.Keys(), e.pace.Keys)
	if e.Copied, e.Streamed = e.Copied+keys, e.Streamed+writes; keys > 0 && e.pace.Rest > 0 {
		e.restUntil = e.state.host.Now().Add(e.pace.Rest)
		e.rest.Reset(e.pace.Rest)
	}
	return string(batch)
}

// pause holds back all of the node's writes, as published. Reads go on.
func (e *export) pause() {
	s := e.state
	e.enter(status.Paused)
	e.pausedAt = s.host.Now()
	// The job ends the pause itself. The server's limit is only a second line.
	s.server.PauseWrites(e.pausedAt.Add(2 * longestPause).Milli())
	e.report(event.MigrationPaused, e.after(event.MigrationStreaming), "%s pauses its writes, so that %s can draw level: %v to go",
		s.events.Self, s.name(e.Target), say.Count(len(e.outbox.entries), "write"))
	e.ask("LAST", e.release, e.nextBatch())
}

// release is the point of decision. It is on disk before the target hears of it.
func (e *export) release(targetEpoch string) {
	s, target := e.state, e.state.name(e.Target)
	me, _ := s.cluster.Member(e.Source)
	epoch, _ := strconv.ParseUint(targetEpoch, 10, 64)
	switch e.tick(); {
	case len(e.outbox.entries) > 0:
		e.spoil(failure{says: say.New("a key changed during the pause")})
	case epoch <= me.Epoch:
		e.spoil(failure{says: say.New("the epoch of %s, %d, does not beat that of %s, %d", target, epoch, s.events.Self, me.Epoch)})
	}
	if e.spoiled() {
		return
	}
	s.cluster.Assign(e.Slots, e.Target)
	if err := s.cluster.Save(); err != nil {
		s.cluster.Assign(e.Slots, e.Source)
		e.spoil(failure{says: say.New("%v", err)})
		return
	}
	e.enter(status.HandingOver)
	h := s.hold(e.job, released)
	e.report(event.MigrationReleased, e.after(event.MigrationPaused), "%s gives %v up: %s and its replicas have every write", s.events.Self, describe(e.Slots), target)
	e.ask("TAKE", func(owner string) {
		e.end()
		e.InDoubt = true
		s.hearOwner(h, e.Target, owner)
	}, rangesText(e.Slots, ","))
}

// abandon ends a spoiled job. After the release that is for the target to say.
func (e *export) abandon(end status.Phase) {
	s := e.state
	if e.end(); e.Phase == status.HandingOver {
		e.InDoubt = true
		e.report(event.MigrationInDoubt, e.why.because, "%s does not know whether %s took %v, and keeps its copy until it does: %v",
			s.events.Self, s.name(e.Target), describe(e.Slots), e.why.says)
		return
	}
	e.enter(end)
	e.report(event.MigrationFailed, e.why.because, "%s stops moving %v to %s, and nothing has changed: %v", s.events.Self, describe(e.Slots), s.name(e.Target), e.why.says)
}

func (e *export) end() {
	s := e.state
	e.link.close()
	e.rest.Stop()
	if s.export = nil; e.pausedAt != 0 {
		e.Pause = s.host.Now().Sub(e.pausedAt)
		s.server.ResumeWrites()
	}
}
