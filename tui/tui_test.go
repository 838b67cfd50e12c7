package tui

import (
	"os"
	"path/filepath"
	"regexp"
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
		"hashing":   {80, 24, "why-slots", []string{"enter", "1", "enter", "enter", "5s", "f2"}},
		"question":  {80, 24, "crossslot", []string{"enter", "enter", "1s", "enter"}},
		"beside":    {150, 40, "ask-vs-moved", []string{"1s"}},
		"gossip":    {80, 24, "", []string{"1s", "8"}},
		"log":       {80, 24, "", []string{"k", "6s", "9"}},
		"chinese":   {80, 24, "", []string{"C", "S", "S", "1s"}},
		"machines":  {80, 24, "cluster masters=3 replicas=2\nmachine a n1,n5,n9\nmachine b n2,n6,n7\nmachine c n3,n4,n8\nfill 30", []string{"1s"}},
		"plain":     {80, 24, "replication replicas=2", []string{"S", "1s"}},
		"thirty":    {80, 24, "cluster masters=15 replicas=1\nreshard slots 1,3,5,7,2000,9000-9300 to n15", []string{"5s", "S", "1s"}},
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
		for _, keys := range []string{"1", "2", "m", "3", "4", "5", "6", "7", "8", "9", "?", "?:SET 键 1"} {
			if m.width, m.height = 80, 24; m.session != nil {
				keys = "tab"
			}
			m.do(keys)
			for _, size := range [][2]int{{0, 0}, {1, 1}, {39, 9}, {40, 10}, {41, 20}, {80, 11}, {130, 36}} {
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

var coloured = regexp.MustCompile(`\x1b\[([\d;]*;)?[349]\d[;m]`)

func TestPlainTerminals(t *testing.T) {
	m := start(t, 140, 40, "")
	m.options.ASCII = true
	m.setTheme(colorprofile.Ascii, true)
	for _, step := range []string{"1s", "S", "1s", "x", "3s", "k", "m", "3", "4", "5", "6", "7", "8", "w", "esc", "?", "esc", "L", "enter", "enter"} {
		m.do(step)
		if i := strings.IndexFunc(m.screen(), func(r rune) bool { return r > unicode.MaxASCII }); i >= 0 || coloured.MatchString(m.View().Content) {
			t.Fatalf("after %s there is colour, or %.3q", step, m.screen()[max(i, 0):])
		}
	}
	m = start(t, 80, 24, "")
	m.setTheme(colorprofile.ANSI, false)
	if frame := m.View().Content; strings.Contains(frame, "38;5") || !coloured.MatchString(frame) {
		t.Errorf("a terminal of 16 colours gets %q", frame)
	}
}

func TestActingInThePastForksAndSavingReplays(t *testing.T) {
	t.Chdir(t.TempDir())
	m := start(t, 120, 40, "")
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
	m.click(t, "n3 master")
	m.click(t, "n3 master")
	m.expect(t, "n3 master", "✕ n3 is running")
	m.click(t, "Freeze")
	m.expect(t, "n3 frozen", "kill -STOP")
	m.click(t, "thaw n3")
	m.expect(t, "n3 master")
}

func TestTheFirstScreenOffersThreeThings(t *testing.T) {
	for offer, outcome := range map[string]string{"store a key": "▸greeting", "kill a master": "n1 killed", "add a shard": "n7 master"} {
		m := start(t, 80, 24, "")
		m.expect(t, "This is Redis Cluster", "master: owns slots")
		m.click(t, offer)
		m.watch(t, outcome)
		m.expectNo(t, offer)
	}
}

func TestANewShardGetsSlotsAndItsOwnReplica(t *testing.T) {
	m := start(t, 80, 24, "cluster")
	m.do("N", "30s")
	if m.over(t, "n7 master", "n8 replica", 0); m.node("n7").Slots != 4096 {
		t.Errorf("n7 has %d slots", m.node("n7").Slots)
	}
}

func TestSlowMotionCanBeTurnedOff(t *testing.T) {
	m := start(t, 80, 24, "cluster")
	m.do("S")
	m.watch(t, "slowed", "1 SET greeting")
	m.expectNo(t, "2 OK")
	m.do("P")
	m.lab.Tick(10 * time.Millisecond)
	m.refresh()
	m.expect(t, "2 OK")
}

func TestLongTextCanBeReadWhole(t *testing.T) {
	m := start(t, 80, 24, "cluster")
	m.enter("n1> CLUSTER NODES")
	m.do("1s")
	m.expect(t, "0-5460", "5461-10922", "10923-16383")
	m.enter("n1> INFO")
	m.do("1s")
	m.expect(t, "ctrl+o: all")
	m.do("ctrl+o")
	for m.expect(t, "↓ more"); strings.Contains(m.screen(), "↓ more"); {
		m.do("pgdown")
	}
	words := strings.Fields(m.log.events[len(m.log.events)-1].Text)
	m.expect(t, words[len(words)-1])

	m = start(t, 50, 24, "cluster")
	m.do("x")
	m.expect(t, "on Redis: a firewall", "packets")
	m.do("9")
	m.expect(t, "0.00s ▸ cluster")
}

func TestEnterAndTheSolutionKeyLeadThroughALesson(t *testing.T) {
	m := start(t, 80, 24, "crossslot")
	m.options.Progress = lessons.ProgressFile(filepath.Join(t.TempDir(), "progress.json"))
	m.do("enter", "enter", "1s", "enter", "2", "ctrl+t")
	m.expect(t, "takes the keys one after another")
	for range 5 {
		m.do("ctrl+g", "4s", "enter")
	}
	m.expect(t, "What to remember")
	m.do("ctrl+l")
	m.expect(t, "✓ * CROSSSLOT and its cure")
}

func TestInALessonLettersAreTyped(t *testing.T) {
	m := start(t, 80, 24, "crossslot")
	m.do("enter", "enter", "1s", "enter", "1")
	before := m.lab.Save().String()
	m.do("mset k 1 LRSq 2")
	if m.expect(t, "│ : mset k 1 LRSq 2"); m.lab.Save().String() != before || m.quitting {
		t.Errorf("typing has acted:\n%s", m.lab.Save())
	}
	m.do("enter")
	m.watch(t, "│ ← (error) CROSSSLOT")
}
