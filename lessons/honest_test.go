//go:build !js

package lessons

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func isWait(statement string) bool { return strings.HasPrefix(statement, "wait ") }

// own lists the statements of a step's solution that the learner has to find.
func (s *step) own() []string {
	return slices.DeleteFunc(slices.Clone(s.solution), func(statement string) bool { return isWait(statement) || slices.Contains(s.try, statement) })
}

// tryStep plays a route at one step, after the solutions of those that share its cluster.
func tryStep(t *testing.T, l *Lesson, at int, route []string, grace int) (passed bool, c *checker, err error) {
	t.Helper()
	from := at
	for len(l.steps[from].setup) == 0 {
		from--
	}
	before := strings.TrimPrefix(l.solutionBefore(at), l.solutionBefore(from))
	attempt, err := lab.Parse([]byte(before + strings.Join(route, "\n")))
	if err != nil {
		t.Fatal(err)
	}
	c = &checker{Lesson: l, ctx: t.Context(), lang: English, open: simulated(1, nil), at: from, until: at + 1, grace: grace}
	err = c.play(attempt)
	if c.at < at {
		t.Fatalf("step %d: an earlier step was not solved: %v", at+1, err)
	}
	return c.at > at, c, err
}

// junk are attempts that use the words of a solution, or make keys, and do not do its work.
func (s *step) junk() [][]string {
	var echoed, unfinished []string
	own := s.own()
	for _, statement := range s.solution {
		prompt, command, isCommand := strings.Cut(statement, "> ")
		switch {
		case !slices.Contains(own, statement) && !isWait(statement):
			echoed = append(echoed, statement)
		case isCommand && !strings.Contains(prompt, " "):
			for word := range strings.FieldsSeq(strings.NewReplacer(`"`, "", "'", "").Replace(command)) {
				echoed = append(echoed, prompt+"> ECHO "+word)
			}
		}
		if statement != own[len(own)-1] && !strings.HasPrefix(statement, "wait until") && !strings.HasPrefix(statement, "wait for") {
			unfinished = append(unfinished, statement)
		}
	}
	return [][]string{echoed, unfinished, append(slices.Clone(s.try), "fill 1000 junk%d", "> MSET {junk}a 1 {junk}b 2", "> GET junk1")}
}

func TestOtherRoutesPassAndNearMissesAndJunkFail(t *testing.T) {
	// A wrong attempt is given ten seconds to pass by luck.
	const patience = 50
	eachLesson(t, func(t *testing.T, l *Lesson) {
		for i, s := range l.steps {
			for _, route := range s.also {
				if passed, _, err := tryStep(t, l, i, route, graceRounds); !passed || err != nil {
					t.Errorf("step %d: %q should pass: %v", i+1, route, err)
				}
			}
			failing, told := s.wrong, map[string]bool{}
			if len(s.own()) > 0 {
				failing = append(slices.Clone(failing), s.junk()...)
			}
			for _, route := range failing {
				passed, c, _ := tryStep(t, l, i, route, patience)
				if passed {
					t.Errorf("step %d: %q should not pass", i+1, route)
				} else if c.unmet != nil {
					told[c.unmet.Feedback] = true
				}
			}
			for _, miss := range s.misses {
				if !told[miss.says[English]] {
					t.Errorf("step %d: no wrong attempt is told %q", i+1, miss.says[English])
				}
			}
		}
	})
}

func TestEveryStepIsWrittenInFull(t *testing.T) {
	eachLesson(t, func(t *testing.T, l *Lesson) {
		if l.minutes == 0 {
			t.Error("it does not say how long it takes")
		}
		for i, s := range l.steps {
			if slices.ContainsFunc(slices.Concat(s.goals, l.keep), func(g *goal) bool { return g.says == nil }) {
				t.Errorf("step %d: a goal is not in words", i+1)
			}
			for k, o := range s.options {
				if k != s.answer && o.why == nil {
					t.Errorf("step %d: %q does not say why it is wrong", i+1, o.says[English])
				}
			}
			if len(s.own()) > 0 && (len(s.goals) == 0 || len(s.also) == 0 || len(s.wrong) == 0 || len(s.hints) == 0) {
				t.Errorf("step %d is the learner's own, and needs a goal, a hint, another route and a near miss", i+1)
			}
		}
	})
}

func TestTheRightOptionHasNoUsualPlace(t *testing.T) {
	questions, first, last := 0, 0, 0
	for _, l := range All() {
		for _, s := range l.steps {
			if order := s.shuffled(0); len(order) > 0 {
				questions++
				if order[0] == s.answer {
					first++
				} else if order[len(order)-1] == s.answer {
					last++
				}
			}
		}
	}
	if 100*max(first, last) > 60*questions {
		t.Errorf("of %d answers, %d come first and %d last", questions, first, last)
	}
}

func TestAWrongChoiceAndALikelyMistakeAreExplained(t *testing.T) {
	l, err := Parse([]byte(`version: 2
id: mine
title: Mine
step: One
setup: cluster
setup: > SET k 1
ask: Which?
answer: This
option: That
because: It is the other.
solve: > SET k 2
goal: key k is 2 and replied OK
means: The key holds two.
miss: key k is 3
tell: That is one too many.`))
	if err != nil {
		t.Fatal(err)
	}
	s := Play(l, English, lab.Options{})
	defer s.Close()
	do := func(line string) Page {
		if _, err := s.Lab().Do(t.Context(), line); err != nil {
			t.Fatal(err)
		}
		s.Update()
		return s.Page()
	}
	s.Choose(slices.IndexFunc(s.Page().Question.Options, func(p Paragraph) bool { return p[0].Text == "That" }))
	if p := do("> SET k 3"); p.Passed || p.Feedback[0].Text != "That is one too many." || p.Goals[0].Want != "The key holds two." || p.Question.Why != nil {
		t.Errorf("%+v", p)
	}
	if p := do("> SET k 2"); !p.Passed || p.Feedback != nil || p.Question.Why[0].Text != "It is the other." || p.Question.Options[p.Question.Answer][0].Text != "This" {
		t.Errorf("%+v", p)
	}
}

func TestReleasedLessonsKeepTheirIdsAndTheirFormatStillPlays(t *testing.T) {
	for id := range strings.FieldsSeq(`why-slots key-to-slot moved smart-clients crossslot brace-rules transactions hot-tag per-node meet assigning-slots
		replicas gossip pubsub move-a-slot ask-vs-moved scaling-out scaling-in pfail-to-fail elections manual-failover
		lost-writes full-coverage replica-migration machines tuning reshard-died never-joins two-masters-died stale-replica
		came-back-empty no-masterauth sync sentinel-failover split-brain three-ways`) {
		if Find(id) == nil {
			t.Errorf("%s is gone", id)
		}
	}
	paths, _ := filepath.Glob("testdata/format1/*.lesson")
	if len(paths) == 0 {
		t.Fatal("there are no files")
	}
	for _, path := range paths {
		file, _ := os.ReadFile(path)
		l, err := Parse(file)
		if err != nil {
			t.Fatal(err)
		}
		if err := submit(t, l, l.Solution(English), simulated(1, nil)); err != nil || submit(t, l, "", simulated(1, nil)) == nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestTheCourseIsLongEnoughAndMostStepsAreTheLearnersOwn(t *testing.T) {
	steps, own := 0, 0
	for _, l := range All() {
		if l.version != formatVersion {
			t.Errorf("%s is in format %d", l.ID, l.version)
		}
		for _, s := range l.steps {
			if steps++; len(s.own()) > 0 {
				own++
			}
		}
	}
	t.Logf("%d entries; %d of %d steps need a command that is not shown", len(List(English)), own, steps)
	if len(List(English)) < 50 || 100*own < 60*steps {
		t.Fail()
	}
}

func TestEachExplainedErrorNamesALessonThatExists(t *testing.T) {
	sources, _ := filepath.Glob("../engine/internal/trouble/*.go")
	named := 0
	for _, path := range sources {
		source, _ := os.ReadFile(path)
		for _, match := range regexp.MustCompile(`Lesson: "([^"]+)"`).FindAllSubmatch(source, -1) {
			if named++; Find(string(match[1])) == nil {
				t.Errorf("%s names %s", path, match[1])
			}
		}
	}
	if named == 0 {
		t.Error("none was found")
	}
}
