package protocol

import (
	"errors"
	"fmt"

	"github.com/slotscope/slotscope/lessons"
)

// followLesson notices that a step has brought a cluster of its own.
func (s *Session) followLesson() {
	if s.lesson != nil && s.lesson.Lab() != s.lab {
		s.lab, s.run = s.lesson.Lab(), s.run+1
	}
}

func (s *Session) play(lesson *lessons.Lesson) {
	s.Close()
	s.lesson = lessons.Play(lesson, s.language, watching)
	s.followLesson()
}

func inLesson(do func(*lessons.Session, *request)) operation {
	return func(s *Session, r *request) (any, error) {
		if s.lesson == nil {
			return nil, errors.New("no lesson is open")
		}
		do(s.lesson, r)
		s.followLesson()
		return nil, nil
	}
}

var lessonOperations = map[string]operation{
	"language": func(s *Session, r *request) (any, error) {
		if s.language = lessons.LanguageOf(r.Text); s.lesson != nil {
			s.lesson.Language = s.language
		}
		return map[string]any{"language": s.language, "labels": s.language.Labels(), "lessons": lessons.List(s.language)}, nil
	},
	"lesson": func(s *Session, r *request) (any, error) {
		lesson := lessons.Find(r.Text)
		if lesson == nil {
			return nil, fmt.Errorf("there is no lesson %.60q", r.Text)
		}
		s.play(lesson)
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
