package lab_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

// manyAtOneInstant is far more work than one slice of time holds.
var manyAtOneInstant = "nodes 500\n" + strings.Repeat("status\n", 30000)

func TestALongStatementTellsItsProgressAndStopsWhenAsked(t *testing.T) {
	for text, want := range map[string]string{
		"cluster\nwait 1000h": "wait 1000h: 0%", "cluster\nat 999h": "at 3596400s: 0%", "cluster\nfill 1000000": "fill 1000000: ",
		"cluster\nwait until n4 role master within 999h": "still going at",
		manyAtOneInstant: "the scenario: still going at 0.0s",
	} {
		ctx, ctrlC := context.WithCancel(t.Context())
		var told lab.Task
		l := lab.Open(parse(t, text), lab.Options{OnProgress: func(task lab.Task) {
			if told = task; !strings.HasPrefix(task.Statement, "cluster") {
				ctrlC()
			}
		}})
		if err := l.Finish(ctx); !errors.Is(err, context.Canceled) || !strings.Contains(told.String(), want) {
			t.Errorf("%.40q ends with %v after %q", text, err, told)
		}
		l.Close()
		ctrlC()
	}
}

func TestALinkIsPlayedInSlicesThatCanBeGivenUp(t *testing.T) {
	l := lab.Open(parse(t, manyAtOneInstant), lab.Options{})
	defer l.Close()
	if l.Tick(time.Second); !l.Clock().Seeking || l.Clock().NowMs != 0 {
		t.Errorf("with statements still due, the clock is %+v", l.Clock())
	}

	far := play(t, "cluster", lab.Options{})
	if err := far.Seek(1000 * time.Hour); err != nil || len(far.View("").Tasks) != 1 || !far.Interrupt() || far.Clock().Seeking || far.Interrupt() {
		t.Errorf("a jump leaves %+v, %v", far.Tasks(), err)
	}
}

func TestCtrlCAtTheConsoleStopsTheNewestStatementAndReplays(t *testing.T) {
	l := play(t, "cluster\nfill 300", lab.Options{})
	for _, line := range []string{"fill 1000000", "reshard 100 to n1 pace=1s", "wait 1000h"} {
		if err := l.Submit(line); err != nil {
			t.Fatal(err)
		}
		l.Tick(5 * time.Millisecond)
		if tasks := l.View("").Tasks; len(tasks) != 1 || tasks[0].Statement != line || !l.Interrupt() || len(l.Tasks()) != 0 {
			t.Fatalf("%s: the tasks were %v, and are %v", line, tasks, l.Tasks())
		}
		if events := l.Events(0); !strings.HasPrefix(events[len(events)-1].Text, strings.Fields(line)[0]+" was interrupted") {
			t.Errorf("%s ends with %v", line, events[len(events)-1])
		}
	}
	if l.Start(parse(t, "wait 1s")); l.Interrupt() {
		t.Error("Ctrl-C stopped a script, such as a lesson's")
	}
	again := play(t, l.Save().String(), lab.Options{})
	for i, n := range again.View("").Nodes {
		if was := l.View("").Nodes[i]; n.Keys != was.Keys {
			t.Errorf("%s had %d keys, and has %d in the replay", n.Name, was.Keys, n.Keys)
		}
	}
}
