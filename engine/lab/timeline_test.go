package lab_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/slotscope/slotscope/engine/lab"
)

const busyCluster = "cluster node-timeout=1s\ntraffic on rate=30"

func seek(t rapid.TB, l *lab.Lab, to time.Duration) {
	t.Helper()
	if err := l.Seek(to); err != nil {
		t.Fatal(err)
	}
	for l.Clock().Seeking {
		l.Tick(0)
	}
}

func now(l *lab.Lab) time.Duration {
	return time.Duration(l.Clock().NowMs*1000+0.5) * time.Microsecond
}

// state is everything that has happened and is so, apart from talk at the console.
func state(l *lab.Lab) string {
	view := l.View("")
	view.Clock = lab.Clock{NowMs: view.Clock.NowMs}
	// A wait that was under way is saved as a time, so it is no task in the replay.
	view.Tasks = nil
	text, _ := json.MarshalIndent(view, "", " ")
	for _, e := range l.Events(0) {
		if !e.Console || e.Kind == "reply" {
			text = append(text, "\n"+e.String()...)
		}
	}
	return string(text)
}

func TestASavedRunReplaysExactly(t *testing.T) {
	typed := []string{
		"kill n1", "restart n1", "freeze n2", "thaw n2", "partition n3,app", "heal", "SET a 1", "INCR n", "n2> GET a",
		"status", "why", "latency 20ms", "failover n5", "kil n1", "wait 300ms", "nodes 1",
	}
	rapid.Check(t, func(rt *rapid.T) {
		l := lab.Open(parse(t, busyCluster+"\nwait 1s\nkill n6\nwait 1s\n> SET scripted 1"), lab.Options{Watch: true})
		defer l.Close()
		l.Tick(0)
		for range rapid.IntRange(1, 8).Draw(rt, "steps") {
			// Looking must change nothing.
			l.Beliefs()
			l.View("n1")
			switch rapid.IntRange(0, 3).Draw(rt, "kind") {
			case 0:
				seek(rt, l, time.Duration(rapid.IntRange(0, 4000).Draw(rt, "to"))*time.Millisecond)
			case 1:
				l.Tick(time.Duration(rapid.IntRange(1, 900_000).Draw(rt, "elapsed")) * time.Microsecond)
			default:
				_ = l.Submit(rapid.SampledFrom(typed).Draw(rt, "typed"))
			}
			for l.Clock().Seeking {
				l.Tick(0)
			}
		}
		end := time.Duration(l.Clock().EndMs)*time.Millisecond + 500*time.Millisecond
		seek(rt, l, end)
		saved := l.Save().String()
		replayed := lab.Open(parse(t, saved), lab.Options{})
		defer replayed.Close()
		seek(rt, replayed, end)
		if got, want := state(replayed), state(l); got != want {
			rt.Fatalf("%s\nreplays as\n%s", saved, firstDifference(got, want))
		}
	})
}

func firstDifference(got, want string) string {
	gotLines, wantLines := append(strings.Split(got, "\n"), "(end)"), append(strings.Split(want, "\n"), "(end)")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			return " got: " + gotLines[i] + "\nwant: " + wantLines[i]
		}
	}
	return "no difference"
}

func TestRewindKeepsTheFutureUntilOneActs(t *testing.T) {
	l := play(t, busyCluster, lab.Options{})
	seek(t, l, time.Second)
	if err := l.Submit("kill n1"); err != nil {
		t.Fatal(err)
	}
	seek(t, l, 6*time.Second)
	future := state(l)

	seek(t, l, 500*time.Millisecond)
	holds(t, l, "n1 running and n4 role replica")
	if !slices.ContainsFunc(l.Marks(), func(m lab.Mark) bool { return m.Kind == "promoted" }) {
		t.Error("the timeline has forgotten the promotion ahead")
	}
	seek(t, l, 6*time.Second)
	if got := state(l); got != future {
		t.Error(firstDifference(got, future))
	}

	seek(t, l, 500*time.Millisecond)
	if err := l.Submit("kill n2"); err != nil {
		t.Fatal(err)
	}
	seek(t, l, 6*time.Second)
	holds(t, l, "n1 running and n4 role replica and n5 role master")
}

func holds(t testing.TB, l *lab.Lab, condition string) {
	t.Helper()
	if verdict, err := l.Check(condition); err != nil || !verdict.Met {
		t.Errorf("%s: %v %v", condition, verdict.Have, err)
	}
}

func TestStepsStopAtTheNextMessageAndEvent(t *testing.T) {
	l := play(t, "cluster node-timeout=1s\nkill n1", lab.Options{Watch: true})
	sent := l.Messages(0, 1)[0].ID
	if err := l.StepMessage(); err != nil {
		t.Fatal(err)
	}
	if next := l.Messages(sent, 100); len(next) == 0 || next[0].SentMs != l.Clock().NowMs || !l.Clock().Paused {
		t.Errorf("stepped to %+v, with %+v", l.Clock(), next)
	}
	if err := l.StepEvent(); err != nil {
		t.Fatal(err)
	}
	for l.Clock().Seeking {
		l.Tick(0)
	}
	holds(t, l, "event fail count 1 and not event promoted")
	before := now(l)
	if l.Tick(time.Second); now(l) != before {
		t.Error("time passed while paused")
	}
}

func TestHistoryIsBounded(t *testing.T) {
	l := play(t, "cluster node-timeout=1s\nkill n1\nwait for promoted\n"+strings.Repeat("n2> PING\n", 12000), lab.Options{})
	events := l.Events(0)
	if len(events) > 10000 || !slices.ContainsFunc(events, func(e lab.Event) bool { return e.Kind == "promoted" }) {
		t.Errorf("%d events are kept, and the promotion should be among them", len(events))
	}
}
