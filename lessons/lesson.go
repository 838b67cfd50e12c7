// Package lessons holds the guided lessons, and plays them over a lab.
// docs/lessons.md describes the file format.
package lessons

import (
	"cmp"
	"embed"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/slotscope/slotscope/engine/lab"
)

//go:embed [0-9]*/*.lesson
var files embed.FS

// Lesson is a parsed lesson file.
type Lesson struct {
	// ID names it in commands, links and progress.
	ID string

	track          string
	title, summary text
	version        int
	kind           Kind
	// minutes is how long it takes, and core puts it on the recommended path.
	minutes int
	core    bool
	// keep holds the goals that join those of every step.
	keep  []*goal
	steps []*step
	// remember, onRedis and later make the closing page.
	remember, onRedis, later []text
	// seed, level and next are those of a generated incident.
	seed  string
	level int
	next  func() *Lesson
}

type step struct {
	title text
	// setup starts a new cluster, and do acts on it as the step opens.
	setup, do []string
	pane      string
	nodes     []string

	say, hints, then []text
	question         text
	options          []*option
	answer           int

	goals []*goal
	// misses are the likely mistakes, each with what to tell of it.
	misses []*goal
	// meanwhile lets the goals be met while a procedure is under way.
	meanwhile bool
	// compares are the outcomes to set side by side, once after has run under each dialect.
	compares []*goal
	after    []string
	// challenge is nil unless the step asks for a design.
	challenge *challenge
	// incident is nil unless the step is played blind.
	incident *incident
	// solution is every statement that solves it; try is those that are shown.
	solution, try []string
	// also holds other routes that must pass, and wrong those that must not.
	also, wrong [][]string
}

// goal is a condition, and the words for it.
type goal struct {
	condition string
	says      text
}

// option is one answer to a question. why says what is wrong with it.
type option struct{ says, why text }

// Kind is what sort of exercise a Lesson is.
type Kind string

// The kinds.
const (
	// Guided has steps to follow.
	Guided Kind = "lesson"
	// Challenge has a goal and a budget, and is scored.
	Challenge Kind = "challenge"
	// Incident has a complaint, and a cause to find.
	Incident Kind = "incident"
)

// cluster is the step's setup, which the learner does not see: it may be the puzzle.
func (s *step) cluster() *lab.Scenario {
	// Blindness hides an incident's, and the debrief has to replay it.
	if s.incident != nil {
		return script(s.setup)
	}
	return script(append(slices.Clone(s.setup), "curtain"))
}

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
	if strings.EqualFold(id, OnCallID) {
		return OnCall(1)
	}
	if i := slices.IndexFunc(All(), func(l *Lesson) bool { return l.ID == strings.ToLower(id) }); i >= 0 {
		return All()[i]
	}
	return nil
}

// Next returns the built-in lesson that follows this one, or nil.
func (l *Lesson) Next() *Lesson {
	if l.next != nil {
		return l.next()
	}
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
	Kind    Kind   `json:"kind"`
	// Minutes is about how long it takes, and Recommended marks the short path through the course.
	Minutes     int  `json:"minutes"`
	Recommended bool `json:"recommended"`
}

// List describes the built-in lessons.
func List(lang Language) []Entry {
	entries := make([]Entry, len(All()))
	for i, l := range All() {
		entries[i] = Entry{l.ID, lang.Label(l.track), l.title.in(lang), l.summary.in(lang), len(l.steps), l.kind, cmp.Or(l.minutes, 2*len(l.steps)), l.core}
	}
	return withOnCall(entries, lang)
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
