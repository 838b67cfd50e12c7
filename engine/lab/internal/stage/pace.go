package stage

import (
	"math"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// How long things take on screen, at normal speed.
const (
	hashTime   = 1500 * time.Millisecond
	hopTime    = 700 * time.Millisecond
	asideTime  = 250 * time.Millisecond
	newsTime   = 1200 * time.Millisecond
	glanceTime = 600 * time.Millisecond
	readTime   = 1500 * time.Millisecond
)

// hold is real time for which the clock stands still.
type hold struct {
	left time.Duration
	// hashing is the part of it in which the request's keys are being hashed.
	hashing time.Duration
}

func (h *hold) atLeast(d time.Duration) { h.left = max(h.left, d) }

// Cues changes whenever the pace has to be looked at again.
func (s *Stage) Cues() int { return s.cues }

// Skip gives up holding the clock, as after a jump.
func (s *Stage) Skip() { s.hold = hold{} }

// Wait spends real time on a hold, and returns what is left of that time.
func (s *Stage) Wait(elapsed time.Duration) time.Duration {
	// The votes come so close together that the tally would never be seen to grow.
	for _, f := range s.flights {
		if f.kind == scene.Vote && f.takes > 0 && f.arrives == s.now() && !s.counting {
			s.counting = true
			s.hold.atLeast(glanceTime)
		}
	}
	spent := min(elapsed, s.hold.left)
	s.hold = hold{s.hold.left - spent, max(s.hold.hashing-spent, 0)}
	return elapsed - spent
}

// Rate is the simulated time that is to pass in a unit of real time, at most 1.
// It holds until the time returned, which is zero if nothing is in the air.
func (s *Stage) Rate() (rate float64, until host.Time) {
	rate, now := 1, s.now()
	for f := range s.allFlights {
		if f.takes > 0 && f.arrives > now {
			rate = min(rate, float64(f.arrives.Sub(f.sent))/float64(f.takes))
			if until == 0 || f.arrives < until {
				until = f.arrives
			}
		}
	}
	return rate, until
}

// Busy reports whether a moment is being slowed that would be over, at real
// speed, before a person could act.
func (s *Stage) Busy() bool {
	rate, _ := s.Rate()
	return rate < 1 || s.request != nil && !s.request.Done
}

func (s *Stage) paceNote(speed float64) say.Message {
	if !s.Paced || speed == 0 {
		return say.Message{}
	}
	if s.hold.left > 0 {
		return say.New("held, to explain")
	}
	rate, _ := s.Rate()
	times := 1 / (rate * speed)
	if rate == 1 || times < 2 {
		return say.Message{}
	}
	// One figure is enough, and does not flicker from one message to the next.
	unit := math.Pow(10, math.Floor(math.Log10(times)))
	return say.New("slowed %d×", int(math.Round(times/unit)*unit))
}
