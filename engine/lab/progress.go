package lab

import (
	"fmt"
	"slices"
	"time"

	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/statement"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
	"github.com/slotscope/slotscope/engine/say"
)

// progressEvery is the real time between two calls of Options.OnProgress.
const progressEvery = 200 * time.Millisecond

// Task is a statement, or a jump in time, that has not ended.
type Task struct {
	// Statement is safe to show. A jump is written as "at TIME".
	Statement string `json:"statement"`
	// Percent is how much is done, or -1 if its end cannot be foreseen.
	Percent int `json:"percent"`
	// NowMs is the time in the run.
	NowMs float64 `json:"now_ms"`

	lang say.Language
}

// String writes the task on one short line.
func (t Task) String() string {
	if t.Percent < 0 {
		return say.New("%s: still going at %.1fs", syntax.Shorten(t.Statement, 40), t.NowMs/1000).In(t.lang)
	}
	return fmt.Sprintf("%s: %d%%", syntax.Shorten(t.Statement, 40), t.Percent)
}

func (l *Lab) task(text string, done, total int) Task {
	t := Task{Statement: resp.Printable(syntax.Shorten(text, 200)), Percent: -1, lang: l.options.Language, NowMs: syntax.Millis(l.run.Now())}
	if total > 0 {
		t.Percent = min(100, done*100/total)
	}
	return t
}

func (l *Lab) taskOf(j *driver.Job) Task {
	done, total := j.Progress()
	return l.task(j.Statement.Text, done, total)
}

func (l *Lab) jumpTo(at time.Duration) Task {
	return l.task("at "+syntax.Seconds(at), int(l.run.Now().Milliseconds()), int(at.Milliseconds()))
}

// Tasks lists what is under way: any jump first, and then statements, oldest first.
func (l *Lab) Tasks() []Task {
	defer l.lock()()
	return l.tasks()
}

func (l *Lab) tasks() (tasks []Task) {
	const mostListed = 10
	if g := l.player.goal; g != nil && g.quiet {
		tasks = append(tasks, l.jumpTo(g.until.Sub(l.run.Started)))
	}
	underway := l.run.Underway()
	for _, j := range underway[:min(len(underway), mostListed)] {
		tasks = append(tasks, l.taskOf(j))
	}
	return tasks
}

// taskOfThread is what a thread is waiting for.
func (l *Lab) taskOfThread(t *driver.Thread) Task {
	if j := t.Job(); j != nil {
		return l.taskOf(j)
	}
	if t.Due() > l.run.Now() {
		return l.jumpTo(t.Due())
	}
	return l.task(l.in(say.New("the scenario")), 0, 0)
}

// Interrupt is Ctrl-C at a console. It gives up a jump in time, or else stops the
// newest wait, fill or procedure given to Submit. It reports whether there was one.
func (l *Lab) Interrupt() bool {
	defer l.lock()()
	if g := l.player.goal; g != nil && g.quiet {
		l.player.goal = nil
		return true
	}
	if l.inPast() {
		return false
	}
	return slices.ContainsFunc(newestFirst(l.run.Underway()), func(j *driver.Job) bool { return j.Submitted() && l.stop(j) })
}

func newestFirst(jobs []*driver.Job) []*driver.Job {
	jobs = slices.Clone(jobs)
	slices.Reverse(jobs)
	return jobs
}

// stop ends a job, if it is of a kind that can be ended. Work is stopped by a
// statement, so that a replay stops it at the same point.
func (l *Lab) stop(j *driver.Job) bool {
	if j.Statement.Passive {
		j.Cancel()
		j.Answer(say.New("%s was interrupted", j.Statement.Verb))
		l.player.goal = nil
		return true
	}
	s := statement.Interrupting(j)
	if s != nil {
		l.begin(s)
	}
	return s != nil
}
