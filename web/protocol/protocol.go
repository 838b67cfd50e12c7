// Package protocol is the conversation between the page and the engine, the
// same over a WebSocket and in a Web Worker. The page asks, and each request
// gets one response. Its messages are the page's own, and change with it.
package protocol

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/slotscope/slotscope/engine/admin"
	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/lessons"
)

// MaxRequestBytes allows for a pasted list of keys.
const MaxRequestBytes = 64 << 20

type request struct {
	ID int    `json:"id"`
	Op string `json:"op"`
	// Text, File and Number are the operation's arguments. A file comes as bytes,
	// since it need not be UTF-8.
	Text   string  `json:"text"`
	File   []byte  `json:"file"`
	Number float64 `json:"number"`
	Frame  wanted  `json:"frame"`
}

func (r *request) bytes() []byte {
	if r.File != nil {
		return r.File
	}
	return []byte(r.Text)
}

func (r *request) duration() time.Duration {
	return time.Duration(r.Number * float64(time.Millisecond))
}

type response struct {
	ID     int    `json:"id"`
	Result any    `json:"result"`
	Error  string `json:"error,omitempty"`
}

// Session is one page's end of the engine. Use it from one goroutine.
type Session struct {
	// cluster is the real one, if there is one. It is not the Session's to close.
	cluster, lab *lab.Lab
	lesson       *lessons.Session
	options      *lab.Options
	// run counts the labs that have been shown.
	run   int
	story *story
	loop  *loop
	// target is where the jump under way is going, if that is known.
	target time.Duration
}

// New starts on a real cluster or, given nil, on an empty simulation.
func New(cluster *lab.Lab) *Session {
	s := &Session{cluster: cluster, lab: cluster, story: new(story), options: &lab.Options{Watch: true, Paced: true, Language: say.English}}
	if cluster == nil {
		s.lab = lab.Open(new(lab.Scenario), *s.options)
	}
	return s
}

// Close ends any simulation.
func (s *Session) Close() {
	if s.lesson != nil {
		s.lesson.Close()
	} else if s.lab != s.cluster {
		s.lab.Close()
	}
	s.lesson = nil
}

func (s *Session) show(l *lab.Lab) {
	s.Close()
	s.adopt(l)
}

// adopt gives a lab what the page has chosen so far.
func (s *Session) adopt(l *lab.Lab) {
	s.lab, s.run, s.loop, s.target = l, s.run+1, nil, 0
	l.SetLanguage(s.options.Language)
	if l.Paced() != s.options.Paced {
		l.SetPaced(s.options.Paced)
	}
}

// Handle answers one request.
func (s *Session) Handle(message []byte) []byte {
	var r request
	var result any
	err := json.Unmarshal(message, &r)
	if err == nil {
		result, err = s.dispatch(&r)
	}
	answer := response{ID: r.ID, Result: result}
	if err != nil {
		answer.Result, answer.Error = nil, s.options.Language.Error(err)
	}
	encoded, err := json.Marshal(answer)
	if err != nil {
		encoded, _ = json.Marshal(response{ID: r.ID, Error: err.Error()})
	}
	return encoded
}

func (s *Session) dispatch(r *request) (any, error) {
	for _, ops := range []map[string]operation{openings, controls, questions, lessonOperations} {
		if op := ops[r.Op]; op != nil {
			return op(s, r)
		}
	}
	return nil, fmt.Errorf("unknown operation %q", r.Op)
}

type operation func(*Session, *request) (any, error)

// simulate leaves what is on screen alone if the scenario could not be read.
func (s *Session) simulate(scenario *lab.Scenario, err error) (any, error) {
	if err == nil {
		s.show(lab.Open(scenario, *s.options))
	}
	return nil, err
}

var openings = map[string]operation{
	"language": func(s *Session, r *request) (any, error) {
		lang, _ := say.Match(r.Text)
		if s.options.Language = lang; s.lesson != nil {
			s.lesson.Language = s.lessonLanguage()
		}
		s.lab.SetLanguage(lang)
		s.story = new(story)
		var names [][2]string
		for _, other := range say.Languages() {
			names = append(names, [2]string{string(other), other.Name()})
		}
		return map[string]any{"language": lang, "words": lang.Entries(), "names": names}, nil
	},
	"hello": func(s *Session, _ *request) (any, error) {
		return map[string]any{"presets": lab.Presets(), "statements": lab.Statements(), "real": s.cluster != nil}, nil
	},
	"open":        func(s *Session, r *request) (any, error) { return s.simulate(lab.Parse(r.bytes())) },
	"open-link":   func(s *Session, r *request) (any, error) { return nil, s.openLink(r.Text, r.Number != 0) },
	"open-pasted": func(s *Session, r *request) (any, error) { return s.simulate(lab.WhatIf(r.bytes())) },
	"what-if":     func(s *Session, _ *request) (any, error) { return s.simulate(s.lab.WhatIf()) },
	"open-real": func(s *Session, _ *request) (any, error) {
		if s.cluster == nil {
			return nil, say.Errorf("there is no real cluster behind this page")
		}
		s.show(s.cluster)
		return nil, nil
	},
}

var controls = map[string]operation{
	// A mistake in a statement is told as an event.
	"submit": func(s *Session, r *request) (any, error) {
		s.loop = nil
		return s.lab.Submit(r.Text) == nil, nil
	},
	"pace": func(s *Session, r *request) (any, error) {
		s.options.Paced = r.Number != 0
		s.lab.SetPaced(s.options.Paced)
		return nil, nil
	},
	"submit-lines": func(s *Session, r *request) (any, error) {
		scenario, err := lab.Parse(r.bytes())
		if err == nil {
			s.loop = nil
			s.lab.Start(scenario)
		}
		return nil, err
	},
	"interrupt":    func(s *Session, _ *request) (any, error) { return s.lab.Interrupt(), nil },
	"pause":        func(s *Session, r *request) (any, error) { return nil, s.lab.SetPaused(r.Number != 0) },
	"speed":        func(s *Session, r *request) (any, error) { return nil, s.lab.SetSpeed(r.Number) },
	"seek":         func(s *Session, r *request) (any, error) { return nil, s.seek(r.duration()) },
	"step-message": func(s *Session, _ *request) (any, error) { return nil, s.lab.StepMessage() },
	"step-event":   func(s *Session, _ *request) (any, error) { return nil, s.lab.StepEvent() },
}

var questions = map[string]operation{
	"frame":    func(s *Session, r *request) (any, error) { return s.frame(r.duration(), r.Frame), nil },
	"why":      func(s *Session, r *request) (any, error) { return s.lab.WhyEvent(int(r.Number)) },
	"why-node": func(s *Session, r *request) (any, error) { return s.lab.WhyNode(r.Text) },
	"sequence": func(s *Session, r *request) (any, error) { return s.lab.Sequence(int(r.Number)) },
	"message":  func(s *Session, r *request) (any, error) { return s.lab.InspectMessage(int(r.Number)) },
	"locate": func(s *Session, r *request) (any, error) {
		at := s.lab.Locate(r.Text)
		return map[string]any{"at": at, "parts": []string{at.Key[:at.Start], at.Hashed(), at.Key[at.End:]}}, nil
	},
	"complete": func(s *Session, r *request) (any, error) {
		hint, _ := lab.Hint(r.Text)
		return map[string]any{"completion": s.lab.Complete(r.Text), "hint": hint}, nil
	},
	"save": func(s *Session, _ *request) (any, error) {
		if s.lab == s.cluster {
			return nil, errNotReplayable
		}
		return s.lab.Save().String(), nil
	},
	"share": func(s *Session, _ *request) (any, error) {
		if s.lab == s.cluster {
			return nil, errNotReplayable
		}
		return s.lab.Save().Fragment(time.Duration(s.lab.Clock().NowMs*1000+0.5) * time.Microsecond)
	},
	"explain": func(s *Session, r *request) (any, error) { return lab.Explain(r.Text, s.options.Language) },
	"diagnose": func(s *Session, r *request) (any, error) {
		diagnosis, err := admin.DiagnoseText(r.bytes())
		return diagnosis.Translated(s.options.Language), err
	},
	"keys": func(s *Session, r *request) (any, error) {
		report, err := admin.AnalyseKeys(strings.NewReader(r.Text), int(r.Number))
		return report.Translated(s.options.Language), err
	},
}

var errNotReplayable = say.Errorf("only a simulated run can be replayed; What-if makes a simulated copy of this cluster")
