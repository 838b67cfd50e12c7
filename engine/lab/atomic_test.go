package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

const busyShop = sixNodes + `fill 60 {b}:%d
fill 40 {f}:%d
baseline {f}:*
traffic on rate=300 keys=60 pattern={b}:%d
wait 200ms
`

func TestTheTwoMethodsAreComparedUnderOneLoad(t *testing.T) {
	play(t, busyShop+`latency 20ms n1 n2
reshard slots 3168,3300 to n2 method=migrate batch=10 pace=100ms
expect reshard-cost moved > 0 and reshard-cost ask > 10 and reshard-cost pause-ms >= 40 and reshard-cost pause-ms < 90
reshard slots 3168,3300 to n1 method=atomic batch=10 pace=100ms
expect reshard-cost ask 0 and reshard-cost tryagain 0 and reshard-cost errors 0 and reshard-cost moved > 0
expect reshard-cost pause-ms >= 80 and reshard-cost pause-ms < 90
expect event procedure saying "0 ASK, 0 TRYAGAIN, 0 failed; longest pause 8"
expect n1 slots 5461 and intact and lost-writes 0 and keys-moved 200`, lab.Options{})
}

func TestAnAtomicJobOutlivesItsTool(t *testing.T) {
	play(t, busyShop+`start reshard 4000 from n1 to n2 method=atomic batch=10 pace=100ms
wait 300ms
interrupt
expect open-slots 0 and n1 slots 5461 and n2 keys 0
wait until event migration-done
wait until healthy
expect n2 slots 9462 and intact and errors 0`, lab.Options{})
}

func TestAnAtomicReshardSaysWhyItFailed(t *testing.T) {
	for fault, want := range map[string]string{
		"kill n2":                          "the connection to n2 was lost",
		"n2> FLUSHALL":                     "the data of n2 was flushed",
		"n1> CLUSTER CANCELSLOTMIGRATIONS": "cancelled on n1",
	} {
		play(t, busyShop+"start reshard 4000 from n1 to n2 method=atomic batch=10 pace=100ms\nwait 300ms\n"+fault+`
wait until idle
expect event error saying "`+want+`*none is half moved"
wait until event migration-discarded
expect n1 slots 5461 and open-slots 0 and intact`, lab.Options{})
	}
	if err := failure(t, sixNodes+"reshard 1 to n2 method=atomik"); !strings.Contains(err.Error(), `did you mean "atomic"`) {
		t.Error(err)
	}
}

func TestAnAtomicMigrationIsToldInOrder(t *testing.T) {
	s := staged(t, sixNodes+"fill 12 {shop}:%d\nfill 12 {b}:%d\ntraffic on rate=20 keys=12 pattern={b}:%d")
	owner := func(f frame) string { return f.Ruler.Spans[0].Owner }
	f := s.play("reshard 4000 from n1 to n2 method=atomic batch=6 pace=500ms", "12 keys hidden")
	s.wants(f, "[MOVING", "still the owner", "copied 12 of 24", "(hidden)", "slots → n2")
	if f = s.play("", "take the slots..."); owner(f) != "n1" || !f.has("[MOVING") {
		t.Errorf("before the target has heard:\n%s", f)
	}
	if f = s.play("", "n2 takes all of the slots at once"); owner(f) != "n2" || f.Ruler.Spans[0].Last != 3999 {
		t.Errorf("as the target takes over:\n%s", f)
	}
	s.play("", "0 ASK")
	s.inOrder("n1>n2 0 copy {b}:", "24 keys hidden", "later writes...", "writes paused", "n1 lets go", "at once", "n1 deletes its copy", "0 ASK")
	for _, f := range s.frames {
		if f.has("[DOWN") || f.has("[DEGRADED") || len(f.Ruler.Spans) > 4 || len(f.Ruler.Spans) == 4 && f.Ruler.Spans[0].Last != 3999 {
			t.Fatalf("a frame of\n%s", f)
		}
	}
}

func TestWhyTracesAFailedMigrationToItsFault(t *testing.T) {
	play(t, busyShop+`start reshard 4000 from n1 to n2 method=atomic batch=10 pace=500ms
wait 300ms
why n1
expect event answer saying "n1 is copying 4000 slots to n2"
freeze n2
wait until event migration-failed
why migration-failed
expect event answer saying "n1 stops moving*does not hear from n2*frozen"`, lab.Options{})
}
