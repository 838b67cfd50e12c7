package script

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/resp"
	"github.com/slotscope/slotscope/engine/internal/testenv"
)

var (
	programs  = flag.Uint64("programs", 300, "how many generated programs to compare with Redis")
	firstSeed = flag.Uint64("first-seed", 1, "the seed of the first generated program")
)

// pair runs scripts here and on Redis.
type pair struct {
	machine *Machine
	redis   *testenv.Conn
}

func newPair(t *testing.T) pair {
	// Redis compares strings by its locale.
	t.Setenv("LC_ALL", "C")
	return pair{NewMachine(dialect.Redis70), testenv.Dial(t, testenv.Redis(t).Addr)}
}

func lines(reply resp.Value) []string {
	return strings.Split(resp.Format(reply, resp.QuoteASCII), "\n")
}

func (p pair) ours(t *testing.T, source string, limitMs int64) []string {
	t.Helper()
	return lines(replyTo(t, p.machine, source, limitMs))
}

func (p pair) theirs(source string) []string { return lines(p.redis.Do("EVAL", source, "0", "3")) }

func firstDifference(ours, theirs []string) (string, string) {
	ours, theirs = append(ours, "(the end)"), append(theirs, "(the end)")
	i := 0
	for ours[i] == theirs[i] {
		i++
	}
	return ours[i], theirs[i]
}

func TestProbesGiveWhatRedisGives(t *testing.T) {
	text, err := os.ReadFile("testdata/probes.txt")
	if err != nil {
		t.Fatal(err)
	}
	p := newPair(t)
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		source := strings.ReplaceAll(line, "¶", "\n")
		if ours, theirs := p.ours(t, source, 5000), p.theirs(source); !slices.Equal(ours, theirs) {
			got, want := firstDifference(ours, theirs)
			t.Errorf("%s\n ours: %.300s\nRedis: %.300s", line, got, want)
		}
	}
}

func TestGeneratedProgramsGiveWhatRedisGives(t *testing.T) {
	p, differences, finished := newPair(t), 0, uint64(0)
	for seed := *firstSeed; seed < *firstSeed+*programs && differences < 20; seed++ {
		source := program(seed)
		ours := p.ours(t, source, 50)
		if strings.Contains(ours[0], "Script stopped") {
			t.Logf("seed %d runs too long to send to Redis", seed)
			continue
		}
		theirs := p.theirs(source)
		if len(theirs) > 1 {
			finished++
		}
		if slices.Equal(ours, theirs) {
			continue
		}
		got, want := firstDifference(ours, theirs)
		t.Errorf("-first-seed %d -programs 1\n ours: %.400s\nRedis: %.400s", seed, got, want)
		if differences++; *programs == 1 {
			t.Log(source)
		}
	}
	t.Logf("%d of %d programs were compared to their end", finished, *programs)
	if !t.Failed() && finished < *programs*95/100 {
		t.Error("that is too few")
	}
}
