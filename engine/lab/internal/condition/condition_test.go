package condition

import (
	"fmt"
	"testing"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet/fleettest"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

func TestAVerdictSaysWhatIsTrueAndChangesNothing(t *testing.T) {
	f := fleettest.Cluster(t)
	f.Members.Named("n6").Kill()
	before := f.Nudges()
	for text, want := range map[string]string{
		"n4 follows n1":                          "true: n4 is a replica of n1",
		"nodes >= 6":                             "false: the number of running nodes is 5",
		"not healthy":                            "true: n6 is killed",
		"n1 running and n6 role replica":         "false: n6 is killed",
		"n1 running or n2 frozen and n6 running": "true: n1 is running, and n2 is running, and n6 is killed",
		"event killed by n6 count 1":             `true: the number of events "killed" by n6 is 1`,
	} {
		p := syntax.NewParser(text)
		judge := Read(p)
		if err := p.Finish(); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		if v, err := judge(f); err != nil || fmt.Sprint(v.Met, ": ", v.Have) != want {
			t.Errorf("%s: got %v: %v (%v), want %s", text, v.Met, v.Have, err, want)
		}
	}
	if f.Nudges() != before {
		t.Error("judging changed the run")
	}
}
