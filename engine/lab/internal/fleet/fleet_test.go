package fleet_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet/fleettest"
)

func TestAKilledMasterOwnsItsSlotsUntilItsHeirTakesThemAndItsHue(t *testing.T) {
	f := fleettest.Cluster(t)
	master, heir := f.Members.Named("n1"), f.Members.Named("n4")
	if master.Kill(); f.OwnerOf(0) != master {
		t.Fatalf("slot 0 is at %v", f.OwnerOf(0))
	}
	fleettest.Until(t, f, func() bool { return f.OwnerOf(0) == heir })
	if counts := f.SlotCounts(); counts[master] != 0 || !maps.Equal(counts, f.Owners().Counts()) {
		t.Errorf("with two claims to the same slots, the counts are %v", counts)
	}
	if f.AssignHues(); heir.Hue != master.Hue || heir.Hue == fleet.NoHue {
		t.Errorf("the hue went from %d to %d", master.Hue, heir.Hue)
	}
}

func TestAPartitionIsBlamedUntilItsTimeoutsHaveRunOut(t *testing.T) {
	f := fleettest.Cluster(t)
	if err := f.Network.Partition([][]string{{"n1"}, {"n1"}}); err == nil || !f.Network.Sound() {
		t.Fatalf("n1 on two sides: %v", err)
	}
	if err := f.Network.Partition([][]string{{"n1"}, {"rest"}}); err != nil || !f.Network.Isolated("n1") {
		t.Fatalf("n1 is not cut off: %v", err)
	}
	if causes := f.Resolve(event.Fault("n2", "n1")); !slices.Equal(causes, []int{f.Log.LastID()}) {
		t.Errorf("the causes are %v", causes)
	}
	if f.Network.Heal(); !f.Network.Sound() || f.Resolve(event.Fault("n2", "n1")) == nil {
		t.Error("the partition is still there, or is forgotten at once")
	}
	fleettest.Until(t, f, func() bool { return f.Resolve(event.Fault("n2", "n1")) == nil })
}

func TestAClientsWriteIsAcknowledgedAndReachesTheReplica(t *testing.T) {
	f := fleettest.Cluster(t)
	c, done := f.Clients.Add("app", fleet.SmartClient, nil), false
	f.Clients.Send(c, []string{"SET", "bar", "1"}, 0, func() { done = true })
	fleettest.Until(t, f, func() bool { return done && f.Members.Named("n4").Digest("bar") != 0 })
	if q := f.Requests.Last; q.Reply.Str != "OK" || q.Slot != 5061 || f.Meter.Totals().Acked != 1 {
		t.Errorf("reply %q for slot %d, with %+v", q.Reply.Str, q.Slot, f.Meter.Totals())
	}
}
