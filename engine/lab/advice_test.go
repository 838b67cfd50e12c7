package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/trouble"
	"github.com/slotscope/slotscope/engine/lab"
	"github.com/slotscope/slotscope/engine/say"
)

func TestEachReproductionShowsItsError(t *testing.T) {
	for _, known := range trouble.All() {
		advice, err := lab.Explain(known.ID, say.English)
		if err != nil || advice[0].ID != known.ID || len(advice[0].Causes) == 0 {
			t.Fatalf("%s gives %+v, %v", known.ID, advice, err)
		}
		if advice[0].Run == "" {
			continue
		}
		var told []string
		l := lab.Open(parse(t, advice[0].Run), lab.Options{OnEvent: func(e lab.Event) {
			if e.Kind != "statement" {
				told = append(told, e.Text)
			}
		}})
		// A procedure that refuses is a reproduction too.
		err = l.Finish(t.Context())
		if trace := strings.Join(told, "\n"); !strings.Contains(trace, known.Shows) || err != nil && !strings.Contains(err.Error(), known.Shows) {
			t.Errorf("%s: %v, and no %q in\n%s", known.ID, err, known.Shows, trace[max(0, len(trace)-600):])
		}
		l.Close()
	}
}

func TestTheConsoleExplainsAnError(t *testing.T) {
	for line, want := range map[string]string{
		"help CROSSSLOT":                       "Lesson: crossslot",
		"help clusterdown":                     "cluster-require-full-coverage",
		"help READONLY":                        "A write went to a replica",
		"explain (error) ASK 1 127.0.0.1:7001": "send ASKING",
		"explain the cat is on the mat":        "does not know this text",
	} {
		if got := lastAnswer(play(t, line, lab.Options{})); !strings.Contains(got, want) {
			t.Errorf("%s gives %s", line, got)
		}
	}
}
