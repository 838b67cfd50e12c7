//go:build !js

package lessons

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/slotscope/slotscope/engine/lab"
)

func eachLesson(t *testing.T, test func(*testing.T, *Lesson)) {
	t.Helper()
	if len(All()) < 36 {
		t.Fatalf("there are %d lessons", len(All()))
	}
	for _, l := range All() {
		t.Run(l.ID, func(t *testing.T) {
			t.Parallel()
			test(t, l)
		})
	}
}

func simulated(seed uint64, onEvent func(lab.Event)) Opener {
	return func(s *lab.Scenario) (*lab.Lab, error) {
		return lab.Open(s, lab.Options{Seed: &seed, OnEvent: onEvent}), nil
	}
}

func submit(t *testing.T, l *Lesson, text string, open Opener) error {
	t.Helper()
	scenario, err := lab.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return l.Check(t.Context(), scenario, English, open)
}

func (l *Lesson) solutionBefore(step int) (text string) {
	for _, s := range l.steps[:step] {
		text += strings.Join(s.solution, "\n") + "\n"
	}
	return text
}

func TestEverySolutionPassesOnSeveralSeeds(t *testing.T) {
	eachLesson(t, func(t *testing.T, l *Lesson) {
		for seed := range uint64(5) {
			if err := submit(t, l, l.Solution(English), simulated(seed, nil)); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	})
}

func TestDoingNothingFails(t *testing.T) {
	eachLesson(t, func(t *testing.T, l *Lesson) {
		var unmet *Unmet
		if err := submit(t, l, "", simulated(1, nil)); !errors.As(err, &unmet) || !strings.Contains(err.Error(), "now: ") {
			t.Errorf("doing nothing gives %v", err)
		}
		if !slices.ContainsFunc(l.steps, func(s *step) bool { return len(s.wrong) > 0 }) {
			t.Error("it has no wrong answer")
		}
	})
}

func TestFlushingNeverPassesALessonAboutKeepingData(t *testing.T) {
	for _, id := range []string{"move-a-slot", "ask-vs-moved", "scaling-out", "scaling-in", "reshard-died", "two-masters-died", "stale-replica", "came-back-empty", "no-masterauth"} {
		l := Find(id)
		last := len(l.steps) - 1
		flushed := l.solutionBefore(last) + "n1> FLUSHALL\nn2> FLUSHALL\nn3> FLUSHALL\n" + strings.Join(l.steps[last].solution, "\n")
		if err := submit(t, l, flushed, simulated(1, nil)); err == nil || !strings.Contains(err.Error(), "key") {
			t.Errorf("%s gives %v", id, err)
		}
	}
}

// A learner reads, and time passes meanwhile.
func TestASlowLearnerGetsThroughEveryScreen(t *testing.T) {
	eachLesson(t, func(t *testing.T, l *Lesson) {
		s := Play(l, Chinese, lab.Options{})
		defer s.Close()
		idle := func(seconds int) {
			for range seconds {
				s.Lab().Tick(time.Second)
				s.Update()
			}
		}
		for _, step := range l.steps {
			idle(15)
			if s.Choose(0); len(step.goals) > 0 && s.Page().Passed {
				t.Errorf("%q is passed with nothing done", step.title[English])
			}
			for _, statement := range step.solution {
				if _, err := s.Lab().Do(t.Context(), statement); err != nil {
					t.Fatalf("%s: %v", statement, err)
				}
				idle(4)
			}
			s.RunTrial()
			p := s.Page()
			if !p.Passed || p.Problem != "" || slices.ContainsFunc(p.Try, func(s Suggestion) bool { return !s.Tried }) {
				t.Fatalf("%q: %+v", step.title[English], p)
			}
			for _, hole := range countOf.FindAllString(joined(step.then), -1) {
				if s.counts[hole] == "" {
					t.Errorf("%s has no value", hole)
				}
			}
			s.Next()
		}
		if p := s.Page(); !p.Finished || len(p.Text) == 0 || len(p.Then) == 0 {
			t.Errorf("the closing page is %+v", p)
		}
	})
}

func TestSolveBackAndRetry(t *testing.T) {
	s := Play(Find("move-a-slot"), English, lab.Options{})
	defer s.Close()
	open := func() int { return len(s.Lab().View("").Open) }
	if s.Next(); s.Page().Step != 1 {
		t.Fatal("an unsolved step can be left")
	}
	for range 3 {
		s.Solve()
		for range 10 {
			s.Lab().Tick(time.Second)
			s.Update()
		}
		s.Next()
	}
	_ = s.Lab().Submit("kill all")
	if s.Retry(); s.Page().Step != 4 || open() != 1 || s.Lab().View("").Nodes[0].State != "running" {
		t.Errorf("after a retry: %+v", s.Lab().View(""))
	}
	if s.Back(); s.Page().Step != 3 || s.Lab().View("").Nodes[0].Keys != 3 {
		t.Errorf("after going back: %+v", s.Page())
	}
	if s.Restart(); s.Page().Step != 1 || open() != 0 {
		t.Errorf("after a restart: %+v", s.Page())
	}
}

func TestSolutionsPassOnRealRedis(t *testing.T) {
	// These cut the network or look inside a node, or take minutes of real time.
	simulatorOnly := []string{
		"node-config", "sizing", "snapshots", "sentinel-failover", "sentinel-discovery",
		"gossip", "pfail-to-fail", "elections", "lost-writes", "tuning", "never-joins", "split-brain",
		"replica-migration", "retries", "new-addresses", "atomic-migration",
	}
	eachLesson(t, func(t *testing.T, l *Lesson) {
		if l.kind == Challenge || slices.Contains(simulatorOnly, l.ID) {
			t.Skip("its faults cannot be applied to another program")
		}
		program, until := realServerFor(t, l)
		c := &checker{Lesson: l, ctx: t.Context(), lang: English, until: until, grace: graceRounds, lenient: true}
		c.open = func(s *lab.Scenario) (*lab.Lab, error) {
			return lab.OpenLocal(s, lab.Options{}, lab.LocalOptions{Server: program})
		}
		if err := c.play(script([]string{l.solutionBefore(until)})); err != nil {
			t.Error(err)
		}
	})
}

// realServerFor finds the program for a lesson, and the first step that mixes
// servers, which one program cannot play.
func realServerFor(t *testing.T, l *Lesson) (program string, until int) {
	t.Helper()
	name := "redis-server"
	if strings.Contains(l.steps[0].setup[0], "dialect=valkey") {
		name = "valkey-server"
	}
	upgrades := regexp.MustCompile(`^restart .*dialect=`).MatchString
	for until < len(l.steps) && !slices.ContainsFunc(l.steps[until].compared(), upgrades) {
		until++
	}
	if until == 0 {
		t.Skip("it mixes servers")
	}
	program, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("needs %s, which is not installed", name)
	}
	return program, until
}

func (l *Lesson) texts() []text {
	all := slices.Concat([]text{l.title, l.summary}, l.remember, l.onRedis)
	for _, s := range l.steps {
		if all = slices.Concat(all, []text{s.title}, s.say, s.hints, s.then, []text{s.question}); len(s.options) > 0 {
			for _, o := range s.options {
				all = append(all, o.says, o.why)
			}
		}
		for _, g := range slices.Concat(s.goals, s.misses, s.compares, l.keep) {
			all = append(all, g.says)
		}
		for _, r := range cmp.Or(s.challenge, new(challenge)).rounds {
			for _, g := range slices.Concat(r.trials, r.measures) {
				all = append(all, g.says)
			}
		}
	}
	return slices.DeleteFunc(all, func(t text) bool { return t == nil })
}

func joined(texts []text) (all string) {
	for _, t := range texts {
		all += t[English] + "\n"
	}
	return all
}

var (
	figure = regexp.MustCompile(`\b\d{2,}\b`)
	quoted = regexp.MustCompile("`((?:MOVED|ASK|CROSSSLOT|TRYAGAIN|CLUSTERDOWN|ERR|NOREPLICAS|QUEUED|sync_\\w+:|master_link_status:)[^`]*)`")
	code   = regexp.MustCompile("`[^`]+`|\\[\\[[^\\]]+\\]\\]")
)

func TestQuotedRepliesAndFiguresComeFromTheEngine(t *testing.T) {
	eachLesson(t, func(t *testing.T, l *Lesson) {
		if l.kind == Challenge {
			t.Skip("its figures are its terms, and its trials hold it to them")
		}
		// The constants are the slot count and the bus port's offset; the trace must show the rest.
		said := []string{"16384 10000"}
		for _, s := range l.steps {
			// The scorer itself words an incident's terms.
			if s.incident != nil {
				said = append(said, s.incident.terms()[English])
			}
		}
		if err := submit(t, l, l.Solution(English), simulated(1, func(e lab.Event) { said = append(said, e.Text) })); err != nil {
			t.Fatal(err)
		}
		trace, prose := strings.Join(said, "\n"), joined(l.texts()[2:])
		for _, reply := range quoted.FindAllStringSubmatch(prose, -1) {
			if !strings.Contains(trace, reply[1]) {
				t.Errorf("no node said %q", reply[1])
			}
		}
		for _, number := range figure.FindAllString(code.ReplaceAllString(prose, ""), -1) {
			if !regexp.MustCompile(`(^|\D)`+number+`(\D|$)`).MatchString(trace) && !slices.Contains(computedFigures[l.ID], number) {
				t.Errorf("the figure %s is not in the run", number)
			}
		}
		for _, myth := range []string{"consistent hashing", "modulo 16383", "defaults to 3", "at most 1.5"} {
			if strings.Contains(strings.ToLower(prose), myth) {
				t.Errorf("it says %q", myth)
			}
		}
	})
}

// computedFigures are in no sentence of their run: slots that [[slot]] works
// out, and the bound that a goal sets.
var computedFigures = map[string][]string{
	"assigning-slots": {slotText("b")},
	"tuning":          {"120"},
}

func TestTheComparisonOfHashingSaysWhatTheLessonDoes(t *testing.T) {
	s := Play(Find("why-slots"), English, lab.Options{})
	defer s.Close()
	s.Page()
	_, _ = s.Lab().Do(t.Context(), "add master")
	if got := s.Page().Hashing; got[0].MovedPercent < 72 || got[0].MovedPercent > 78 || got[1].MovedPercent >= got[0].MovedPercent ||
		got[2].MovedPercent < 21 || got[2].MovedPercent > 29 || got[2].Busiest > 1.2 || got[3].MovedPercent != 0 {
		t.Errorf("after a master joins: %+v", got)
	}
	_, _ = s.Lab().Do(t.Context(), "rebalance")
	if got := s.Page().Hashing[3]; got.MovedPercent != 25 || got.Busiest > 1.03 {
		t.Errorf("after a rebalance: %+v", got)
	}
}

func TestNothingIsMissingFromALanguage(t *testing.T) {
	isChinese := func(text string) bool {
		return strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Han, r) })
	}
	eachLesson(t, func(t *testing.T, l *Lesson) {
		for _, text := range slices.Concat(l.texts(), l.later, []text{{English: l.track, Chinese: Chinese.Label(l.track)}}) {
			en, zh := code.FindAllString(text[English], -1), code.FindAllString(text[Chinese], -1)
			slices.Sort(en)
			if slices.Sort(zh); !isChinese(text[Chinese]) || !slices.Equal(en, zh) {
				t.Errorf("the Chinese is missing, or quotes other code: %v", text)
			}
		}
	})
	for pattern, literal := range map[string]string{"../*/*.go": `(?:Label|label)\("([^"]*)"`} {
		paths, _ := filepath.Glob(pattern)
		found := 0
		for _, path := range paths {
			source, _ := os.ReadFile(path)
			for _, match := range regexp.MustCompile(literal).FindAllSubmatch(source, -1) {
				if found++; Chinese.Labels()[string(match[1])] == "" && !strings.HasSuffix(path, "_test.go") {
					t.Errorf("%s: %q has no Chinese", path, match[1])
				}
			}
		}
		if found == 0 {
			t.Errorf("no text was found in %s", pattern)
		}
	}
}
