package tui

import (
	"flag"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
	"unicode"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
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

var namedKeys = map[string]rune{"enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab, "right": tea.KeyRight, "up": tea.KeyUp, "space": tea.KeySpace}

// do takes the names of keys, times to let pass, and text to type.
func (m *model) do(steps ...string) {
	for _, step := range steps {
		if code, named := namedKeys[step]; named {
			m.Update(tea.KeyPressMsg{Code: code})
		} else if d, err := time.ParseDuration(step); err == nil {
			_ = m.lab.Seek(time.Duration(m.view.Clock.NowMs*float64(time.Millisecond)) + d)
		} else {
			for _, r := range step {
				m.Update(tea.KeyPressMsg{Code: r, Text: string(r)})
			}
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

func TestGoldenScreens(t *testing.T) {
	for name, test := range map[string]struct {
		width, height int
		scenario      string
		steps         []string
	}{
		"first":     {80, 24, "", []string{"1s"}},
		"countdown": {80, 24, "", []string{"k", "2s"}},
		"why":       {80, 24, "", []string{"k", "6s", "e", "enter"}},
		"partition": {80, 24, "", []string{"x", "1s"}},
		"slots":     {80, 24, "", []string{":reshard 900 to n1 pace=20ms", "enter", "esc", "3s", "g", "a{user:1}{b}"}},
		"beliefs":   {80, 24, "", []string{":cut n1 n2", "enter", "esc", "4s", "3"}},
		"viewpoint": {80, 24, "", []string{"x", "6s", "v"}},
		"requests":  {80, 24, "", []string{"t", ":client d dummy", "enter", "d> GET a", "enter", "1s", "esc", "4"}},
		"traffic":   {80, 24, "", []string{"2s", ":partition n1,app", "enter", "esc", "6s", "h", "4s", "5"}},
		"message":   {80, 24, "", []string{"1s", "M", "enter"}},
		"inspect":   {80, 24, "", []string{"1s", "right", "7"}},
		"actions":   {80, 24, "", []string{"enter"}},
		"sentinel":  {80, 24, "sentinel down-after=2s", []string{"k", "1.5s"}},
		"hundred":   {80, 24, hundredNodes, []string{"k", "7s"}},
		"small":     {50, 14, "", []string{"k", "1s"}},
		"roomy":     {200, 55, "", []string{"1s", "k", "4s"}},
		"lesson":    {80, 24, "crossslot", []string{"enter", "enter", "1s"}},
		"hashing":   {80, 24, "why-slots", []string{"enter", "1", "enter", "enter", "5s", "esc", "C"}},
	} {
		t.Run(name, func(t *testing.T) {
			m := start(t, test.width, test.height, test.scenario)
			m.do(test.steps...)
			path, got := filepath.Join("testdata", name+".txt"), m.screen()+"\n"
			if *update {
				if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if want, err := os.ReadFile(path); err != nil || got != string(want) {
				t.Errorf("the screen differs from %s (%v); run with -update, and read the diff:\n%s", path, err, got)
			}
		})
	}
}

func TestEveryPaneFitsEverySize(t *testing.T) {
	for _, scenario := range []string{"", "nodes 3", "help", "replication", "sentinel", hundredNodes, "why-slots"} {
		m := start(t, 80, 24, scenario)
		m.do("x", "1s")
		for _, keys := range []string{"1", "2", "m", "3", "4", "5", "6", "7", "?", "?:SET 键 1"} {
			m.do(keys)
			for _, size := range [][2]int{{0, 0}, {1, 1}, {39, 9}, {40, 10}, {41, 20}, {80, 11}, {130, 36}, {300, 90}} {
				m.width, m.height = size[0], size[1]
				lines := strings.Split(m.screen(), "\n")
				for _, line := range lines {
					if ansi.StringWidth(line) > size[0] || len(lines) > max(size[1], 1) {
						t.Fatalf("%q, %q, %v: %d lines, and %q", scenario, keys, size, len(lines), line)
					}
				}
			}
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	m := start(t, 80, 24, "cluster")
	m.do(`:SET "\x1b[2J{b}" "\x07\r\xc2\x9b宽字符"`, "enter", "1s", `GET "\x1b[2J{b}"`, "enter", "1s")
	m.Update(tea.PasteMsg{Content: "\x1b]0;title\x07\u202e"})
	m.expect(t, `\x1b[2J`, "宽字符")
	for _, keys := range []string{"esc", "4", "7"} {
		m.do(keys)
		if frame := m.View().Content; strings.Contains(frame, "\x1b[2J") || strings.Contains(frame, "\x1b]") ||
			strings.ContainsFunc(ansi.Strip(frame), func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Cf) }) {
			t.Errorf("a control character is in %q", frame)
		}
	}
}

func TestPlainTerminals(t *testing.T) {
	m := start(t, 200, 55, "")
	m.canvas.ASCII = true
	m.setTheme(colorprofile.Ascii, true)
	for _, step := range []string{"x", "3s", "m", "3", "4", "5", "6", "7", "w", "esc", "?", "esc", "L", "enter", "enter"} {
		m.do(step)
		if i := strings.IndexFunc(m.screen(), func(r rune) bool { return r > unicode.MaxASCII }); i >= 0 || strings.Contains(m.View().Content, ";3") {
			t.Fatalf("after %s there is colour, or %.3q", step, m.screen()[max(i, 0):])
		}
	}
	m = start(t, 80, 24, "")
	m.setTheme(colorprofile.ANSI, false)
	if frame := m.View().Content; strings.Contains(frame, "38;5") || !strings.Contains(frame, ";34m") {
		t.Errorf("a terminal of 16 colours gets %q", frame)
	}
}

func TestActingInThePastForksAndSavingReplays(t *testing.T) {
	t.Chdir(t.TempDir())
	m := start(t, 120, 30, "")
	m.do("2s", "k", "4.5s")
	m.expect(t, "n4 promoted")
	m.do("[")
	if m.expect(t, "paused", " OK "); m.nextTick() != nil {
		t.Error("frames are asked for while paused")
	}
	m.do("right", "k", "6s")
	m.expect(t, "n5 promoted")
	m.save()
	m.save()
	m.expect(t, "run-2.lab")
	saved, _ := os.ReadFile("run-1.lab")
	replay := start(t, 120, 30, string(saved))
	if replay.do("7.5s"); strings.Contains(string(saved), "kill n1") || replay.node("n5").Role != lab.Master {
		t.Errorf("saved %s", saved)
	}
}

func TestConsoleCompletesAndRemembers(t *testing.T) {
	m := start(t, 80, 24, "")
	m.do(":free", "tab", "n3", "enter")
	m.expect(t, "n3 frozen")
	m.do("up")
	m.expect(t, ": freeze n3")
	m.do("esc", ":kil n1", "enter")
	m.expect(t, `did you mean "kill"?`)
}

func TestTheMouseSelectsAndActs(t *testing.T) {
	m := start(t, 80, 24, "")
	click := func(text string) {
		for y, line := range strings.Split(m.screen(), "\n") {
			if before, _, found := strings.Cut(line, text); found {
				m.Update(tea.MouseClickMsg{X: ansi.StringWidth(before), Y: y, Button: tea.MouseLeft})
				return
			}
		}
		t.Fatalf("no %q on\n%s", text, m.screen())
	}
	click("n3 master")
	click("n3 master")
	click("Freeze")
	m.expect(t, "FROZEN", "kill -STOP")
}

func TestEnterAndTheSolutionKeyLeadThroughALesson(t *testing.T) {
	m := start(t, 80, 24, "crossslot")
	m.options.Progress = lessons.ProgressFile(filepath.Join(t.TempDir(), "progress.json"))
	m.do("enter", "enter", "1s", "enter", "2", "enter", "enter", "1s", "enter", "enter", "enter", "1s", "enter", "enter", "1s", "enter", "H")
	m.expect(t, "Put the part that")
	m.do("S", "3s", "enter")
	m.expect(t, "What to remember")
	m.do("L")
	m.expect(t, "✓ CROSSSLOT and its cure")
}

func BenchmarkFrame(b *testing.B) {
	for name, scenario := range map[string]string{"6 nodes": "", "100 nodes": hundredNodes} {
		b.Run(name, func(b *testing.B) {
			m := start(b, 200, 55, scenario)
			m.do("k", "10s")
			for b.Loop() {
				m.lab.Tick(time.Second / framesPerSecond)
				m.refresh()
				m.View()
			}
		})
	}
}

func BenchmarkFirstFrame(b *testing.B) {
	for b.Loop() {
		m := newModel(Options{})
		m.View()
		m.closeSimulation()
	}
}

func BenchmarkMemoryOverHours(b *testing.B) {
	m := start(b, 200, 55, "")
	for _, unit := range []string{"MiB@1h", "MiB@2h", "MiB@3h", "MiB@4h"} {
		for range 360 {
			m.do("10s")
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		b.ReportMetric(float64(stats.HeapAlloc)/(1<<20), unit)
	}
}
