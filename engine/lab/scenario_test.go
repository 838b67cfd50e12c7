package lab_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/testenv"
	"github.com/slotscope/slotscope/engine/lab"
)

var update = flag.Bool("update", false, "rewrite the expected traces and generated docs")

func parse(t testing.TB, text string) *lab.Scenario {
	t.Helper()
	scenario, err := lab.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return scenario
}

// play runs a scenario to its end, and returns the lab for more.
func play(t testing.TB, text string, options lab.Options) *lab.Lab {
	t.Helper()
	l := lab.Open(parse(t, text), options)
	t.Cleanup(l.Close)
	if err := l.Finish(t.Context()); err != nil {
		t.Fatal(err)
	}
	return l
}

func trace(t testing.TB, text string, seed *uint64) string {
	t.Helper()
	var out strings.Builder
	play(t, text, lab.Options{Seed: seed, OnEvent: lab.Report{}.To(&out)})
	return out.String()
}

func eachScenario(t *testing.T, test func(t *testing.T, path, text string)) {
	t.Helper()
	paths, _ := filepath.Glob("testdata/scenarios/*.lab")
	if len(paths) == 0 {
		t.Fatal("no scenario files")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			test(t, path, string(text))
		})
	}
}

var (
	startsNodes = regexp.MustCompile(`(?m)^(cluster|nodes|topology|replication|sentinel)\b.*`)
	// A scenario that does not hold in every dialect says so: "# Only in redis-7.0: why".
	onlyIn = regexp.MustCompile(`(?m)^# Only in ([\w.-]+): `)
)

// inDialect returns the scenario for nodes of a dialect, or skips the test if it is not meant for them.
func inDialect(t *testing.T, text string, d dialect.Dialect) string {
	t.Helper()
	if only := onlyIn.FindStringSubmatch(text); only != nil && only[1] != d.String() {
		t.Skip("only in", only[1])
	}
	if strings.Contains(text, "dialect=") {
		return text
	}
	return startsNodes.ReplaceAllString(text, "$0 dialect="+d.String())
}

func TestScenariosHoldAsValkey(t *testing.T) {
	seeds := uint64(2)
	if testenv.Thorough() {
		seeds = 25
	}
	eachScenario(t, func(t *testing.T, _, text string) {
		if strings.Contains(text, "dialect=") {
			t.Skip("it chooses its own dialects")
		}
		text = inDialect(t, text, dialect.Valkey8)
		for seed := range seeds {
			trace(t, text, &seed)
		}
	})
}

func TestScenariosGiveTheirExpectedTraces(t *testing.T) {
	eachScenario(t, func(t *testing.T, path, text string) {
		path, got := strings.TrimSuffix(path, ".lab")+".trace", trace(t, text, nil)
		if *update {
			if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(path); err != nil || got != string(want) {
			t.Errorf("the trace differs from %s (%v); run with -update, and read the diff", path, err)
		}
	})
}

func TestScenariosHoldOnManySeeds(t *testing.T) {
	eachScenario(t, func(t *testing.T, _, text string) {
		seen := map[string]uint64{}
		for seed := range uint64(25) {
			got := trace(t, text, &seed)
			if other, same := seen[got]; same {
				t.Fatalf("seeds %d and %d give the same run", other, seed)
			}
			seen[got] = seed
			if seed < 3 && got != trace(t, text, &seed) {
				t.Fatalf("seed %d gives two different runs", seed)
			}
		}
	})
}

func TestPresetsPlayToTheirEnd(t *testing.T) {
	for _, preset := range lab.Presets() {
		t.Run(preset.ID, func(t *testing.T) {
			t.Parallel()
			if preset.Title == "" || preset.Summary == "" {
				t.Errorf("the first line gives %+v", preset)
			}
			play(t, preset.Text, lab.Options{})
		})
	}
}
