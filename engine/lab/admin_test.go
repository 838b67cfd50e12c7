package lab_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestAReshardInterruptedAtAnyMomentLosesNoKey(t *testing.T) {
	interrupted := 0
	for us := 0; us < 12000; us += 170 {
		l := play(t, fmt.Sprintf(`cluster node-timeout=2s
			fill 300 {b}:%%d
			fill 300
			traffic on rate=500 keys=300 pattern={b}:%%d
			start reshard slots 3200-3400 to n2 batch=100
			wait %dus`, us), lab.Options{})
		if l.Submit("interrupt") == nil {
			interrupted++
		}
		if err := l.Exec(t.Context(), parse(t, "wait until idle\nfix\nwait until healthy\ntraffic off\nwait 1s\nexpect keys 600 and lost-writes 0 and errors 0")); err != nil {
			t.Errorf("after %d µs: %v", us, err)
		}
	}
	if interrupted < 20 {
		t.Errorf("only %d runs were interrupted", interrupted)
	}
}

func TestFixRepairsEachKindOfDamage(t *testing.T) {
	const importing, migrating = "n2> CLUSTER SETSLOT 3300 IMPORTING $n1\n", "n1> CLUSTER SETSLOT 3300 MIGRATING $n2\n"
	const moveOne = "n1> MIGRATE 127.0.0.1 $n2.port {b}:1 0 1000\nwait until synced\n"
	for name, test := range map[string]struct{ damage, then string }{
		"importing only":       {importing, "slot 3300 owner n1"},
		"migrating only":       {migrating, "slot 3300 owner n2"},
		"source failed over":   {importing + migrating + moveOne + "failover n4", "slot 3300 owner n4"},
		"target failed over":   {importing + migrating + moveOne + "failover n5", "slot 3300 owner n5"},
		"both closed too soon": {importing + migrating + moveOne + "n1> CLUSTER SETSLOT 3300 STABLE\nn2> CLUSTER SETSLOT 3300 STABLE", "key {b}:1 on n1"},
		"a key on both":        {importing + migrating + moveOne + "n1> CLUSTER SETSLOT 3300 STABLE\nn1> SET {b}:1 newer", "n2 keys 0"},
		"slot given up":        {"n1> CLUSTER DELSLOTS 3300", "slot 3300 owner n1"},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, "cluster node-timeout=2s\nfill 5 {b}:%d\n"+test.damage+"\nwait 2s\nfix\nwait until healthy\nexpect keys 5 and "+test.then, lab.Options{})
		})
	}
}

func TestProceduresRefuseWithTheCause(t *testing.T) {
	for lines, want := range map[string]string{
		"reshard 20 to n4":                  "n4 is not a master",
		"reshard 20 from n1 to n1":          "both the source and the target",
		"reshard 6000 from n1 to n2":        "only 5461 slots",
		"reshard slots 5 to n1":             "has those slots already",
		"remove n1":                         "still owns 5461 slots",
		"create":                            "already knows 5 other nodes",
		"add replica of n4":                 "only a master has replicas",
		"rebalance drain n1-n3":             "no master would be left",
		"kill n1,n4\nfix":                   "force the fix",
		"n1> CLUSTER DELSLOTS 1\nrebalance": "needs a fix first",
	} {
		if err := play(t, "cluster", lab.Options{}).Exec(t.Context(), parse(t, lines)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", lines, err)
		}
	}
}

func TestCreateAndForcedFix(t *testing.T) {
	play(t, `nodes 6 node-timeout=2s requirepass=pw masterauth=pw
		create
		expect n2 slots 5462 and n5 follows n2 and state ok
		fill 30
		reshard 4000 to n1
		expect keys 30 and n1 slots 9461
		kill n3,n6
		fix force
		wait until state ok
		remove n6
		remove n3
		wait until healthy`, lab.Options{})
}
