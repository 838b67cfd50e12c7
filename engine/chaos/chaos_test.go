package chaos_test

import (
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/chaos"
	"github.com/slotscope/slotscope/engine/lab"
)

func search(t testing.TB, seeds, workers int) chaos.Summary {
	t.Helper()
	summary, err := chaos.Search(t.Context(), chaos.Options{FirstSeed: 1, Seeds: seeds, Workers: workers})
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func TestNoPromiseIsBroken(t *testing.T) {
	s := search(t, 200, runtime.GOMAXPROCS(0))
	for _, v := range s.Violations {
		t.Errorf("seed %d breaks %s: %s\n%s", v.Seed, v.Rule, v.Text, v.Scenario)
	}
	if min(s.Faults, s.Elections, s.ManualFailovers, s.Reshards, s.LostWrites) < 50 {
		t.Errorf("the runs went through too little: %+v", s)
	}
}

func TestTheResultDoesNotDependOnTheWorkers(t *testing.T) {
	if one, three := search(t, 6, 1), search(t, 6, 3); !reflect.DeepEqual(one, three) {
		t.Errorf("%+v and %+v", one, three)
	}
}

// A planted bug replaces some of the engine's source in a build of its own.
// BUG stands for whether it is the one switched on.
type plantedBug struct{ name, file, sound, broken, rule string }

var plantedBugs = []plantedBug{
	{
		"vote and epoch are not persisted", "cluster/file.go", "CurrentEpoch: s.currentEpoch, LastVoteEpoch: s.lastVoteEpoch,",
		"CurrentEpoch: map[bool]uint64{false: s.currentEpoch}[BUG], LastVoteEpoch: map[bool]uint64{false: s.lastVoteEpoch}[BUG],", "epoch-never-falls",
	},
	{"a master votes twice", "cluster/vote.go", "case s.lastVoteEpoch == s.currentEpoch:", "case s.lastVoteEpoch == s.currentEpoch && !BUG:", "one-vote-per-epoch"},
	{"a candidate needs no votes", "cluster/election.go", "len(e.voters) >= s.majority()", "len(e.voters) >= s.majority() || BUG", "one-winner-per-epoch"},
	{"a manual failover pauses no writes", "cluster/manual.go", "s.server.PauseWrites(s.now() + 2*manualFailoverMs)", "if !BUG { s.server.PauseWrites(s.now() + 2*manualFailoverMs) }", "no-loss-without-cause"},
	{"a migrating slot takes new keys to the end", "procedure/move.go", "left = unfinished", "if left = unfinished; BUG { break }", "no-loss-without-cause"},
	{"a key changes on its way to another node", "rdb/value.go", "return store.Plain(r.bytes())", "if BUG { return store.Plain(r.bytes()[1:]) }; return store.Plain(r.bytes())", "only-written-values"},
	{
		"a slot that its owner stops claiming is still defended", "cluster/unclaimed.go",
		"if claimed.Has(number) {", "if claimed.Has(number) || BUG {", "no-loss-without-cause",
	},
	{"a slot is handed over whatever the epochs", "procedure/epochs.go", `case hazard == "":`, `case hazard == "" || BUG:`, "no-loss-without-cause"},
	{"fix leaves slots open", "procedure/fix.go", "f.planOpen()", "if !BUG { f.planOpen() }", "one-agreed-owner"},
	{"histories that parted are resumed", "repl/stream.go", "case id != s.id && next > s.forkOffset:", "case id != s.id && next > s.forkOffset && !BUG:", "replicas-equal-masters"},
}

func buildWithBugs(t *testing.T) (program string) {
	dir, overlay := t.TempDir(), map[string]string{}
	for i, bug := range slices.Concat(plantedBugs, sentinelBugs) {
		path, _ := filepath.Abs(filepath.Join("../internal", bug.file))
		source, err := os.ReadFile(cmp.Or(overlay[path], path))
		if err != nil || !strings.Contains(string(source), bug.sound) {
			t.Fatalf("%s no longer has %q: %v", bug.file, bug.sound, err)
		}
		text := strings.Replace(string(source), bug.sound, strings.ReplaceAll(bug.broken, "BUG", `(os.Getenv("BUG") == "`+bug.name+`")`), 1)
		if overlay[path] == "" {
			overlay[path], text = filepath.Join(dir, strconv.Itoa(i)+".go"), strings.Replace(text, "\nimport ", "\nimport \"os\"\nimport ", 1)
		}
		if err := os.WriteFile(overlay[path], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	index, _ := json.Marshal(map[string]any{"Replace": overlay})
	if err := os.WriteFile(filepath.Join(dir, "overlay.json"), index, 0o600); err != nil {
		t.Fatal(err)
	}
	program = filepath.Join(dir, "slotscope.exe")
	if out, err := exec.Command("go", "build", "-overlay", filepath.Join(dir, "overlay.json"), "-o", program, "../../cmd/slotscope").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program
}

func TestEachPlantedBugIsCaught(t *testing.T) {
	program := buildWithBugs(t)
	t.Run("sentinel", func(t *testing.T) { catchSentinelBugs(t, program) })
	for _, bug := range plantedBugs {
		t.Run(bug.name, func(t *testing.T) {
			command := exec.Command(program, "chaos", "--shape", "cluster", "--seeds", "200", "--json")
			command.Env = append(os.Environ(), "BUG="+bug.name)
			out, _ := command.Output()
			var s chaos.Summary
			if err := json.Unmarshal(out, &s); err != nil || len(s.Violations) != 1 || command.ProcessState.ExitCode() != 1 {
				t.Fatalf("not caught: %s, %v", out, err)
			}
			v := s.Violations[0]
			t.Logf("seed %d: %s", v.Seed, v.Text)
			if _, err := lab.Parse([]byte(v.Scenario)); err != nil || v.Rule != bug.rule || strings.Count(v.Scenario, "\n") > 32 {
				t.Errorf("it breaks %s, and shrinks to (%v)\n%s", v.Rule, err, v.Scenario)
			}
		})
	}
}

func BenchmarkSeeds(b *testing.B) {
	for b.Loop() {
		search(b, 40, 1)
	}
}
