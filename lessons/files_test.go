//go:build !js

package lessons

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/slot"
)

func slotText(key string) string { return strconv.Itoa(slot.Of(key)) }

const smallLesson = "id: mine\ntitle: Mine\nstep: One\nsetup: cluster\ngoal: n1 killed\ntry: kill n1\n"

func TestALessonFileIsReadAsPeopleSaveIt(t *testing.T) {
	utf16 := []byte{0xff, 0xfe}
	for _, b := range []byte(smallLesson) {
		utf16 = append(utf16, b, 0)
	}
	for _, file := range []string{smallLesson, "\ufeff" + strings.ReplaceAll(smallLesson, "\n", "\r\n"), string(utf16)} {
		l, err := Parse([]byte(file))
		if err != nil {
			t.Fatal(err)
		}
		if err := submit(t, l, l.Solution(Chinese), simulated(1, nil)); err != nil {
			t.Error(err)
		}
	}
}

func TestAMistakeInALessonIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		smallLesson + "gaol: x":        "line 7: unknown key",
		smallLesson + "try: kil n1":    `line 7: unknown statement "kil"; did you mean "kill"?`,
		smallLesson + "show: cake":     "line 7: there is no pane",
		smallLesson + "zh: 好":          "line 7: a translation must follow",
		smallLesson + "say: \x1b[2J":   "line 7: it has a control character",
		smallLesson + "ask: Why?":      "step 1: a question needs",
		"version: 3\n" + smallLesson:   "upgrade it",
		"id: x\ntitle: X\nstep: One\n": `a "setup"`,
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestProgressIsKeptAndNeverOverwritten(t *testing.T) {
	f := ProgressFile(filepath.Join(t.TempDir(), "progress.json"))
	write := func(text string) {
		if err := os.WriteFile(string(f), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write(`{"version":1,"finished":["moved","from-elsewhere"]}`)
	if err := f.Add("meet"); err != nil {
		t.Fatal(err)
	}
	if p, err := f.Load(); err != nil || !p.Has("meet") || !p.Has("moved") || !p.Has("from-elsewhere") {
		t.Errorf("got %v, %v", p, err)
	}
	for i, damaged := range []string{`{"version":1,"fini`, "[]"} {
		write(damaged)
		err := f.Add("gossip")
		aside, _ := os.ReadFile(string(f) + ".damaged-" + strconv.Itoa(i+1))
		if p, _ := f.Load(); err == nil || string(aside) != damaged || !p.Has("gossip") {
			t.Errorf("%s: %v; set aside %q", damaged, err, aside)
		}
	}
	write(`{"version":3,"finished":{}}`)
	err := f.Add("gossip")
	if after, _ := os.ReadFile(string(f)); err == nil || string(after) != `{"version":3,"finished":{}}` {
		t.Errorf("a later format gives %v, and is now %s", err, after)
	}
}

func FuzzLesson(f *testing.F) {
	f.Add([]byte(smallLesson + "ask: [[slot a]]?\nanswer: `a` **b**\nzh: 好\n"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if l, err := Parse(file); err == nil && strings.Contains(l.Solution(English)+joined(l.texts()), "\x1b") {
			t.Error("an escape got through")
		}
	})
}
