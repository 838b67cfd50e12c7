package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slotscope/slotscope/lessons"
)

// lessonPane is what the screen keeps about a lesson. The session has the rest.
type lessonPane struct {
	page   lessons.Page
	scroll scroller
	// scrolled is true once the user has taken the scrolling over.
	scrolled bool
	// selecting is true once the user has picked a node in this step.
	selecting bool
}

func (m *model) startLesson(l *lessons.Lesson) {
	m.closeSimulation()
	m.session, m.lesson = lessons.Play(l, lessons.Language(m.language()), m.labOptions()), lessonPane{}
	m.show(m.session.Lab())
}

func (m *model) followLesson() {
	s, was := m.session, m.lesson.page
	s.Language = lessons.Language(m.language())
	if s.Update(); s.Lab() != m.lab {
		m.adopt(s.Lab())
	}
	page := s.Page()
	if m.lesson.page = page; page.Passed != was.Passed || len(page.Hints) != len(was.Hints) || !slices.Equal(page.Feedback, was.Feedback) {
		m.lesson.scrolled = false
	}
	if page.Earned > was.Earned && m.options.Progress != "" {
		m.report(m.options.Progress.Merge(lessons.Progress{Best: map[string]int{page.ID: page.Earned}}))
	}
	if page.Step == was.Step {
		return
	}
	m.showPane(paneFor(page.Pane))
	m.lesson, m.shading = lessonPane{page: page}, map[string]int{"keys": 1}[page.Pane]
	m.dismissAnswer()
	if m.openInput(typing, ""); len(page.Nodes) > 0 {
		m.selected = page.Nodes[0]
	}
	if page.Finished && m.options.Progress != "" {
		m.report(m.options.Progress.Add(page.ID))
	}
}

// paneFor is where to show what a step asks for. The stage has slots, keys and requests itself.
func paneFor(shown string) string {
	switch shown {
	case "beliefs", "traffic", hashingPane:
		return shown
	case "messages":
		return "gossip"
	}
	return stagePane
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

// onEnter is the natural next thing, so that enter alone leads through a lesson.
func (m *model) onEnter() (label string, do func()) {
	switch page := &m.lesson.page; {
	case strings.TrimSpace(m.console.input.Value()) != "":
		return m.tr("run"), m.submit
	case page.Finished && page.Level > 0:
		return m.tr("another incident"), func() { m.startIncident(page.Level) }
	case page.Finished && m.session.Lesson().Next() != nil:
		return m.tr("next lesson"), func() { m.startLesson(m.session.Lesson().Next()) }
	case page.Finished:
		return m.tr("lessons"), m.listLessons
	case page.Passed && page.Kind == lessons.Incident:
		return m.tr("debrief"), m.session.Next
	case page.Replaying:
		return m.tr("back to your cluster"), m.session.ReplayWorst
	case page.Trial && !page.Passed:
		return m.tr("run the trial"), func() { m.session.RunTrial(); m.lesson.scrolled = false }
	case page.Passed:
		return m.tr("next step"), m.session.Next
	case !m.asking() && m.untried() != "":
		return m.tr("type it for me"), func() { m.console.set(m.untried()) }
	}
	return "", func() {}
}

// lessonBindings work while a line is being typed, so none of them is text.
func (m *model) lessonBindings() []binding {
	s, page := m.session, &m.lesson.page
	enter, onEnter := m.onEnter()
	working := !page.Passed && !m.asking()
	return []binding{
		bind("enter", enter, m.tr("run the line; with none, type the next suggestion or go on"), onEnter),
		bind("ctrl+t", when(page.MoreHints && working, m.tr("hint")), m.tr("show a hint"), s.Hint),
		bind("ctrl+g", when(page.Solvable && working && m.untried() == "", m.tr("solution")), m.tr("watch this step's solution"), m.solve),
		bind("f5", when(page.Replayable && !page.Replaying, m.tr("replay")), m.tr("replay the trial that went worst"), s.ReplayWorst),
		bind("ctrl+z", when(working, m.tr("start over")), m.tr("undo all that you did in this step"), s.Retry),
		bind("ctrl+p", when(page.Step > 1 && !working, m.tr("back")), m.tr("go back a step"), s.Back),
		bind("ctrl+r", "", m.tr("restart the lesson"), s.Restart),
		bind("ctrl+l", m.tr("lessons"), m.tr("list the lessons, or leave them"), m.listLessons),
		bind("pgup", "", m.tr("scroll up"), func() { m.scrollLesson(-3) }), bind("pgdown", "", m.tr("scroll down"), func() { m.scrollLesson(3) }),
		bind("esc", "", m.tr("clear the line, and go back to the step's picture"), func() { m.console.set(""); m.showPane(paneFor(page.Pane)) }),
		bind("ctrl+x", "", m.tr("list what can be done, with the Redis commands behind it"), func() { m.lesson.selecting = true; m.listActions() }),
		bind("ctrl+y", "", m.tr("why is the selected node as it is?"), func() { m.explain(m.lab.WhyNode(m.selected)) }),
		bind("shift+left", "", m.tr("rewind 5 s"), func() { m.seek(m.view.Clock.NowMs - 5000) }),
		bind("shift+right", "", m.tr("skip 5 s"), func() { m.seek(m.view.Clock.NowMs + 5000) }),
		bind("ctrl+s", "", m.tr("save the run as a .lab file"), m.save),
		bind("f1", "", m.tr("show this list"), m.listKeys),
		bind("f2", "", m.tr("switch between English and Chinese"), m.switchLanguage),
		bind("f3", "", m.tr("turn slow motion for telling moments off or on"), m.togglePace),
		bind("f4", "", m.tr("see through the selected node's eyes, each client's, and the truth again"), m.nextViewpoint),
		bind("ctrl+c", "", m.tr("quit"), func() { m.quitting = !m.lab.Interrupt() }),
	}
}

// emptyPromptBindings are keys with which no statement starts.
func (m *model) emptyPromptBindings() []binding {
	bindings := []binding{
		bind("space", when(m.view.Clock.Paused, m.tr("play")), m.tr("pause or play"), m.togglePause),
		bind("tab", when(m.pane != stagePane, m.tr("stage")), m.tr("go to the stage, and on through the panes"), func() {
			if m.pane != stagePane && m.pane == paneFor(m.lesson.page.Pane) {
				m.showPane(stagePane)
			} else {
				m.nextPane(1)
			}
		}),
		bind("shift+tab", "", m.tr("show the pane before"), func() { m.nextPane(-1) }),
		bind("right", "", m.tr("select the next node"), func() { m.selectNext(1) }), bind("left", "", m.tr("select the node before"), func() { m.selectNext(-1) }),
		bind("?", "", "", m.listKeys), bind(":", "", "", func() {}),
	}
	for i := 0; m.asking() && i < len(m.lesson.page.Question.Options); i++ {
		choose := bind(fmt.Sprint(i+1), "", "", func() { m.session.Choose(i) })
		if i == 0 {
			choose.SetHelp(fmt.Sprint("1-", len(m.lesson.page.Question.Options)), m.tr("choose"))
		}
		bindings = append(bindings, choose)
	}
	return append(bindings, m.levelBindings()...)
}

func (m *model) solve() {
	m.session.Solve()
	m.refresh()
	m.log.answered = m.log.lastID
}

func (m *model) scrollLesson(by int) {
	m.lesson.scroll.offset, m.lesson.scrolled = m.lesson.scroll.offset+by, true
}

func (m *model) listLessons() {
	var progress lessons.Progress
	if m.options.Progress != "" {
		var err error
		progress, err = m.options.Progress.Load()
		m.report(err)
	}
	t, track, languages := &m.theme, "", "English / 中文"
	if m.options.ASCII {
		languages = m.tr("language")
	}
	p := &popup{title: m.tr("Lessons (* the recommended path)"), keys: []binding{bind("C f2", languages, "", func() { m.switchLanguage(); m.listLessons() })}}
	for _, entry := range lessons.List(lessons.Language(m.language())) {
		if entry.Track != track {
			track, p.items = entry.Track, append(p.items, item{text: t.Plain.Strong().Of(entry.Track)})
		}
		mark := t.Dim.Of("○ ")
		if progress.Has(entry.ID) {
			mark = t.Good.Of("✓ ")
		} else if p.cursor == 0 {
			p.cursor = len(p.items)
		}
		if entry.Recommended {
			mark += t.Warn.Of("* ")
		} else {
			mark += "  "
		}
		p.items = append(p.items, item{lead: mark, text: entry.Title + t.Dim.Of("  "+entry.Facts(lessons.Language(m.language()), progress)), detail: entry.Summary, pick: func() { m.startListed(entry.ID) }})
	}
	if m.session != nil {
		p.keys = append(p.keys, bind("o", m.tr("playground"), "", m.listPresets))
	}
	m.open(p)
}
