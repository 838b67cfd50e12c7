package explain

import (
	"fmt"
	"slices"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/lab/internal/fleet/fleettest"
)

func TestHealthFollowsAFailoverAndWhyReachesItsCause(t *testing.T) {
	f := fleettest.Cluster(t)
	expect := func(want string) {
		t.Helper()
		if health, summary := Health(f, f.Owners()); health+": "+summary.String() != want {
			t.Errorf("got %s: %s, want %s", health, summary, want)
		}
	}
	expect("ok: all slots served")
	f.Members.Named("n1").Kill()
	killed := f.Log.LastID()
	expect("down: 5461 slots unserved: n1 is killed")
	fleettest.Until(t, f, func() bool { return f.Log.Count(event.Promoted.Name) > 0 && StateOtherThan(f, "ok").IsZero() })
	expect("degraded: all slots served; n1 is killed")

	why, err := WhyNode(f, "n4")
	if err != nil || !slices.ContainsFunc(why.Reasons, func(r Reason) bool { return r.EventID == killed }) {
		t.Errorf("the kill is not among the causes (%v):\n%v", err, why)
	}
}

func TestASuccessorIsARunningReplica(t *testing.T) {
	f := fleettest.Cluster(t)
	master, replica := f.Members.Named("n1"), f.Members.Named("n4")
	if heir, err := Successor(f, master); heir != replica {
		t.Errorf("got %v, %v", heir, err)
	}
	replica.Freeze()
	if _, err := Successor(f, master); fmt.Sprint(err) != "n1 has no running replica" {
		t.Errorf("got %v", err)
	}
}
