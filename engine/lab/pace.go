package lab

import (
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
)

// fastestPaced is the speed above which whoever plays has stopped reading.
const fastestPaced = 5

// SetPaced says whether Tick slows the one clock for telling moments, so that
// each can be seen before its effect. It needs Options.Watch, and never changes
// the run. A real cluster cannot be slowed: its Scene shows them in order, a little late.
func (l *Lab) SetPaced(on bool) {
	defer l.lock()()
	l.options.Paced, l.stage.Paced = on, on && !l.blind()
	l.stage.Skip()
}

// Paced reports what SetPaced has set.
func (l *Lab) Paced() bool {
	defer l.lock()()
	return l.options.Paced
}

func (l *Lab) paced() bool {
	if l.player.speed > fastestPaced {
		l.stage.Skip()
		return false
	}
	return l.stage.Paced && l.run.Mode() == fleet.Simulated
}

// playPaced spends real time on holds and on the simulation in turn. It stops
// at each cue, so one frame never runs past a thing that is yet to be shown.
func (l *Lab) playPaced(elapsed time.Duration) {
	p, world := &l.player, l.run.World
	// At a low speed the simulation is slower already, and telling moments need not be.
	left := l.stage.Wait(time.Duration(float64(elapsed) * max(p.speed, 1)))
	if left == 0 {
		return
	}
	rate, until := l.stage.Rate()
	p.owed += time.Duration(float64(left) * min(rate, p.speed))
	cues := l.stage.Cues()
	g := goal{until: world.Now().Add(p.owed), reached: func() bool { return l.stage.Cues() != cues }}
	if until != 0 {
		g.until = min(g.until, until)
	}
	l.advanceWithin(tickBudget, g)
	p.owed %= time.Microsecond
}

// hurry ends a slowed moment before the next statement acts. At real speed it
// would be over before anyone could type, so the statement must not land inside
// it. To act there, pause first.
func (l *Lab) hurry() {
	const longest = 10 * time.Millisecond
	if l.player.paused || l.player.goal != nil || !l.paced() {
		return
	}
	l.advanceWithin(jumpBudget, goal{until: l.run.World.Now().Add(longest), reached: func() bool { return !l.stage.Busy() }})
	l.stage.Skip()
}
