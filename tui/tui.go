// Package tui is the terminal front end. It draws the lab's views and sends it
// statements, and decides nothing about the cluster.
package tui

import (
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
	"github.com/slotscope/slotscope/engine/scene"
	"github.com/slotscope/slotscope/lessons"
	"github.com/slotscope/slotscope/tui/internal/paint"
)

// Options say what to open. With none, it is a healthy simulated cluster.
type Options struct {
	// Lab is a real cluster to show. It stays the caller's to close.
	Lab *lab.Lab
	// Scenario is played in the simulator, paused at At if that is set.
	Scenario *lab.Scenario
	At       time.Duration
	// Lesson is played, or else Learn opens the list of lessons.
	Lesson   *lessons.Lesson
	Learn    bool
	Language lessons.Language
	// Progress is where finished lessons are noted, if anywhere.
	Progress lessons.ProgressFile
	// ASCII draws with plain characters only.
	ASCII bool
}

const framesPerSecond = 30

// Run shows the interface until the user quits or the context ends.
func Run(ctx context.Context, options Options) error {
	m := newModel(options)
	defer m.closeSimulation()
	m.setTheme(colorprofile.Detect(os.Stdout, os.Environ()), true)
	_, err := tea.NewProgram(m, tea.WithContext(ctx), tea.WithFPS(framesPerSecond), tea.WithoutSignalHandler()).Run()
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

// model routes input to what has the focus, and lays the panes out.
type model struct {
	options Options
	// lab is on screen. It is the session's, the caller's, or a simulation of our own.
	lab     *lab.Lab
	session *lessons.Session
	paced   bool

	frame         paint.Frame
	width, height int
	theme         paint.Theme
	profile       colorprofile.Profile
	cursor        *tea.Cursor

	// view and scene are this frame's, from the eyes of as.
	view         lab.View
	scene        scene.Scene
	as, selected string
	// selectedAt is the card of the selected node, if it is on screen.
	selectedAt area
	// pane is the id of the one that has been asked for.
	pane       string
	paneScroll scroller
	shading    int
	wire       wire
	log        logPane
	console    console
	spelling   spelling
	lesson     lessonPane
	// popup is on top of the rest, and has the keys, when it is not nil.
	popup  *popup
	notice notice
	// welcoming lasts until the user has done something.
	welcoming bool

	// frames counts those since the user last did something.
	frames int

	ticking, quitting bool
	lastTick          time.Time
}

type (
	area = paint.Area
	ink  = paint.Ink
)

// notice is what the interface itself has to say, above the prompt.
type notice struct{ text, tone string }

func newModel(options Options) *model {
	options.ASCII = options.ASCII || slices.Contains([]string{"vt100", "vt220", "linux"}, os.Getenv("TERM"))
	m := &model{options: options, width: 80, height: 24, paced: true, pane: stagePane, console: newConsole()}
	m.setTheme(colorprofile.ANSI256, true)
	switch {
	case options.Lab != nil:
		m.show(options.Lab)
	case options.Lesson != nil:
		m.startLesson(options.Lesson)
	case options.Scenario != nil:
		m.simulate(options.Scenario, options.At)
	default:
		m.openPreset(lab.Presets()[0])
		m.notice, m.welcoming = notice{}, true
	}
	if options.Learn && options.Lesson == nil {
		m.listLessons()
	}
	return m
}

func (m *model) setTheme(profile colorprofile.Profile, dark bool) {
	m.profile, m.theme = profile, paint.NewTheme(profile, dark)
	m.theme.Lettered = m.theme.Lettered || m.options.ASCII
}

func (m *model) language() say.Language {
	return say.Language(cmp.Or(m.options.Language, lessons.English))
}

func (m *model) tr(format string, args ...any) string {
	return say.New(format, args...).In(m.language())
}

func (m *model) switchLanguage() {
	all := say.Languages()
	m.options.Language = lessons.Language(all[(slices.Index(all, m.language())+1)%len(all)])
	m.lab.SetLanguage(m.language())
	m.log.forget()
}

func (m *model) labOptions() lab.Options {
	return lab.Options{Watch: true, Paced: m.paced, Language: m.language()}
}

func (m *model) tell(tone, text string) { m.notice = notice{text, tone} }

// report shows an error, if there is one.
func (m *model) report(err error) {
	if err != nil {
		m.tell("warning", m.language().Error(err))
	}
}

// show puts a lab on screen, and forgets what was known of the one before.
func (m *model) show(l *lab.Lab) {
	m.selected, m.notice, m.welcoming = "", notice{}, false
	m.adopt(l)
	m.refresh()
}

func (m *model) adopt(l *lab.Lab) {
	l.SetPaced(m.paced)
	l.SetLanguage(m.language())
	m.frames = 0
	m.lab, m.as, m.wire, m.log = l, "", wire{}, logPane{details: m.log.details, answered: math.MaxInt}
}

func (m *model) closeSimulation() {
	if m.session != nil {
		m.session.Close()
	} else if m.lab != nil && m.lab != m.options.Lab {
		m.lab.Close()
	}
	if m.session != nil {
		m.session, m.pane = nil, stagePane
		m.closeInput()
	}
}

func (m *model) simulate(scenario *lab.Scenario, at time.Duration) {
	m.closeSimulation()
	l := lab.Open(scenario, m.labOptions())
	if l.Tick(0); at > 0 {
		_ = errors.Join(l.SetPaused(true), l.Seek(at))
	}
	m.show(l)
}

// refresh reads what the next frame shows.
func (m *model) refresh() {
	if m.session != nil {
		m.followLesson()
	}
	// The stage needs only the scene, so while it plays the costlier view may lag a little.
	const everyFrames = 6
	if clock := m.lab.Clock(); m.frames%everyFrames != 0 && m.pane == stagePane && !clock.Paused && !m.view.Clock.Seeking {
		m.view.Clock = clock
	} else {
		m.view = m.lab.View(m.as)
	}
	m.as = m.view.As
	m.scene = m.lab.Scene(m.as)
	if m.node(m.selected) == nil && len(m.view.Nodes) > 0 {
		m.selected = m.view.Nodes[0].Name
	}
	m.log.follow(m.lab, m.view.Clock.Generation)
	m.wire.follow(m.lab, m.view.Clock)
}

func (m *model) node(name string) *lab.Node {
	if i := slices.IndexFunc(m.view.Nodes, func(n lab.Node) bool { return n.Name == name }); i >= 0 {
		return &m.view.Nodes[i]
	}
	return nil
}
