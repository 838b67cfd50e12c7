// Package lessons holds the guided lessons, and plays them over a lab.
// docs/lessons.md describes the file format.
package lessons

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/slotscope/slotscope/engine/lab"
)

//go:embed */*.lesson
var files embed.FS

// Lesson is a parsed lesson file.
type Lesson struct {
	// ID names it in commands, links and progress.
	ID string

	track          string
	title, summary text
	// keep holds the conditions that must hold for any step to pass.
	keep  []string
	steps []*step
	// remember and onRedis make the closing page.
	remember, onRedis []text
}

type step struct {
	title text
	// setup starts a new cluster, and do acts on it as the step opens.
	setup, do []string
	pane      string
	nodes     []string

	say, hints, then []text
	question         text
	options          []text
	answer           int

	goals []string
	// solution is every statement that solves it; try is those that are shown.
	solution, try []string
	// wrong is a plausible attempt that must not pass.
	wrong []string
}

// cluster is the step's setup, which the learner does not see: it may be the puzzle.
func (s *step) cluster() *lab.Scenario { return script(append(slices.Clone(s.setup), "curtain")) }

// All lists the built-in lessons in the order in which to take them.
var All = sync.OnceValue(func() (all []*Lesson) {
	paths, _ := fs.Glob(files, "*/*.lesson")
	for _, path := range paths {
		file, _ := files.ReadFile(path)
		lesson, err := Parse(file)
		if err != nil {
			panic(path + ": " + err.Error())
		}
		all = append(all, lesson)
	}
	return all
})

// Find returns a built-in lesson, or nil.
func Find(id string) *Lesson {
	if i := slices.IndexFunc(All(), func(l *Lesson) bool { return l.ID == strings.ToLower(id) }); i >= 0 {
		return All()[i]
	}
	return nil
}

// Next returns the built-in lesson that follows this one, or nil.
func (l *Lesson) Next() *Lesson {
	if i := slices.Index(All(), l); i >= 0 && i+1 < len(All()) {
		return All()[i+1]
	}
	return nil
}

// Entry is a lesson in a list.
type Entry struct {
	ID      string `json:"id"`
	Track   string `json:"track"`
	Title   string `json:"title"`
	Summary string `json:"summary"`
	Steps   int    `json:"steps"`
}

// List describes the built-in lessons.
func List(lang Language) []Entry {
	entries := make([]Entry, len(All()))
	for i, l := range All() {
		entries[i] = Entry{l.ID, lang.Label(l.track), l.title.in(lang), l.summary.in(lang), len(l.steps)}
	}
	return entries
}

// Solution writes the statements that solve the lesson, as Check takes them.
func (l *Lesson) Solution(lang Language) string {
	text := "# " + l.title.in(lang) + "\n"
	for _, s := range l.steps {
		if len(s.solution) > 0 {
			text += "\n# " + s.title.in(lang) + "\n" + strings.Join(s.solution, "\n") + "\n"
		}
	}
	return text
}
