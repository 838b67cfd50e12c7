//go:build !js

package lessons

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestTheRunsPartWhereTheLessonSays(t *testing.T) {
	for id, want := range map[string]string{
		"forget-spreads":  `FORGET \$n6\] .*Redis 7.0 n1 .*n6.* \[6\]\} \{Valkey 8.0 n. forgets n6 on n1's word.* \[5\]`,
		"move-survives":   `Redis 7.0 GET \{shop\}:gone → \(nil\) \[1 no\]\} \{Valkey 8.0 n. goes on with the move.* \[0 yes\]`,
		"slot-stats":      `Redis 7.0 .*unknown subcommand.* \[no\]\} \{Valkey 8.0 .*3808 "key-count" 60.* \[yes\]`,
		"rolling-upgrade": `Redis 7.0 .*unknown subcommand.* \[yes no\]\} \{Valkey 8.0 CLUSTER MYSHARDID → "\w{40}" \[yes yes\]`,
	} {
		for seed := range uint64(3) {
			c, err := Find(id).steps[0].compare(t.Context(), &seed, English)
			if got := fmt.Sprint(c); err != nil || !regexp.MustCompile(want).MatchString(got) {
				t.Errorf("%s, seed %d: %s, %v", id, seed, got, err)
			}
		}
	}
}

const comparingLesson = `version: 2
id: mine
title: Mine
step: One
setup: cluster replicas=0 dialect=valkey-8
try: > SET k 1
goal: keys 1
compare: count keys
means: Keys
`

func TestAComparisonComesOnceTheStepIsPassedAndFollowsTheLanguage(t *testing.T) {
	l, err := Parse([]byte(comparingLesson))
	if err != nil {
		t.Fatal(err)
	}
	s := Play(l, English, lab.Options{})
	defer s.Close()
	if s.Page().Comparison != nil {
		t.Error("it gives the prediction away")
	}
	_, _ = s.Lab().Do(t.Context(), "> SET k 1")
	s.Update()
	const alike = "&{[> SET k 1] [Keys] [{Redis 7.0 nothing that the other run lacks [1]} {Valkey 8.0 nothing that the other run lacks [1]}]}"
	if got := fmt.Sprint(s.Page().Comparison); got != alike {
		t.Error(got)
	}
	if s.Language = Chinese; strings.Contains(fmt.Sprint(s.Page().Comparison), "nothing") {
		t.Error("it is still in English")
	}
}

func TestAComparisonThatCannotBeMadeIsNamed(t *testing.T) {
	for _, part := range []string{" dialect=valkey-8", "means: Keys"} {
		if _, err := Parse([]byte(strings.Replace(comparingLesson, part, "", 1))); err == nil || !strings.Contains(err.Error(), "a comparison needs") {
			t.Errorf("without %q: %v", part, err)
		}
	}
	l, _ := Parse([]byte(strings.Replace(comparingLesson, "replicas=0", "blacklist-ttl=3", 1)))
	s := Play(l, English, lab.Options{})
	defer s.Close()
	_, _ = s.Lab().Do(t.Context(), "> SET k 1")
	if s.Update(); !strings.Contains(s.Page().Problem, "cannot be played as Redis 7.0") {
		t.Errorf("%+v", s.Page())
	}
}

func TestWhatDiffersLaterNamesItsVersionAndALessonThatExists(t *testing.T) {
	version, link := regexp.MustCompile(`^\*\*From (Redis|Valkey) \d+\.\d`), regexp.MustCompile("the lesson `(.*)`")
	for _, l := range All() {
		for _, text := range l.later {
			if see := link.FindStringSubmatch(text[English]); !version.MatchString(text[English]) || see != nil && Find(see[1]) == nil {
				t.Errorf("%s: %s", l.ID, text[English])
			}
		}
	}
}
