// Package fleettest gives a room's tests a simulated cluster, without statements.
package fleettest

import (
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab/internal/fleet"
	"github.com/slotscope/slotscope/engine/lab/internal/syntax"
)

// Cluster returns three masters with a replica each, n4 being n1's, and a node
// timeout of one second.
func Cluster(t testing.TB) *fleet.Fleet {
	t.Helper()
	f := fleet.New(fleet.Simulator(30001), fleet.Config{}, 1)
	t.Cleanup(f.End)
	forming, err := f.StartCluster(3, 1, []syntax.Setting{{Name: "cluster-node-timeout", Value: "1000"}})
	if err == nil {
		Until(t, f, func() (ended bool) {
			ended, err = forming.Ended()
			return ended
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// Until lets time pass until reached is true, and fails the test after a simulated minute.
func Until(t testing.TB, f *fleet.Fleet, reached func() bool) {
	t.Helper()
	for limit := f.Now() + time.Minute; !reached(); {
		if f.Now() > limit {
			t.Fatal("still waiting after a minute")
		}
		f.World.Run(f.World.Now().Add(10*time.Millisecond), func() bool { return false })
	}
}
