package protocol

import (
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/lessons"
)

const (
	mostEvents     = 400
	mostMessages   = 120
	trafficBuckets = 240
)

// wanted is what the page already has, and what it is looking at.
type wanted struct {
	Run         [2]int `json:"run"`
	LastEvent   int    `json:"last_event"`
	LastMessage int    `json:"last_message"`
	As          string `json:"as"`
	Selected    string `json:"selected"`
	Pane        string `json:"pane"`
	// Panels asks for the parts that change slowly or cost more.
	Panels bool `json:"panels"`
}

type frame struct {
	// Run changes when earlier events and messages become void.
	Run      [2]int        `json:"run"`
	View     lab.View      `json:"view"`
	Events   []lab.Event   `json:"events"`
	Messages []lab.Message `json:"messages"`
	Panels   *panels       `json:"panels,omitempty"`
}

type panels struct {
	Marks   []lab.Mark       `json:"marks"`
	Traffic lab.Traffic      `json:"traffic"`
	Actions []lab.Action     `json:"actions"`
	Why     *lab.Explanation `json:"why,omitempty"`
	Lesson  *lessons.Page    `json:"lesson,omitempty"`
	// The rest is there for its own pane only.
	Loads      []lab.SlotLoad  `json:"loads,omitempty"`
	Beliefs    *lab.Beliefs    `json:"beliefs,omitempty"`
	Requests   []lab.Request   `json:"requests,omitempty"`
	Inspection *lab.Inspection `json:"inspection,omitempty"`
}

func (s *Session) frame(elapsed time.Duration, w wanted) frame {
	s.followLesson()
	l := s.lab
	l.Tick(max(elapsed, 0))
	f := frame{View: l.View(w.As)}
	if f.Run = [2]int{s.run, f.View.Clock.Generation}; f.Run != w.Run {
		w.LastEvent, w.LastMessage, w.Panels = 0, 0, true
	}
	f.Events, f.Messages = thinned(l.Events(w.LastEvent)), l.Messages(w.LastMessage, mostMessages)
	if w.Panels {
		f.Panels = s.panels(w)
	}
	return f
}

// thinned keeps a flood of details from costing the page a frame.
func thinned(events []lab.Event) []lab.Event {
	if len(events) <= mostEvents {
		return events
	}
	cut := len(events) - mostEvents/2
	story := slices.DeleteFunc(events[:cut], func(e lab.Event) bool { return !e.Notable && !e.Console && e.Kind != "progress" })
	return slices.Concat(story[max(0, len(story)-mostEvents/2):], events[cut:])
}

func (s *Session) panels(w wanted) *panels {
	l := s.lab
	p := &panels{Marks: l.Marks(), Traffic: l.Traffic(trafficBuckets), Actions: l.Actions(w.Selected)}
	if why, err := l.WhyNode(w.Selected); err == nil {
		p.Why = &why
	}
	if s.lesson != nil {
		s.lesson.Update()
		p.Lesson = new(s.lesson.Page())
	}
	switch w.Pane {
	case "slots":
		p.Loads = l.SlotLoads()
	case "beliefs":
		p.Beliefs = new(l.Beliefs())
	case "requests":
		p.Requests = l.Requests(8)
	case "inspect":
		if inspection, err := l.Inspect(w.Selected); err == nil {
			p.Inspection = &inspection
		}
	}
	return p
}
