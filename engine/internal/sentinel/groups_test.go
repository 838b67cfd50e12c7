package sentinel_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

// watchGroups starts masters with a replica each, and three sentinels that watch them all.
func watchGroups(t *testing.T, seed uint64, count int) (w *simtest.World, masters, sentinels []*simtest.Server) {
	w = simtest.New(t, seed)
	var file strings.Builder
	for i := range count {
		master := w.Start()
		w.Start(simtest.Settings(func(s *config.Settings) {
			s.Replication.MasterHost, s.Replication.MasterPort = master.Addr.IP, master.Addr.Port
		}))
		masters = append(masters, master)
		fmt.Fprintf(&file, "sentinel monitor m%d 127.0.0.1 %s 2\nsentinel down-after-milliseconds m%[1]d 1000\n", i, master.Port())
	}
	w.Wait(100 * time.Millisecond)
	for range 3 {
		s := addSentinel(t, w, file.String())
		s.Restart()
		sentinels = append(sentinels, s)
	}
	w.Wait(5*time.Second + time.Duration(seed)*37*time.Millisecond)
	return w, masters, sentinels
}

// A failed election is not tried again for six minutes, so each has to be won at the first try.
func TestMastersThatDieTogetherAreAllReplaced(t *testing.T) {
	const seeds = 60
	var failed []uint64
	for seed := range uint64(seeds) {
		w, masters, _ := watchGroups(t, seed, 4)
		for _, master := range masters {
			master.Kill()
		}
		w.Wait(15 * time.Second)
		if slices.ContainsFunc(masters, func(m *simtest.Server) bool { return len(w.Find(event.MasterSwitched, "in place of "+m.Name+":")) < 3 }) {
			failed = append(failed, seed)
		}
	}
	if len(failed) > 0 {
		t.Errorf("a master was left in %d of %d runs, with the seeds %v", len(failed), seeds, failed)
	}
}

func TestConfigEpochIsTheOneInWhichTheFailoverBegan(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 1, sentinels: 2, quorum: 1})
	s, other := d.sentinels[0], d.sentinels[1]
	other.Expect("SENTINEL SET m quorum 3", "OK")
	otherID := other.Status().Sentinel.ID
	other.Kill()
	d.master.Kill()
	d.Until("it stands", 5*time.Second, func() bool { return len(d.Find(event.FailoverTried)) > 0 })
	s.Expect(fmt.Sprintf("PUBLISH __sentinel__:hello 127.0.0.1,%s,%s,9,m,127.0.0.1,30001,0", other.Port(), otherID), "1")
	other.Restart()
	d.awaitAgreement(d.master, s)
	d.expectEvent(event.LeaderElected, "in epoch 9")
	expectIn(t, s, "SENTINEL MASTER m", "config-epoch 1 ")
}
