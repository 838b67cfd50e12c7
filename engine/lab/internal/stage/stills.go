package stage

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// mostLate is how far the picture of a real cluster may fall behind it.
const mostLate = 8 * time.Second

// stills stand in for slowing a real cluster, which cannot be slowed: the scene
// of each telling moment is kept, and shown in its turn.
type stills struct {
	queue []still
	// due is how long to show a moment that has yet to be frozen. A node reports
	// an event before it acts on it, so the scene is taken at the next chance.
	due time.Duration
}

type still struct {
	scene       scene.Scene
	from, until host.Time
	hashing     bool
	// kind is that of the flight that it shows, if any.
	kind scene.ArrowKind
}

func (s *Stage) showsLate() bool { return s.Paced && s.fleet.Mode() != fleet.Simulated }

func (s *Stage) freezeIfDue() {
	if due := s.stills.due; due > 0 {
		s.freeze(still{}, due)
	}
}

func (s *Stage) freezeHashing() { s.freeze(still{hashing: true}, hashTime) }

// freezeFlight lets one still show a whole broadcast.
func (s *Stage) freezeFlight(f *flight) {
	if q := s.stills.queue; s.showsLate() && len(q) > 0 && f.kind != "" && q[len(q)-1].kind == f.kind && f.kind != scene.Migrate {
		last := &q[len(q)-1]
		last.scene.Arrows = append(last.scene.Arrows, s.flightArrows([]*flight{f}, true)...)
		return
	}
	s.freeze(still{kind: f.kind}, max(f.takes, s.stills.due))
}

func (s *Stage) freeze(next still, length time.Duration) {
	st := &s.stills
	if st.due = 0; !s.showsLate() {
		return
	}
	defer s.Skip()
	now := s.now()
	st.queue = slices.DeleteFunc(st.queue, func(old still) bool { return old.until <= now })
	if next.from = now; len(st.queue) > 0 {
		next.from = st.queue[len(st.queue)-1].until
	}
	if next.from.Sub(now) < mostLate {
		next.scene, next.until = s.compose("", 0), next.from.Add(length)
		st.queue = append(st.queue, next)
	}
}

// lateScene moves what was under way in the still whose turn it is.
func (s *Stage) lateScene() (scene.Scene, bool) {
	now := s.now()
	i := slices.IndexFunc(s.stills.queue, func(st still) bool { return st.until > now })
	if i < 0 || !s.showsLate() {
		return scene.Scene{}, false
	}
	st := s.stills.queue[i]
	sc, done := st.scene, float64(now-st.from)/float64(st.until-st.from)
	sc.Pace, sc.Arrows = say.New("shown in order, a little late").In(s.Language), slices.Clone(sc.Arrows)
	for i := range sc.Arrows {
		if a := &sc.Arrows[i]; a.Progress < 1 && !a.Blocked {
			a.Progress = done
		}
	}
	if st.hashing {
		command := *sc.Command
		command.Step, command.Progress = hashStep(done)
		sc.Command = &command
	}
	return sc, true
}
