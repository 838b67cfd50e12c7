package protocol

import (
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/lessons"
)

const (
	mostMessages   = 120
	trafficBuckets = 240
)

// wanted is what the page already has, and what it is looking at.
type wanted struct {
	Run         [2]int   `json:"run"`
	LastMessage int      `json:"last_message"`
	As          string   `json:"as"`
	Selected    string   `json:"selected"`
	Pane        string   `json:"pane"`
	Log         logQuery `json:"log"`
	// Gossip asks for the mesh, which needs the view and every message.
	Gossip bool `json:"gossip"`
	// Menu is true while one is open. Only then is it worth asking every node about the selected one.
	Menu bool `json:"menu"`
	// Panels asks for the parts that change slowly or cost more.
	Panels bool `json:"panels"`
}

type frame struct {
	// Run changes when earlier events and messages become void.
	Run   [2]int    `json:"run"`
	Clock lab.Clock `json:"clock"`
	// TargetMs is where a jump is going, if that is known.
	TargetMs float64 `json:"target_ms,omitempty"`
	// Task is a statement that keeps the user waiting, and says how far it is.
	Task  *lab.Task `json:"task,omitempty"`
	Paced bool      `json:"paced"`
	// Scene is left out on the way to a target: nobody could follow it, and it would slow the jump.
	Scene    *scene.Scene  `json:"scene,omitempty"`
	View     *lab.View     `json:"view,omitempty"`
	Messages []lab.Message `json:"messages,omitempty"`
	Panels   *panels       `json:"panels,omitempty"`
}

type panels struct {
	Marks   []lab.Mark   `json:"marks"`
	Actions []lab.Action `json:"actions"`
	// Exchange is the last statement and its answers. In an incident, those before it are kept too.
	Exchange []lab.Event      `json:"exchange"`
	Why      *lab.Explanation `json:"why,omitempty"`
	Lesson   *lessons.Page    `json:"lesson,omitempty"`
	// The rest is there for its own pane only.
	Log        []line          `json:"log,omitempty"`
	Traffic    *lab.Traffic    `json:"traffic,omitempty"`
	Loads      []lab.SlotLoad  `json:"loads,omitempty"`
	Beliefs    *lab.Beliefs    `json:"beliefs,omitempty"`
	Requests   []lab.Request   `json:"requests,omitempty"`
	Inspection *lab.Inspection `json:"inspection,omitempty"`
	// NoInspection says why there is none.
	NoInspection string `json:"no_inspection,omitempty"`
}

func (s *Session) frame(elapsed time.Duration, w wanted) frame {
	s.followLesson()
	l := s.lab
	l.Tick(max(elapsed, 0))
	s.keepLooping()
	f := frame{Clock: l.Clock(), Paced: s.options.Paced}
	if f.Run = [2]int{s.run, f.Clock.Generation}; f.Run != w.Run {
		w.LastMessage, w.Panels = 0, true
	}
	if !f.Clock.Seeking {
		s.target = 0
	}
	if f.TargetMs = float64(s.target.Milliseconds()); s.target > 0 {
		return f
	}
	for _, task := range l.Tasks() {
		if f.Task == nil && task.Percent >= 0 && (f.Clock.Seeking || strings.HasPrefix(task.Statement, "fill ")) {
			f.Task = &task
		}
	}
	f.Scene = new(l.Scene(w.As))
	if w.Gossip || w.Panels && w.Pane != "" && w.Pane != "log" {
		f.View = new(l.View(w.As))
	}
	if w.Gossip || w.Pane == "messages" {
		f.Messages = l.Messages(w.LastMessage, mostMessages)
	}
	if w.Panels {
		f.Panels = s.panels(w, f.Run)
	}
	return f
}

func (s *Session) panels(w wanted, run [2]int) *panels {
	l := s.lab
	p := &panels{Marks: l.Marks(), Actions: l.Actions(w.Selected)}
	if w.Menu {
		if why, err := l.WhyNode(w.Selected); err == nil {
			p.Why = &why
		}
	}
	if s.lesson != nil {
		s.lesson.Update()
		p.Lesson = new(s.lesson.Page())
	}
	s.story.follow(l, run, p.Lesson != nil && p.Lesson.Kind == lessons.Incident)
	p.Exchange = s.story.exchange
	switch w.Pane {
	case "log":
		p.Log = s.story.lines(l, w.Log)
	case "traffic":
		p.Traffic = new(l.Traffic(trafficBuckets))
	case "slots":
		p.Loads = l.SlotLoads()
	case "beliefs":
		p.Beliefs = new(l.Beliefs())
	case "requests":
		p.Requests = l.Requests(8)
	case "inspect":
		if inspection, err := l.Inspect(w.Selected); err == nil {
			p.Inspection = &inspection
		} else if w.Selected != "" {
			p.NoInspection = err.Error()
		}
	}
	return p
}
