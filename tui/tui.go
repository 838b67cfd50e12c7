// Package tui is the terminal front end. It draws the lab's views and sends it
// statements, and decides nothing about the cluster.
package tui

import (
	"context"
	"errors"
	"os"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/lessons"
	"github.com/slotscope/slotscope/tui/internal/canvas"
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

	canvas        canvas.Canvas
	width, height int
	theme         theme
	profile       colorprofile.Profile
	dark          bool
	cursor        *tea.Cursor

	// view is this frame's, from the eyes of as.
	view         lab.View
	as, selected string
	pane         int
	slots        slotsPane
	wire         wire
	log          logPane
	console      console
	lesson       lessonPane
	// paneScroll is how far the pane at paneArea has been scrolled.
	paneScroll int
	paneArea   area
	// popup is on top of the rest, and has the keys, when it is not nil.
	popup  *popup
	notice notice

	ticking, quitting bool
	lastTick          time.Time
}

// notice is the line above the footer.
type notice struct{ text, tone string }

var watching = lab.Options{Watch: true}

func newModel(options Options) *model {
	m := &model{options: options, width: 80, height: 24}
	m.canvas.ASCII = options.ASCII || slices.Contains([]string{"vt100", "vt220", "linux"}, os.Getenv("TERM"))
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
		m.tell("good", "Press k to kill n1, and watch n4 take over. New here? L opens the lessons.")
	}
	if options.Learn && options.Lesson == nil {
		m.listLessons()
	}
	return m
}

func (m *model) setTheme(profile colorprofile.Profile, dark bool) {
	m.profile, m.dark, m.theme = profile, dark, newTheme(profile, dark)
	m.theme.lettered = m.theme.lettered || m.canvas.ASCII
}

func (m *model) tell(tone, text string) { m.notice = notice{text, tone} }

// report shows an error, if there is one.
func (m *model) report(err error) {
	if err != nil {
		m.tell("warning", err.Error())
	}
}

// show puts a lab on screen, and forgets what was known of the one before.
func (m *model) show(l *lab.Lab) {
	m.lab, m.as, m.selected, m.wire, m.notice = l, "", "", wire{}, notice{}
	m.log = logPane{details: m.log.details}
	m.refresh()
}

func (m *model) closeSimulation() {
	if m.session != nil {
		m.session.Close()
	} else if m.lab != nil && m.lab != m.options.Lab {
		m.lab.Close()
	}
	m.session = nil
}

func (m *model) simulate(scenario *lab.Scenario, at time.Duration) {
	m.closeSimulation()
	l := lab.Open(scenario, watching)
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
	m.view = m.lab.View(m.as)
	m.as = m.view.As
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

type tickMsg time.Time

// nextTick asks for no frame while nothing can change.
func (m *model) nextTick() tea.Cmd {
	if clock := m.view.Clock; m.ticking || clock.Paused && !clock.Seeking {
		return nil
	}
	m.ticking = true
	if m.lastTick.IsZero() {
		m.lastTick = time.Now()
	}
	return tea.Tick(time.Second/framesPerSecond, func(t time.Time) tea.Msg { return tickMsg(t) })
}

// Init implements tea.Model.
func (m *model) Init() tea.Cmd { return tea.Batch(tea.RequestBackgroundColor, m.nextTick()) }

// Update implements tea.Model.
func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tickMsg:
		m.lab.Tick(time.Time(msg).Sub(m.lastTick))
		m.ticking, m.lastTick = false, time.Time(msg)
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.BackgroundColorMsg:
		m.setTheme(m.profile, msg.IsDark())
	case tea.KeyPressMsg:
		m.press(msg)
	case tea.PasteMsg:
		m.paste(msg.Content)
	case tea.MouseClickMsg:
		if msg.Button == tea.MouseLeft {
			m.canvas.Click(msg.X, msg.Y)
		}
	case tea.MouseWheelMsg:
		m.wheel(msg)
	}
	if m.quitting {
		return m, tea.Quit
	}
	m.refresh()
	next := m.nextTick()
	if !m.ticking {
		m.lastTick = time.Time{}
	}
	return m, next
}

// View implements tea.Model.
func (m *model) View() tea.View {
	m.cursor = nil
	m.draw(m.canvas.Reset(m.width, m.height))
	return tea.View{Content: m.canvas.String(), AltScreen: true, MouseMode: tea.MouseModeCellMotion, Cursor: m.cursor, WindowTitle: "Slotscope"}
}
