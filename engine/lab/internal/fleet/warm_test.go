package fleet

import (
	"math"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

type boot struct{ firstPings, pingRate, failover float64 }

// bootOf takes means over clusters of 40 nodes, in which a master dies soon after the start.
func bootOf(t *testing.T, warmAbove int) (mean boot) {
	const seeds, idle = 12, 8 * time.Second
	for seed := range uint64(seeds) {
		f := New(Simulator(30001), Config{}, seed)
		f.warmAbove = warmAbove
		until := func(done func() bool) {
			for limit := f.Now() + time.Minute; !done(); f.World.Run(f.World.Now().Add(20*time.Millisecond), nil) {
				if f.Now() > limit {
					t.Fatal("still waiting after a minute")
				}
			}
		}
		pings := func() (sent float64) {
			for _, m := range f.Members.All() {
				sent += float64(m.Status().Cluster.PingsSent)
			}
			return sent / seeds
		}
		forming, err := f.StartCluster(20, 1, []syntax.Setting{{Name: "cluster-node-timeout", Value: "8000"}})
		if err != nil {
			t.Fatal(err)
		}
		until(func() bool { ended, _ := forming.Ended(); return ended })
		mean.firstPings += pings()
		killedAt := f.Now() + time.Duration(seed)*idle/seeds
		until(func() bool { return f.Now() >= killedAt })
		f.Members.All()[seed*7%20].Kill()
		until(func() bool { return f.Log.Count(event.Promoted.Name) > 0 })
		mean.failover += (f.Now() - killedAt).Seconds() / seeds
		before, from := pings(), f.Now()
		until(func() bool { return f.Now() >= from+idle })
		mean.pingRate += (pings() - before) / idle.Seconds()
		f.End()
	}
	return mean
}

func TestAWarmStartPingsAndFailsOverAsAColdOneDoes(t *testing.T) {
	cold, warm := bootOf(t, 1000), bootOf(t, 0)
	t.Logf("cold %+v, warm %+v", cold, warm)
	if warm.firstPings > cold.firstPings/5 {
		t.Errorf("%.0f pings to form warm, and %.0f cold", warm.firstPings, cold.firstPings)
	}
	if math.Abs(warm.pingRate/cold.pingRate-1) > 0.05 || math.Abs(warm.failover/cold.failover-1) > 0.1 {
		t.Errorf("cold %+v, warm %+v", cold, warm)
	}
}
