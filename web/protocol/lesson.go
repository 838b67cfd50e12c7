package protocol

import (
	"errors"
	"strconv"

	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/lessons"
)

// followLesson notices that a step has brought a cluster of its own.
func (s *Session) followLesson() {
	if s.lesson != nil && s.lesson.Lab() != s.lab {
		s.adopt(s.lesson.Lab())
	}
}

func (s *Session) lessonLanguage() lessons.Language {
	return lessons.LanguageOf(string(s.options.Language))
}

func (s *Session) play(lesson *lessons.Lesson) {
	s.Close()
	s.lesson = lessons.Play(lesson, s.lessonLanguage(), *s.options)
	s.followLesson()
}

func inLesson(do func(*lessons.Session, *request)) operation {
	return func(s *Session, r *request) (any, error) {
		if s.lesson == nil {
			return nil, say.Errorf("no lesson is open")
		}
		do(s.lesson, r)
		s.followLesson()
		return nil, nil
	}
}

var lessonOperations = map[string]operation{
	"lessons": func(s *Session, _ *request) (any, error) { return lessons.List(s.lessonLanguage()), nil },
	"lesson": func(s *Session, r *request) (any, error) {
		lesson := lessons.Find(r.Text)
		if lesson == nil {
			return nil, say.Errorf("there is no lesson %.60q", r.Text)
		}
		if s.lesson == nil || s.lesson.Lesson() != lesson || r.Number == 0 {
			s.play(lesson)
		}
		s.lesson.GoTo(int(r.Number))
		s.followLesson()
		return nil, nil
	},
	"on-call-seed": func(_ *Session, r *request) (any, error) {
		return strconv.FormatUint(lessons.NewSeed(int(r.Number)), 10), nil
	},
	"on-call": func(s *Session, r *request) (any, error) {
		seed, err := strconv.ParseUint(r.Text, 10, 64)
		if err != nil {
			return nil, say.Errorf("the seed of an incident is a whole number, not %.60q", r.Text)
		}
		s.play(lessons.OnCall(seed))
		return nil, nil
	},
	"lesson-file": func(s *Session, r *request) (any, error) {
		lesson, err := lessons.Parse(r.bytes())
		if err == nil {
			s.play(lesson)
		}
		return nil, err
	},
	"choose":  inLesson(func(l *lessons.Session, r *request) { l.Choose(int(r.Number)) }),
	"next":    inLesson(func(l *lessons.Session, _ *request) { l.Next() }),
	"back":    inLesson(func(l *lessons.Session, _ *request) { l.Back() }),
	"trial":   inLesson(func(l *lessons.Session, _ *request) { l.RunTrial() }),
	"replay":  inLesson(func(l *lessons.Session, _ *request) { l.ReplayWorst() }),
	"hint":    inLesson(func(l *lessons.Session, _ *request) { l.Hint() }),
	"solve":   inLesson(func(l *lessons.Session, _ *request) { l.Solve() }),
	"retry":   inLesson(func(l *lessons.Session, _ *request) { l.Retry() }),
	"restart": inLesson(func(l *lessons.Session, _ *request) { l.Restart() }),
	"read-progress": func(_ *Session, r *request) (any, error) {
		progress, err := lessons.ParseProgress(r.bytes())
		if errors.Is(err, lessons.ErrTooNew) {
			return map[string]any{"too_new": true}, nil
		}
		return progress, err
	},
}
