package statement

import (
	"fmt"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab/internal/driver"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet/fleettest"
)

func TestEveryVerbHasItsOwnNameAndHelp(t *testing.T) {
	if names := verbNames(); len(names) != len(verbsByName()) {
		t.Errorf("a name is used twice: %q", names)
	}
	for name, v := range verbsByName() {
		if len(v.forms) == 0 || !strings.HasPrefix(helpOn(name).String(), name) {
			t.Errorf("the help on %s is %q", name, helpOn(name))
		}
	}
}

func TestAConsoleTellsCommandsFromVerbsOfTheSameName(t *testing.T) {
	for line, want := range map[string]string{"cluster masters=3": "cluster", "cluster info": ">", "wait 1s": "wait", "WAIT 1 100": ">", "GET k": ">"} {
		if s, err := ParseTyped(line); err != nil || s.Verb != want {
			t.Errorf("%s: got %+v, %v", line, s, err)
		}
	}
}

func TestAStatementActsOnTheFleetOrSaysWhyNot(t *testing.T) {
	f := fleettest.Cluster(t)
	d := driver.New(f, nil, nil)
	s, err := Parse("freeze n2-n3")
	if err != nil {
		t.Fatal(err)
	}
	if err := d.Submit(s).Err(); err != nil || len(f.Members.Running()) != 4 {
		t.Errorf("%v run, with %v", f.Members.Running(), err)
	}
	if err := d.Submit(s).Err(); fmt.Sprint(err) != "cannot freeze n2: it is frozen" {
		t.Errorf("the second time: %v", err)
	}
}
