//go:build !js

package lessons

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestEachTrackEndsInAChallenge(t *testing.T) {
	for _, l := range All() {
		if next := l.Next(); (next == nil || next.track != l.track) != (l.kind == Challenge) {
			t.Errorf("%s is a %s", l.ID, l.kind)
		}
	}
}

func TestADesignIsTriedOnOtherSeedsScoredAndReplayed(t *testing.T) {
	s := Play(Find("game-day"), English, lab.Options{Watch: true})
	defer s.Close()
	do := func(line string) Page {
		if _, err := s.Lab().Do(t.Context(), line); err != nil {
			t.Fatal(err)
		}
		s.Lab().Tick(time.Second)
		s.Update()
		s.RunTrial()
		return s.Page()
	}
	// An id that was copied from a reply is another on each seed.
	p := do("n6> CLUSTER REPLICATE " + s.Lab().View("").Nodes[2].ID)
	if p.Passed || p.Earned != 0 || p.Score.Points >= p.Score.Par || p.Score.Lines[0].Value != "30 (par 0), at worst: n2 is killed" {
		t.Fatalf("%+v", p.Score)
	}
	s.ReplayWorst()
	for range 3 {
		s.Lab().Tick(time.Second)
		s.Update()
	}
	if p, n2 := s.Page(), s.Lab().View("").Nodes[1]; !p.Replaying || p.Trial || n2.State != lab.Killed {
		t.Errorf("in the replay n2 is %s", n2.State)
	}
	s.ReplayWorst()
	if p := do("n5> CONFIG SET cluster-replica-no-failover no"); !p.Passed || p.Earned != 100 {
		t.Errorf("%+v", p.Score)
	}
	s.Solve()
	for range 10 {
		s.Lab().Tick(time.Second)
		s.Update()
	}
	if p := s.Page(); !p.Passed || p.Earned != 0 {
		t.Errorf("the solution earns %d", p.Earned)
	}
}

func TestTheBestScoreIsKept(t *testing.T) {
	f := ProgressFile(filepath.Join(t.TempDir(), "progress.json"))
	for _, points := range []int{85, 95, 90} {
		if err := f.Merge(Progress{Best: map[string]int{"game-day": points}}); err != nil {
			t.Fatal(err)
		}
	}
	if err := f.Add("moved"); err != nil {
		t.Fatal(err)
	}
	if p, err := f.Load(); err != nil || p.Best["game-day"] != 95 || p.Version != 2 || !p.Has("moved") {
		t.Errorf("%+v, %v", p, err)
	}
}
