package tui

import (
	"strconv"

	"github.com/slotscope/slotscope/lessons"
)

func (m *model) writeFeedback(w *pageWriter, page *lessons.Page) {
	if page.Feedback != nil {
		w.part()
		w.news = len(w.lines)
		w.add(w.Bad.Strong().Of("✗ "), w.styled(page.Feedback))
	}
}

func (m *model) writeScore(w *pageWriter, page *lessons.Page) {
	score := page.Score
	if score == nil {
		return
	}
	w.part()
	if page.Kind == lessons.Challenge {
		// What is said of a missed par, just above, belongs with the score.
		if w.outcome = len(w.lines); page.Feedback != nil {
			w.outcome = w.news
		}
	}
	tone := w.Good
	if score.Points < score.Par {
		tone = w.Warn
	}
	w.add("", tone.Strong().Of(m.tr("Score: %d (par %d)", score.Points, score.Par)))
	for _, line := range score.Lines {
		w.add(w.Dim.Of(line.Name+": "), w.Tone(line.Verdict).Of(line.Value))
	}
}

// startListed opens an entry of the list. On call is a new incident each time.
func (m *model) startListed(id string) {
	if id == lessons.OnCallID {
		m.startIncident(1)
	} else {
		m.startLesson(lessons.Find(id))
	}
}

func (m *model) startIncident(level int) { m.startLesson(lessons.OnCall(lessons.NewSeed(level))) }

// levelBindings start another incident from a debrief.
func (m *model) levelBindings() (bindings []binding) {
	page := &m.lesson.page
	for level := 1; page.Finished && page.Level > 0 && level <= lessons.Levels; level++ {
		choose := bind(strconv.Itoa(level), "", "", func() { m.startIncident(level) })
		if level == 1 {
			choose.SetHelp("1-"+strconv.Itoa(lessons.Levels), m.tr("level"))
		}
		bindings = append(bindings, choose)
	}
	return bindings
}
