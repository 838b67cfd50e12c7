package syntax

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/say"
)

func TestTheFirstErrorIsKeptAndStopsTheReading(t *testing.T) {
	p := NewParser("5 n1")
	p.Duration()
	if name := p.Name(); name != "" {
		t.Errorf("read %q after an error", name)
	}
	if err := p.Finish(); !errors.Is(err, ErrMistake) || !strings.Contains(err.Error(), "5 needs a unit") {
		t.Errorf("got %v", err)
	}
}

func TestAnUnfinishedLineOffersWordsAndQuotesItsUsage(t *testing.T) {
	p := NewParser("n1,n4-n6 ")
	p.Usage(Form{Usage: "disk NODES full|ok"})
	if names := p.Names(); !slices.Equal(names, []string{"n1", "n4", "n5", "n6"}) {
		t.Errorf("names are %q", names)
	}
	p.Choose(say.New("state of a disk##kind"), "full", "ok")
	if !slices.Equal(p.Offers(), []string{"full", "ok"}) {
		t.Errorf("offers are %q", p.Offers())
	}
	if got, want := fmt.Sprint(p.Finish()), "full or ok is missing; write it as: disk NODES full|ok"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSettingsGetTheirFullNamesAndUnits(t *testing.T) {
	p := NewParser("node-timeout=2s repl-timeout=1m")
	want := []Setting{{"cluster-node-timeout", "2000"}, {"repl-timeout", "60"}}
	if got := p.Settings(); !slices.Equal(got, want) || p.Finish() != nil {
		t.Errorf("got %v, %v", got, p.Finish())
	}
	p = NewParser("port=7000")
	if p.Settings(); !errors.Is(p.Finish(), ErrMistake) {
		t.Error("a statement may choose a port")
	}
}

func TestAScenarioSurvivesALinkWhateverItsStatements(t *testing.T) {
	fragment, err := Fragment(ScenarioHeader(7)+"# a note\n\n  anything at all\nseed 8\n", 1500*time.Millisecond)
	if err != nil {
		t.Fatal(err)
	}
	file, at, err := ReadLink("http://localhost/#" + fragment)
	if err != nil || at != 1500*time.Millisecond {
		t.Fatal(at, err)
	}
	var lines []string
	seed, err := ReadScenario(file, func(line string, number int) error {
		lines = append(lines, fmt.Sprint(number, " ", line))
		return nil
	})
	if err != nil || seed != 7 || !slices.Equal(lines, []string{"5 anything at all", "6 seed 8"}) {
		t.Errorf("seed %d, lines %q, %v", seed, lines, err)
	}
}
