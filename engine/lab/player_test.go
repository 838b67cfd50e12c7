package lab_test

import (
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestTheClockCatchesUpOnlyALittleAndNotAfterAPause(t *testing.T) {
	for pause, want := range map[bool]time.Duration{false: 500 * time.Millisecond, true: 0} {
		// No machine plays half a million requests within one Tick's budget.
		l := play(t, "cluster\ntraffic on rate=5000", lab.Options{})
		_ = l.SetSpeed(lab.MaxSpeed)
		l.Tick(time.Second)
		_, _ = l.SetPaused(pause), l.SetPaused(false)
		before := now(l)
		for range 1000 {
			l.Tick(0)
		}
		if got := now(l) - before; (got - want).Abs() > time.Millisecond {
			t.Errorf("pause %v: it caught up %v, not %v", pause, got, want)
		}
	}
}
