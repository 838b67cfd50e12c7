// Package stage turns what a fleet does into one scene, and says how slowly to
// play it. It only watches, so a run is the same with it and without.
package stage

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/host"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
)

// Stage follows one fleet, as its fleet.Witness.
type Stage struct {
	fleet *fleet.Fleet
	// Language is that of the scenes.
	Language say.Language
	// Paced slows telling moments down or, on the real clock, shows them late.
	Paced bool

	story
	// named holds the keys that the learner has spoken of, the latest first.
	// It outlasts a curtain, since a lesson's set-up names the keys that matter.
	named []string
	// cues counts the things that may call for another pace.
	cues   int
	piles  pileCache
	risks  riskCache
	stills stills
}

// story is what has been told so far.
type story struct {
	beat    beat
	request *request
	// statement is the last line that was started.
	statement string
	flights   []*flight
	// expected holds, for a sender and a receiver, what an event says their next packet is.
	expected map[[2]string]flight
	// suspicions holds, for each node that is not yet FAIL, those who suspect it.
	suspicions map[string][]string
	// votes holds each voter's latest vote, and won the last election's tally.
	votes map[string]ballot
	won   victory
	// counting is true once the first vote of an election has been dwelt on.
	counting bool
	// refusal is the last master to have begun answering CLUSTERDOWN, and its reason.
	refusal struct {
		node string
		says say.Message
	}
	// lost holds the keys of each node's lost writes, the latest first.
	lost      map[string]lostWrites
	lastWrite *request
	// moving is the last slot that was seen open during a procedure.
	moving fleet.OpenSlot
	// told counts how often each kind of thing has been dwelt on of late.
	told map[string]repeat
	hold hold
}

// beat is the moment that the caption is about.
type beat struct {
	kind string
	at   host.Time
	// life is how long it outranks a lasting state of affairs.
	life time.Duration
	// nodes are whom it is about.
	nodes   []string
	caption func() caption
}

type caption struct {
	text, detail say.Message
	tone         scene.Tone
	event        int
}

type repeat struct {
	times int
	last  host.Time
}

// New returns a stage with nothing on it. Follow gives it a fleet.
func New(lang say.Language, paced bool) *Stage {
	s := &Stage{Language: lang, Paced: paced}
	s.Curtain()
	return s
}

// Follow names the fleet whose witness this is.
func (s *Stage) Follow(f *fleet.Fleet) { s.fleet = f }

// Curtain forgets the story so far.
func (s *Stage) Curtain() {
	s.story = story{
		expected: map[[2]string]flight{}, suspicions: map[string][]string{}, votes: map[string]ballot{},
		lost: map[string]lostWrites{}, told: map[string]repeat{},
	}
}

func (s *Stage) now() host.Time { return s.fleet.World.Now() }

func (s *Stage) since(t host.Time) time.Duration { return s.now().Sub(t) }

// tell makes a moment the subject, and holds the clock so that it can be read.
func (s *Stage) tell(b beat, dwell time.Duration) {
	b.at = s.now()
	s.beat = b
	s.cues++
	s.hold.atLeast(dwell)
	s.stills.due = max(s.stills.due, dwell)
}

// fresh reports whether a kind of thing has yet to be shown this many times.
// The third failover of a burst teaches nothing that the first did not.
func (s *Stage) fresh(kind string, most int) bool {
	const memory = 10 * time.Second
	r := s.told[kind]
	if s.since(r.last) > memory {
		r.times = 0
	}
	s.told[kind] = repeat{r.times + 1, s.now()}
	return r.times < most
}

func (s *Stage) name(keys []string) {
	const mostNamed, longest = 24, 500
	for _, key := range slices.Backward(keys[:min(len(keys), mostNamed)]) {
		if len(key) <= longest {
			s.named = toFront(s.named, key, mostNamed)
		}
	}
}

func toFront(list []string, item string, most int) []string {
	list = slices.Insert(slices.DeleteFunc(list, func(other string) bool { return other == item }), 0, item)
	return list[:min(len(list), most)]
}
