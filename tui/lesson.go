package tui

import (
	"fmt"
	"slices"

	"github.com/slotscope/slotscope/lessons"
)

// lessonPane is what the screen keeps about a lesson. The session has the rest.
type lessonPane struct {
	page lessons.Page
	area area
	// scrolled is true once the user has taken the scrolling over.
	scroll            int
	scrolled, hashing bool
}

func (m *model) language() lessons.Language { return m.options.Language }

func (m *model) startLesson(l *lessons.Lesson) {
	m.closeSimulation()
	m.session, m.lesson = lessons.Play(l, m.language(), watching), lessonPane{}
	m.show(m.session.Lab())
}

func (m *model) followLesson() {
	s, was := m.session, m.lesson.page
	if s.Update(); s.Lab() != m.lab {
		m.lab, m.as, m.wire, m.log = s.Lab(), "", wire{}, logPane{details: m.log.details}
	}
	s.Language = m.language()
	page := s.Page()
	if m.lesson.page = page; page.Passed != was.Passed || len(page.Hints) != len(was.Hints) {
		m.lesson.scrolled = false
	}
	if page.Step == was.Step {
		return
	}
	m.slots.mode = map[string]int{"keys": 1}[page.Pane]
	m.showPane(paneIndex(map[bool]string{true: "slots", false: page.Pane}[page.Pane == "keys"]))
	m.lesson = lessonPane{page: page, hashing: page.Pane == "hashing"}
	if m.console.mode, m.notice = closed, (notice{}); len(page.Nodes) > 0 {
		m.selected = page.Nodes[0]
	}
	if page.Finished && m.options.Progress != "" {
		m.report(m.options.Progress.Add(page.ID))
	}
}

// asking is true while a prediction is awaited.
func (m *model) asking() bool {
	q := m.lesson.page.Question
	return m.session != nil && q != nil && q.Chosen < 0
}

func (m *model) untried() string {
	if i := slices.IndexFunc(m.lesson.page.Try, func(s lessons.Suggestion) bool { return !s.Tried }); i >= 0 {
		return m.lesson.page.Try[i].Statement
	}
	return ""
}

// enterLabel says what advanceLesson would do.
func (m *model) enterLabel() string {
	switch page, label := &m.lesson.page, m.language().Label; {
	case page.Finished:
		return label("Next lesson")
	case page.Passed:
		return label("Next")
	case m.asking():
		return ""
	case m.untried() != "":
		return label("type it for me")
	case m.console.mode == typing:
		return label("close")
	default:
		return label("console")
	}
}

// advanceLesson does the natural next thing, so that enter alone leads through a lesson.
func (m *model) advanceLesson() {
	switch page := &m.lesson.page; {
	case page.Finished && m.session.Lesson().Next() != nil:
		m.startLesson(m.session.Lesson().Next())
	case page.Finished:
		m.listLessons()
	case page.Passed:
		m.session.Next()
	case m.asking():
	case m.untried() == "" && m.console.mode == typing:
		m.console.mode = closed
	default:
		m.openInput(typing, m.untried())
	}
}

func (m *model) lessonBindings() []binding {
	s, page, label := m.session, &m.lesson.page, m.language().Label
	offer := func(possible bool, text string) string { return map[bool]string{true: text}[possible] }
	bindings := []binding{
		{"enter", m.enterLabel(), "type the next suggestion, or go on", m.advanceLesson},
		{"H", offer(page.MoreHints && !page.Passed, label("Hint")), "show a hint", s.Hint},
		{"S", offer(page.Solvable && !page.Passed, label("Solution")), "watch this step's solution", s.Solve},
		{"R", offer(!page.Finished && !m.asking(), label("Reset step")), "undo all that you did in this step", s.Retry},
		{"B", offer(page.Step > 1, label("Back")), "go back a step", s.Back},
		{"ctrl+r", "", "restart the lesson", s.Restart},
		{"C", "", "switch between English and Chinese", m.switchLanguage},
		{"L", label("Lessons"), "list the lessons, or leave them", m.listLessons},
	}
	if m.asking() {
		bindings = slices.Insert(bindings, 0, binding{fmt.Sprint("1-", len(page.Question.Options)), label("choose"), "make your prediction", func() {}})
	}
	return bindings
}

func (m *model) switchLanguage() {
	m.options.Language = map[bool]lessons.Language{true: lessons.English, false: lessons.Chinese}[m.language() == lessons.Chinese]
}

func (m *model) listLessons() {
	var progress lessons.Progress
	if m.options.Progress != "" {
		var err error
		progress, err = m.options.Progress.Load()
		m.report(err)
	}
	t, label, track := &m.theme, m.language().Label, ""
	p := &popup{title: label("Lessons"), keys: []binding{{"C", "English / 中文", "", func() { m.switchLanguage(); m.listLessons() }}}}
	if m.canvas.ASCII {
		p.keys[0].brief = label("language")
	}
	for _, entry := range lessons.List(m.language()) {
		if entry.Track != track {
			track, p.items = entry.Track, append(p.items, item{text: []span{{Style: t.plain.Strong(), Text: entry.Track}}})
		}
		mark := span{Style: t.dim, Text: "○ "}
		if progress.Has(entry.ID) {
			mark = span{Style: t.good, Text: "✓ "}
		} else if p.cursor == 0 {
			p.cursor = len(p.items)
		}
		p.items = append(p.items, item{text: []span{mark, {Text: entry.Title}}, detail: entry.Summary, pick: func() { m.startLesson(lessons.Find(entry.ID)) }})
	}
	if m.session != nil {
		p.keys = append(p.keys, binding{"o", label("Playground"), "", m.listPresets})
	}
	m.open(p)
}
