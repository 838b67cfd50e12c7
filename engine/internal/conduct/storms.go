package conduct

import (
	"cmp"
	"time"

	"github.com/slotscope/slotscope/engine/say"
)

// tooMany is more attempts without a pause than a client with any limit makes.
const tooMany = 50

// storms looks for a client that tries again without a pause: the same command,
// the slot map, or a dead address. Each must be told from a busy program that
// fails fast and goes on to its next request.
type storms struct {
	usual    *Baseline
	refused  pacer
	requests int

	// fetches has the pace at each node. streak counts the quick ones since the last request.
	fetches               map[string]*pace
	streak, longestStreak int

	// lastRequest is when it last sent one, and redial its longest run of dials with none between.
	lastRequest time.Duration
	redial      Observation
}

func newStorms(usual *Baseline) storms {
	return storms{usual: usual, refused: newPacer(), fetches: map[string]*pace{}}
}

func (s *storms) see(o *Observation) {
	switch {
	case o.Kind == Request:
		s.requests, s.streak, s.lastRequest = s.requests+1, 0, o.At
		if o.Refusal == "CLUSTERDOWN" || o.Refusal == "TRYAGAIN" || o.Refusal == "LOADING" || o.Refusal == "MASTERDOWN" {
			s.refused.see(o)
		} else {
			s.refused.previous = nil
		}
	case o.Kind == Fetch:
		p := entry(s.fetches, o.Node)
		before := p.quick
		p.see(o)
		s.streak += p.quick - before
		s.longestStreak = max(s.longestStreak, s.streak)
	case o.Redials > s.redial.Redials && s.lastRequest <= o.Began:
		s.redial = *o
	}
}

// hammered reports whether a key's refusals came much faster than the program uses keys anyway.
func (s *storms) hammered(key string, p *pace) bool {
	if p.quick < tooMany || 2*p.quick < p.count {
		return false
	}
	usual := cmp.Or(s.usual.pace.keys[key], new(pace))
	if 2*p.inARow > p.count && 5*usual.inARow <= 4*usual.count {
		return true
	}
	usualGap := (s.usual.last - s.usual.first) / time.Duration(max(usual.count, 1))
	return 4*usual.quick <= usual.count && usualGap >= 10*p.quickTime/time.Duration(p.quick)
}

// redials is not for a program that is as quick with one master when all is well.
func (s *storms) redials() bool {
	const fewest, quickPerSecond = 20, 200
	u := s.usual
	narrow := len(u.nodes) == 1 && time.Duration(u.Served)*time.Second > quickPerSecond*(u.last-u.first)
	return s.redial.Redials >= fewest && !narrow
}

func (s *storms) judge() []Finding {
	var evidence []say.Message
	var worst *pace
	for key, p := range s.refused.keys {
		if s.hammered(key, p) && (worst == nil || cmp.Or(p.count-worst.count, int(worst.first-p.first)) > 0) {
			worst = p
		}
	}
	if worst != nil {
		evidence = append(evidence, say.New("%s was refused with %s %d times in %v.", worst.example.String(), worst.example.Refusal, worst.count, span(worst.last-worst.first)))
	}
	count, quick := 0, 0
	for _, p := range s.fetches {
		count, quick = count+p.count, quick+p.quick
	}
	if quick >= 2*tooMany && 2*quick > count && (s.longestStreak >= tooMany || count > 5*s.requests) {
		evidence = append(evidence, say.New("It asked for the slot map %d times, %d of them within %v of the last.", count, quick, span(QuickGap)))
	}
	if s.redials() {
		evidence = append(evidence, say.New("Turned away at the dead address of %s, it dialled again at once, %d times in one sample.", s.redial.Node, s.redial.Redials))
	}
	if evidence == nil {
		return nil
	}
	return []Finding{{
		Kind: "retry-storm", Level: Fault, Lesson: "retries", Evidence: evidence,
		Says:   say.New("It tried again without a pause: a retry storm."),
		Remedy: say.New("Wait between attempts, twice as long each time and with some jitter, and limit their number. Fetch the map at most a few times a second."),
	}}
}
