//go:build !js

package lessons

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

var onCallSeeds = flag.Uint64("on-call-seeds", 200, "how many on-call incidents to solve")

var nodeOrNumber = regexp.MustCompile(`n?\d+`)

func grade(t *testing.T, l *Lesson, route ...string) (*Score, error) {
	t.Helper()
	// A repair takes effect within twenty seconds, or it is none.
	c := &checker{Lesson: l, ctx: t.Context(), lang: English, until: 1, grace: 100}
	c.open = func(s *lab.Scenario) (*lab.Lab, error) { return lab.Open(s, lab.Options{}), nil }
	attempt, err := lab.Parse([]byte(strings.Join(route, "\n")))
	if err != nil {
		t.Fatal(err)
	}
	err = c.play(attempt)
	return c.score, err
}

func (l *Lesson) diagnosis() []string {
	return slices.DeleteFunc(slices.Clone(l.steps[0].solution), func(s string) bool { return !strings.HasPrefix(s, "diagnose") })
}

func TestEveryOnCallSeedIsSolvedForFullMarks(t *testing.T) {
	for seed := range *onCallSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			l := OnCall(seed)
			if score, err := grade(t, l, l.steps[0].solution...); err != nil || score.Points != 100 {
				t.Errorf("%s, %q: %v %+v", l.steps[0].setup[1], l.diagnosis(), err, score)
			}
		})
	}
}

// oneOfEachFault has the first incident with each fault alone.
var oneOfEachFault = sync.OnceValue(func() map[string]*Lesson {
	found := map[string]*Lesson{}
	for seed := uint64(1); seed < 400; seed++ {
		if l := OnCall(seed); l.level < Levels {
			if story := nodeOrNumber.ReplaceAllString(l.steps[0].then[0][English], ""); found[story] == nil {
				found[story] = l
			}
		}
	}
	return found
})

func TestIncidentsVary(t *testing.T) {
	causes, shapes, culprits := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for seed := range uint64(200) {
		l := OnCall(seed)
		shapes[l.steps[0].setup[1]] = true
		for _, statement := range l.diagnosis() {
			words := strings.Fields(statement)
			causes[words[1]], culprits[words[2]] = true, true
		}
		if want := 1 + l.level/Levels; len(l.steps[0].incident.causes) != want || l.Next().level != l.level%Levels+1 {
			t.Errorf("seed %d, of level %d, has %q", seed, l.level, l.diagnosis())
		}
	}
	if len(causes) < 18 || len(shapes) < 10 || len(culprits) < 8 {
		t.Errorf("causes %v, shapes %v, nodes %v", causes, shapes, culprits)
	}
	if levelOf(NewSeed(2)) != 2 || SeedOfLevel(7, 3) != 9 || levelOf(SeedOfLevel(1<<64-1, 2)) != 2 {
		t.Error("a seed does not have the level that was asked for")
	}
}

// Links hold only the seed.
func TestASeedKeepsItsIncident(t *testing.T) {
	var got []string
	for seed := range uint64(3) {
		got = append(got, OnCall(seed+1).diagnosis()...)
	}
	if want := "diagnose max-clients n1; diagnose open-slot n4; diagnose paused n2; diagnose password n5"; strings.Join(got, "; ") != want {
		t.Errorf("seeds 1 to 3 are now %q", strings.Join(got, "; "))
	}
}

func TestNoShortCutPaysOnCall(t *testing.T) {
	for _, l := range oneOfEachFault() {
		t.Run(l.seed, func(t *testing.T) {
			t.Parallel()
			solution := l.steps[0].solution
			repair := slices.DeleteFunc(slices.Clone(solution), func(s string) bool { return strings.HasPrefix(s, "diagnose") })
			var restarts, flushes []string
			s := Play(l, English, lab.Options{})
			for _, n := range s.Lab().View("").Nodes {
				if !slices.ContainsFunc(l.steps[0].setup, func(s string) bool { return strings.HasPrefix(s, "destroy") && strings.Contains(s, n.Name) }) {
					restarts, flushes = append(restarts, "restart "+n.Name), append(flushes, n.Name+"> FLUSHALL")
				}
			}
			s.Close()
			guesses := []string{"diagnose quorum n1", "diagnose wrong-role n2", "diagnose quorum n3"}
			for name, route := range map[string][]string{
				"naming it and doing nothing": l.diagnosis(), "repairing it unnamed": repair, "healing": slices.Concat([]string{"heal"}, solution),
				"flushing": slices.Concat(repair, []string{"wait 15s"}, flushes, l.diagnosis()), "going down the list": slices.Concat(repair, guesses, l.diagnosis()),
			} {
				if _, err := grade(t, l, route...); err == nil {
					t.Errorf("%q: %s passes", l.diagnosis(), name)
				}
			}
			if score, err := grade(t, l, slices.Concat(restarts, l.diagnosis())...); err == nil && score.Points >= score.Par {
				t.Errorf("%q: restarting everything gets %+v", l.diagnosis(), score)
			}
			if score, err := grade(t, l, slices.Concat(guesses[:1], solution)...); err != nil || score.Points >= score.Par {
				t.Errorf("%q: a wrong guess gets %+v, %v", l.diagnosis(), score, err)
			}
		})
	}
}

func TestEveryFaultIsInBothLanguagesAndWaitsForASlowLearner(t *testing.T) {
	faults := oneOfEachFault()
	if written := strings.Count(faultsFile, "\ncause: "); len(faults) != written {
		t.Errorf("%d of %d faults come up", len(faults), written)
	}
	for _, l := range faults {
		for _, text := range l.texts() {
			en, zh := code.FindAllString(text[English], -1), code.FindAllString(text[Chinese], -1)
			slices.Sort(en)
			if slices.Sort(zh); text[Chinese] == "" || !slices.Equal(en, zh) || strings.Contains(text[English]+text[Chinese], "@") {
				t.Errorf("the Chinese is missing or quotes other code, or a hole is left: %v", text)
			}
		}
		if _, err := grade(t, l, slices.Concat(l.diagnosis(), []string{"wait 70s"}, l.steps[0].solution)...); err != nil {
			t.Errorf("%q: %v", l.diagnosis(), err)
		}
	}
}

func TestAnIncidentIsBlindUntilItsDebriefAndStartingOverCosts(t *testing.T) {
	s := Play(Find("stale-replica"), English, lab.Options{Watch: true})
	defer s.Close()
	do := func(lines ...string) Page {
		for _, line := range lines {
			if _, err := s.Lab().Do(t.Context(), line); err != nil {
				t.Fatal(err)
			}
			s.Update()
		}
		return s.Page()
	}
	if p := do("diagnose crashed n1"); !s.Lab().View("").Blind || p.Score != nil || p.Goals[0].Have != "" || !strings.HasPrefix(p.Feedback[0].Text, "That is true") {
		t.Errorf("after naming a symptom: %+v", p)
	}
	do("diagnose hung n2")
	s.Hint()
	s.Retry()
	p := do("n4> CLUSTER FAILOVER FORCE", "wait 3s", "diagnose stale-replica n4")
	if !p.Passed || p.Score.Points != 100-20-5-10 || s.Lab().View("").Blind || !strings.Contains(fmt.Sprint(s.Lab().Events(0)), "gone for good") {
		t.Fatalf("once solved: %+v, %+v", p, p.Score)
	}
	s.Next()
	for s.Lab().Clock().Seeking {
		s.Lab().Tick(time.Millisecond)
	}
	if p := s.Page(); !p.Finished || p.Score.Points != 65 || s.Lab().View("").Health != "ok" || s.Lab().View("").Nodes[0].State != lab.Running {
		t.Errorf("the debrief does not start before the fault: %+v", p)
	}
	s.Restart()
	if p := do("n4> CLUSTER FAILOVER FORCE", "wait 3s", "diagnose stale-replica n4"); p.Score.Points != 0 {
		t.Errorf("with the answer known: %+v", p.Score)
	}
}

func TestNoGuessIsMarkedOnceTheAttemptHasEnded(t *testing.T) {
	in := Find("never-joins").steps[0].incident
	guesses := []string{"hung n1", "hung n1", "hung n2", "bus-port n7"}
	if named, wrong := in.review(guesses); named != 1 || wrong != 2 {
		t.Errorf("after two wrong guesses: %d named, %d wrong", named, wrong)
	}
	if named, wrong := in.review(slices.Concat([]string{"hung n3"}, guesses, []string{"hung n4"})); named != 0 || wrong != mostGuesses {
		t.Errorf("after three: %d named, %d wrong", named, wrong)
	}
}

func TestEveryWrittenIncidentTellsOfLostKeys(t *testing.T) {
	for _, l := range All() {
		for _, s := range l.steps {
			if s.incident != nil && !slices.ContainsFunc(s.misses, func(g *goal) bool { return strings.HasSuffix(g.condition, "not intact") }) {
				t.Errorf("%s does not", l.ID)
			}
		}
	}
}

func TestAnIncidentStatesItsTermsAndTheScoreItsSum(t *testing.T) {
	s := Play(OnCall(3), English, lab.Options{})
	defer s.Close()
	if text := fmt.Sprint(s.Page().Text); !strings.Contains(text, "Two things are wrong") || !strings.Contains(text, "You have 10 minutes") {
		t.Error(text)
	}
	sh := shift{solved: OnCall(1).steps[0].incident, conduct: lab.Conduct{Took: 203 * time.Second, Statements: 12}}
	if got := sh.score(English).Lines[0].Value; got != "3:23 on the clock + 2:00 for 12 statements = 5:23; 5:00 is free (-1)" {
		t.Error(got)
	}
}
