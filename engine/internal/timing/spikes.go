package timing

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/engine/internal/resp"
)

const keptSamples = 160

// Spikes is the latency monitor: for each kind of event, the worst time of
// each second in which one passed the threshold. The zero value is empty.
type Spikes struct{ events []*series }

type series struct {
	name    string
	samples []sample
	// worstMs outlasts its sample.
	worstMs int64
}

type sample struct{ atSeconds, ms int64 }

func (s *series) latest() *sample { return &s.samples[len(s.samples)-1] }

func (s *Spikes) find(event string) int {
	return slices.IndexFunc(s.events, func(e *series) bool { return e.name == event })
}

// Add records one spike.
func (s *Spikes) Add(event string, atSeconds, ms int64) {
	if s.find(event) < 0 {
		s.events = append(s.events, &series{name: event, samples: []sample{{atSeconds, ms}}})
	}
	e := s.events[s.find(event)]
	if e.worstMs = max(e.worstMs, ms); e.latest().atSeconds == atSeconds {
		e.latest().ms = max(e.latest().ms, ms)
	} else {
		e.samples = append(e.samples[max(0, len(e.samples)+1-keptSamples):], sample{atSeconds, ms})
	}
}

// Reset forgets these events, or all if none is named, and counts those it had.
func (s *Spikes) Reset(events [][]byte) int {
	before := len(s.events)
	for _, event := range events {
		if at := s.find(string(event)); at >= 0 {
			s.events = slices.Delete(s.events, at, at+1)
		}
	}
	if len(events) == 0 {
		s.events = nil
	}
	return before - len(s.events)
}

// WriteLatest gives the reply of LATENCY LATEST.
func (s *Spikes) WriteLatest(out *resp.Writer) {
	out.Array(len(s.events))
	for _, e := range s.events {
		out.Array(4)
		out.BulkString(e.name)
		out.Int64(e.latest().atSeconds)
		out.Int64(e.latest().ms)
		out.Int64(e.worstMs)
	}
}

// WriteHistory gives the reply of LATENCY HISTORY.
func (s *Spikes) WriteHistory(out *resp.Writer, event string) {
	var samples []sample
	if at := s.find(event); at >= 0 {
		samples = s.events[at].samples
	}
	out.Array(len(samples))
	for _, one := range samples {
		out.Array(2)
		out.Int64(one.atSeconds)
		out.Int64(one.ms)
	}
}

// Report is a line for each event.
func (s *Spikes) Report() (text string) {
	for _, e := range s.events {
		text += fmt.Sprintf("%s: samples %d, latest %d ms, worst %d ms.\n", e.name, len(e.samples), e.latest().ms, e.worstMs)
	}
	return text
}
