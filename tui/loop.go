package tui

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/slotscope/slotscope/tui/internal/paint"
)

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
	frames := m.frames
	m.frames = 0
	var wait tea.Cmd
	switch msg := msg.(type) {
	case tickMsg:
		m.frames = frames + 1
		m.lab.Tick(time.Time(msg).Sub(m.lastTick))
		m.ticking, m.lastTick = false, time.Time(msg)
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.BackgroundColorMsg:
		m.setTheme(m.profile, msg.IsDark())
	case tea.KeyPressMsg:
		m.spell(msg)
		wait = m.spelling.awaitLull()
	case lullMsg:
		if int(msg) == m.spelling.presses {
			m.release()
		}
	case tea.PasteMsg:
		m.release()
		m.paste(msg.Content)
	case tea.MouseClickMsg:
		if m.release(); msg.Button == tea.MouseLeft {
			m.frame.Click(msg.X, msg.Y)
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
	return m, tea.Batch(next, wait)
}

// View implements tea.Model.
func (m *model) View() tea.View {
	m.cursor = nil
	m.draw(m.frame.Reset(m.width, m.height))
	content := m.frame.Render()
	if m.options.ASCII {
		content = paint.ASCII(content)
	}
	return tea.View{Content: content, AltScreen: true, MouseMode: tea.MouseModeCellMotion, Cursor: m.cursor, WindowTitle: "Slotscope"}
}
