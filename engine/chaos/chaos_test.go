package chaos_test

import (
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"runtime/debug"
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
	defer debug.SetGCPercent(debug.SetGCPercent(400))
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
	// Waiting for the replicas hides that bug from a reshard.
	{"a slot that its owner stops claiming is still defended", "procedure/epochs.go", "deadline := o.Now().Add(gossipPatience)\n", "if BUG { return nil }\ndeadline := o.Now().Add(gossipPatience)\n", ""},
	{"a slot is handed over whatever the epochs", "procedure/epochs.go", "if hazard := reachHazard(", "if BUG { return say.Message{}, nil }\nif hazard := reachHazard(", "no-loss-without-cause"},
	{"fix leaves slots open", "procedure/fix.go", "f.planOpen()", "if !BUG { f.planOpen() }", "one-agreed-owner"},
	{"histories that parted are resumed", "repl/stream.go", "case id != s.id && next > s.forkOffset:", "case id != s.id && next > s.forkOffset && !BUG:", "replicas-equal-masters"},
	{"a suspicion names no cause", "cluster/failure.go", "Because: []event.Ref{event.Fault(me, name)}", "Because: map[bool][]event.Ref{false: {event.Fault(me, name)}}[BUG]", "traced-to-a-fault"},
	{"a refusal names no cause", "../lab/timeline.go", "if view.Failed {", "if view.Failed && !BUG {", "traced-to-a-fault"},
	{"a lost write names no cause", "../lab/internal/record/lost.go", "if cause == nil {", "if cause == nil || BUG {", "traced-to-a-fault"},
}

// caughtAt holds a seed that catches each bug which seed 1 does not. The search
// starts there and goes on, so a change to the engine costs only time. The test logs the seeds.
var caughtAt = map[string]uint64{
	"cluster/vote and epoch are not persisted":                       6,
	"cluster/a key changes on its way to another node":               4,
	"cluster/a slot that its owner stops claiming is still defended": 3,
	"cluster/a candidate needs no votes":                             9,
	"cluster/a manual failover pauses no writes":                     36,
	"cluster/a master votes twice":                                   59,
	"cluster/a slot is handed over whatever the epochs":              166,
	"cluster/fix leaves slots open":                                  4,
	"cluster/histories that parted are resumed":                      10,
	"cluster/a suspicion names no cause":                             4,
	"cluster/a refusal names no cause":                               4,
	"cluster/a lost write names no cause":                            9,
	"sentinel/a voter leads too":                                     4,
	"sentinel/a sentinel does not read its epochs back":              5,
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
	if out, err := exec.Command("go", "build", "-ldflags=-s -w", "-overlay", filepath.Join(dir, "overlay.json"), "-o", program, "../../cmd/slotscope").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program
}

// hunt returns the first violation from a seed on, with a bug switched on.
func hunt(t *testing.T, program string, bug plantedBug, shape string, first uint64, flags ...string) chaos.Violation {
	t.Helper()
	command := exec.Command(program, append([]string{"chaos", "--shape", shape, "--first-seed", strconv.FormatUint(first, 10), "--seeds", "400", "--json"}, flags...)...)
	command.Env = append(os.Environ(), "BUG="+bug.name, "GOMAXPROCS=1", "GOGC=400")
	out, _ := command.Output()
	var s chaos.Summary
	if err := json.Unmarshal(out, &s); err != nil || len(s.Violations) != 1 || command.ProcessState.ExitCode() != 1 {
		t.Fatalf("not caught: %s, %v", out, err)
	}
	v := s.Violations[0]
	t.Logf("seed %d breaks %s, in %v of CPU: %s", v.Seed, v.Rule, command.ProcessState.UserTime(), v.Text)
	if _, err := lab.Parse([]byte(v.Scenario)); err != nil {
		t.Fatalf("%v\n%s", err, v.Scenario)
	}
	return v
}

func TestEachPlantedBugIsCaught(t *testing.T) {
	program := buildWithBugs(t)
	for shape, bugs := range map[string][]plantedBug{"cluster": plantedBugs, "sentinel": sentinelBugs} {
		for _, bug := range bugs {
			if bug.rule == "" {
				continue
			}
			t.Run(shape+"/"+bug.name, func(t *testing.T) {
				t.Parallel()
				// At some seeds a bug breaks another rule first.
				const patience = 200
				start := cmp.Or(caughtAt[shape+"/"+bug.name], 1)
				for first := start; first < start+patience; {
					v := hunt(t, program, bug, shape, first, "--no-shrink")
					if v.Rule == bug.rule {
						return
					}
					first = v.Seed + 1
				}
				t.Errorf("no seed breaks %s", bug.rule)
			})
		}
	}
	t.Run("a run is shrunk", func(t *testing.T) {
		bug := plantedBug{name: "a candidate needs no votes"}
		long := hunt(t, program, bug, "cluster", cmp.Or(caughtAt["cluster/"+bug.name], 1), "--no-shrink")
		short := hunt(t, program, bug, "cluster", long.Seed)
		if lines := strings.Count(short.Scenario, "\n"); short.Rule != long.Rule || lines > 32 || lines >= strings.Count(long.Scenario, "\n") {
			t.Errorf("%s\nshrinks to\n%s", long.Scenario, short.Scenario)
		}
	})
}

func BenchmarkSeeds(b *testing.B) {
	for b.Loop() {
		search(b, 40, 1)
	}
}
