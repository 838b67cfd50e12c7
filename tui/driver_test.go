package tui

import (
	"flag"
	"slices"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/lessons"
)

var update = flag.Bool("update", false, "rewrite the golden screens and the README's picture")

func start(t testing.TB, width, height int, scenario string) *model {
	t.Helper()
	t.Setenv("TERM", "xterm")
	options := Options{Language: lessons.English}
	if options.Lesson = lessons.Find(scenario); options.Lesson == nil && scenario != "" {
		var err error
		if options.Scenario, err = lab.Parse([]byte(scenario)); err != nil {
			t.Fatal(err)
		}
	}
	m := newModel(options)
	t.Cleanup(m.closeSimulation)
	m.Update(tea.WindowSizeMsg{Width: width, Height: height})
	m.settle()
	return m
}

func (m *model) settle() {
	for m.refresh(); m.view.Clock.Seeking; m.refresh() {
		m.lab.Tick(0)
	}
	m.View()
}

var namedKeys = map[string]rune{
	"enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab, "right": tea.KeyRight, "up": tea.KeyUp, "down": tea.KeyDown, "space": tea.KeySpace,
	"pgdown": tea.KeyPgDown, "f2": tea.KeyF2, "f5": tea.KeyF5,
}

// do takes the names of keys, times to let pass, and text to type.
func (m *model) do(steps ...string) {
	for _, step := range steps {
		if code, named := namedKeys[step]; named {
			m.Update(tea.KeyPressMsg{Code: code})
		} else if letter, held := strings.CutPrefix(step, "ctrl+"); held {
			m.Update(tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl})
		} else if d, err := time.ParseDuration(step); err == nil {
			_ = m.lab.Seek(time.Duration(m.view.Clock.NowMs*float64(time.Millisecond)) + d)
		} else {
			for _, r := range step {
				m.Update(tea.KeyPressMsg{Code: r, Text: string(r)})
			}
			m.Update(lullMsg(m.spelling.presses))
		}
		m.settle()
	}
}

func (m *model) screen() string { return ansi.Strip(m.View().Content) }

func (m *model) expect(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(m.screen(), text) {
			t.Fatalf("no %q on\n%s", text, m.screen())
		}
	}
}

const hundredNodes = "cluster masters=50 replicas=1 node-timeout=5s\ntraffic on"

// watch plays frames, as the user would see them, up to the first that has all the texts.
func (m *model) watch(t testing.TB, texts ...string) {
	t.Helper()
	for range 400 {
		if screen := m.screen(); !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(screen, text) }) {
			t.Log("\n" + screen)
			return
		}
		m.lab.Tick(200 * time.Millisecond)
		m.refresh()
	}
	t.Fatalf("no frame has %q; the last is\n%s", texts, m.screen())
}

// enter types a line at the console.
func (m *model) enter(line string) {
	if m.console.mode == closed {
		m.do(":")
	}
	m.do(line, "enter")
}

// find returns the cell at which a text starts.
func (m *model) find(t *testing.T, text string) (x, y int) {
	t.Helper()
	for y, line := range strings.Split(m.screen(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			return ansi.StringWidth(before), y
		}
	}
	t.Fatalf("no %q on\n%s", text, m.screen())
	return 0, 0
}

func (m *model) click(t *testing.T, text string) {
	t.Helper()
	x, y := m.find(t, text)
	m.Update(tea.MouseClickMsg{X: x, Y: y, Button: tea.MouseLeft})
}

func (m *model) expectNo(t *testing.T, text string) {
	t.Helper()
	if strings.Contains(m.screen(), text) {
		t.Fatalf("%q is on\n%s", text, m.screen())
	}
}
