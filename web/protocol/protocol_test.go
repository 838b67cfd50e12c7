package protocol

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

func ask(t testing.TB, s *Session, op, text string, number float64) {
	t.Helper()
	message, _ := json.Marshal(request{Op: op, Text: text, Number: number})
	var answer response
	if err := json.Unmarshal(s.Handle(message), &answer); err != nil || answer.Error != "" {
		t.Fatalf("%s: %v %s", op, err, answer.Error)
	}
}

func session(t testing.TB) *Session {
	s := New(nil)
	t.Cleanup(s.Close)
	return s
}

func link(t *testing.T, text string, at time.Duration) string {
	t.Helper()
	scenario, err := lab.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	fragment, err := scenario.Fragment(at)
	if err != nil {
		t.Fatal(err)
	}
	return fragment
}

func TestALoopStartsJustBeforeTheFirstFaultUntilTheViewerActs(t *testing.T) {
	s := session(t)
	ask(t, s, "pace", "", 0)
	ask(t, s, "open-link", link(t, "cluster node-timeout=2s\nat 10s\nkill n1", 14*time.Second), 1)
	play := func() (starts []float64, last float64) {
		for range 40 {
			if f := s.frame(500*time.Millisecond, wanted{}); !f.Clock.Seeking {
				if last == 0 || f.Clock.NowMs < last {
					starts = append(starts, f.Clock.NowMs)
				}
				last = f.Clock.NowMs
			}
		}
		return starts, last
	}
	if starts, _ := play(); len(starts) < 2 || starts[0] != 8500 || starts[1] != 8500 {
		t.Errorf("it starts at %v", starts)
	}
	ask(t, s, "submit", "kill n2", 0)
	if starts, last := play(); len(starts) > 1 || last < 17000 {
		t.Errorf("after an action it starts at %v, and ends at %v", starts, last)
	}
}

func TestTheLogFoldsRepeatsThatCameInDifferentFrames(t *testing.T) {
	s := session(t)
	ask(t, s, "open", "cluster masters=5 replicas=1 node-timeout=2s\nkill n1", 0)
	var log []line
	for promoted := false; !promoted; {
		log = s.frame(100*time.Millisecond, wanted{Panels: true, Pane: "log"}).Panels.Log
		promoted = strings.Contains(fmt.Sprint(log), "n6 promoted") || s.lab.Clock().NowMs > 20000
	}
	if text := fmt.Sprint(log); strings.Count(text, "nodes suspect n1") != 1 || !strings.Contains(text, "4 nodes vote for n6") {
		t.Error(text)
	}
	votes := s.frame(0, wanted{Panels: true, Pane: "log", Log: logQuery{Filter: "VOTES FOR n6", Details: true}}).Panels.Log
	if len(votes) != 4 {
		t.Errorf("in detail: %v", votes)
	}
}

func TestALessonOpensAtAStepAsItsSolutionsLeaveTheCluster(t *testing.T) {
	s := session(t)
	for _, want := range []struct{ step, keys int }{{3, 1}, {1, 0}, {3, 1}} {
		ask(t, s, "lesson", "moved", float64(want.step))
		keys := 0
		for _, node := range s.lab.View("").Nodes {
			keys = max(keys, node.Keys)
		}
		if page := s.lesson.Page(); page.Step != want.step || page.Passed || keys != want.keys {
			t.Errorf("step %d, passed %v, %d keys; want %+v", page.Step, page.Passed, keys, want)
		}
	}
	if ask(t, s, "lesson", "moved", 999); !s.lesson.Finished() {
		t.Error("a step past the last is not the closing page")
	}
}

func TestReportsAreInTheLanguageOfThePage(t *testing.T) {
	s := session(t)
	ask(t, s, "language", "zh", 0)
	for want, r := range map[string]request{
		"位于槽": {Op: "keys", Text: "{a}b", Number: 3},
		"个槽":  {Op: "diagnose", Text: strings.Repeat("a", 40) + " 127.0.0.1:7001@17001 myself,master - 0 0 1 connected 0-99\n"},
	} {
		message, _ := json.Marshal(r)
		if answer := string(s.Handle(message)); !strings.Contains(answer, want) {
			t.Errorf("%s gives %s", r.Op, answer)
		}
	}
}
