package protocol

import (
	"errors"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

const (
	// lead is how long before its first fault a loop starts, and tail how long it goes on after its end.
	lead = 1500 * time.Millisecond
	tail = 2 * time.Second
	// unknownLength is how much is played of a run that names no time.
	unknownLength = 30 * time.Second
)

// loop plays a part of a shared run again and again, until the viewer acts on it.
type loop struct {
	from, until time.Duration
	// scouted is false while the run is first played through, to find where its story starts.
	scouted bool
}

func (s *Session) seek(to time.Duration) error {
	s.target = to
	return s.lab.Seek(to)
}

// openLink stops at the link's time or, if it is to loop, starts on the way there.
func (s *Session) openLink(link string, looping bool) error {
	scenario, at, err := lab.ParseLink(link)
	if _, err = s.simulate(scenario, err); err != nil || at == 0 && !looping {
		return err
	}
	if at == 0 {
		at = unknownLength
	}
	if looping {
		s.loop = &loop{until: at + tail}
	}
	return errors.Join(s.lab.SetPaused(true), s.seek(at))
}

func (s *Session) keepLooping() {
	if s.loop == nil {
		return
	}
	clock := s.lab.Clock()
	switch {
	case clock.Seeking:
	case !s.loop.scouted:
		s.loop.from, s.loop.scouted = firstFault(s.lab.Marks(), clock)-lead, true
		// A loop is only ever set on a simulation, which refuses neither.
		_, _ = s.lab.SetPaused(false), s.seek(s.loop.from)
	case !clock.Paused && clock.NowMs >= float64(s.loop.until.Milliseconds()):
		_ = s.seek(s.loop.from)
	}
}

// firstFault falls back on the first thing to happen at all, such as a reshard.
func firstFault(marks []lab.Mark, clock lab.Clock) time.Duration {
	marks = slices.DeleteFunc(marks, func(m lab.Mark) bool { return float64(m.TimeMs) < clock.StartMs-1 })
	if len(marks) == 0 {
		return 0
	}
	fault := slices.IndexFunc(marks, func(m lab.Mark) bool { return m.Tone == "bad" })
	if fault < 0 {
		fault = max(slices.IndexFunc(marks, func(m lab.Mark) bool { return float64(m.TimeMs) > clock.StartMs }), 0)
	}
	return time.Duration(marks[fault].TimeMs) * time.Millisecond
}
