//go:build !js

package drill

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/internal/conduct"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/record"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// tick is what one look at the cluster counts for, however late it comes: on a
// busy machine the program is slow too, and is given longer.
const tick = 20 * time.Millisecond

// Player plays drills on one cluster, against one program. Hold the world's lock to use it.
type Player struct {
	watch
	run      *driver.Driver
	patience time.Duration
	shards   []conduct.Shard
	// before is the layout that the program was last given time to learn.
	before *layout
}

// NewPlayer starts to watch other programs' commands. patience is how long one is waited for.
func NewPlayer(run *driver.Driver, patience time.Duration) *Player {
	p := &Player{watch: watch{Fleet: run.Fleet, judge: conduct.New()}, run: run, patience: patience, shards: shardsOf(run.Fleet)}
	p.OnOutsider = p.see
	return p
}

// Summary returns what was found over all drills.
func (p *Player) Summary() []conduct.Finding { return p.judge.Summary(p.shards) }

// ErrNoTraffic matches the error of a drill that had nothing to aim at.
var ErrNoTraffic = say.Errorf("no node served it a command with a key")

// Play returns what it found, even with an error.
func (p *Player) Play(ctx context.Context, d Drill) ([]conduct.Finding, error) {
	p.before = nil
	usual := p.judge.Begin()
	if _, err := p.await(ctx, p.patience, usual.Enough); err != nil {
		return nil, err
	}
	if refused := usual.Refused; usual.Served == 0 && refused != nil {
		return nil, say.Errorf("%w in %v; %s answered %s with %s", ErrNoTraffic, say.Span(p.patience.Milliseconds()), refused.Node, refused.String(), refused.Refusal)
	} else if usual.Served == 0 {
		return nil, say.Errorf("%w in %v", ErrNoTraffic, say.Span(p.patience.Milliseconds()))
	}
	statements, err := d.parse(aimAt(p.Fleet, usual))
	if err != nil {
		return nil, err
	}
	lost, firstEvent := p.Meter.Totals().Lost, p.Log.LastID()
	p.judge.Strike()
	p.before = layoutOf(p.Fleet)
	err = p.strike(ctx, statements)
	findings := p.judge.End()
	if err == nil && len(findings) == 0 {
		findings, err = p.stillServed(ctx)
	}
	return append(findings, p.lostWrites(p.Meter.Totals().Lost-lost, firstEvent)...), err
}

// strike gives the program time to adapt after each "wait until", and at the end.
func (p *Player) strike(ctx context.Context, statements []*driver.Statement) error {
	began := p.Now()
	for _, s := range statements {
		if s.At > 0 {
			s.At += began
		}
		thread := p.run.Start([]*driver.Statement{s})
		if _, err := p.await(ctx, syntax.MaxDuration, thread.Done); err != nil || thread.Err() != nil {
			thread.Cancel()
			return errors.Join(err, thread.Err())
		}
		if words := strings.Fields(strings.ToLower(s.Text)); len(words) > 1 && words[0] == "wait" && words[1] == "until" && whole(p.Fleet) {
			if err := p.letAdapt(ctx); err != nil {
				return err
			}
		}
	}
	const longestFailover = time.Minute
	if _, err := p.await(ctx, longestFailover, func() bool { return len(p.run.Underway()) == 0 && whole(p.Fleet) }); err != nil {
		return err
	}
	if !whole(p.Fleet) {
		return say.Errorf("the drill leaves some slots unserved, so no client could come back")
	}
	err := p.letAdapt(ctx)
	if err == nil && (p.judge.Absent() || len(p.doubtful) > 0) {
		// A node that has only just come back has yet to read what it was sent.
		_, err = p.await(ctx, catchingUp, func() bool { return false })
	}
	return err
}

func (p *Player) letAdapt(ctx context.Context) error {
	now := layoutOf(p.Fleet)
	change, patience := p.before.changeTo(now), p.patience
	if change.IsZero() {
		p.before = now
		return nil
	}
	if !p.judge.Concerns(&change) {
		patience /= 4
	}
	p.judge.Recovered(p.Now(), change)
	began := p.Now()
	_, err := p.await(ctx, patience, p.judge.Satisfied)
	if err == nil {
		p.judge.Conclude(p.Now() - began)
	}
	p.before = now
	return err
}

// await lets time pass until reached, or for so many ticks.
func (p *Player) await(ctx context.Context, within time.Duration, reached func() bool) (met bool, err error) {
	p.run.Settle()
	for ticks, waited := 0, time.Duration(0); !reached(); ticks, waited = ticks+1, waited+tick {
		if waited >= within || ctx.Err() != nil {
			return false, context.Cause(ctx)
		}
		nudges := p.Nudges()
		p.run.Advance(p.World.Now().Add(tick), func() bool { return p.Nudges() != nudges && p.run.Settled() && reached() })
		p.settleDoubts()
		switch {
		case p.before == nil:
		case waited >= time.Second && p.judge.Missing() && ticks%2 == 0:
			// A client that dials seldom is met only by a longer look.
			if p.lookAtDead(p.before, longLook) {
				waited += longLook
			}
		default:
			p.lookAtDead(p.before, shortLook)
		}
	}
	return true, nil
}

// stillServed judges a drill that left every slot where it was.
func (p *Player) stillServed(ctx context.Context) ([]conduct.Finding, error) {
	p.before = nil
	after := p.judge.Begin()
	f := conduct.Finding{Kind: "still-served", Level: conduct.Good, Says: say.New("No slot changed its place, and its commands were still served afterwards.")}
	met, err := p.await(ctx, p.patience, func() bool { return after.Served > 0 })
	if !met {
		f = conduct.Finding{Kind: "silent", Level: conduct.Unjudged, Says: say.New("No command of its was served afterwards.")}
	}
	return []conduct.Finding{f}, err
}

// lostWrites are no fault of the client's, but its author should know.
func (p *Player) lostWrites(count, afterEvent int) []conduct.Finding {
	if count == 0 {
		return nil
	}
	f := conduct.Finding{Kind: "lost-writes", Level: conduct.Warning, Lesson: "lost-writes",
		Says:   say.New("The cluster lost %v that it had acknowledged to the program.", say.Count(count, "write")),
		Remedy: say.New("Replication does not wait for the replica. Follow a write that must last with WAIT and check its answer, or make it safe to repeat. min-replicas-to-write limits the loss.")}
	var first *record.Event
	const most = 3
	for _, e := range p.Log.After(afterEvent) {
		if e.Kind == event.LostWrite.Name && len(f.Evidence) < most {
			if f.Evidence = append(f.Evidence, e.Says); first == nil {
				first = &e
			}
		}
	}
	if first != nil {
		f.Evidence = append(f.Evidence, first.Facts[1:]...)
	}
	return []conduct.Finding{f}
}
