package lab_test

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/lab"
)

func TestConditionsOnDataJudgeWhatIsHeld(t *testing.T) {
	const start = sixNodes + "fill 30 {u%d}:name\n> MSET {a}x 100 {a}y 0\nbaseline {u*\n"
	for _, c := range [][3]string{
		{"", "matching {u* slots 30 and matching {a}* masters 1 and matching {a}* keys 2 and intact and fullest < 60", "key {a}x is 70"},
		{"> DECRBY {a}x 30\n> INCRBY {a}y 30", "key {a}x is 70 and intact", "atomic {a}x {a}y"},
		{"> MULTI\n> DECRBY {a}x 30\n> INCRBY {a}y 30\n> EXEC", "atomic {a}x {a}y", "atomic {a}x {u1}:name"},
		{"> SET {u1}:name junk\n> DEL {u2}:name\nfill 200 junk%d", "keys-lost 2", "intact"},
		{"kill n1", "keys-lost > 5", "intact"},
		{"reshard 3000 to n2", "intact", "keys-lost > 0"},
		{"n1> KEYS *\nn2> SCAN 0 COUNT 100", "seen {u* > 10", "seen {u* 30"},
		{"> ECHO {u1}:name\nn1> SCAN x", "seen * 0", "seen * 1"},
		{"start fill 3000", "not settled", "settled"},
	} {
		l := play(t, start+c[0], lab.Options{})
		for condition, want := range map[string]bool{c[1]: true, c[2]: false} {
			if v, err := l.Check(condition); err != nil || v.Met != want {
				t.Errorf("after %q, %q is %v: %v, %v", c[0], condition, v.Met, v.Have, err)
			}
		}
	}
	if err := failure(t, start+"baseline"); !strings.Contains(err.Error(), "already") {
		t.Errorf("a second baseline gives %v", err)
	}
}

func TestHistoryCanBeCountedFromNow(t *testing.T) {
	const history = "replied OK or event promoted or event killed by n1 or errors > 0 or reply OK"
	l := play(t, sixNodes+"traffic on\nkill n1\nwait 10s\n> SET k v\nwait 1ms", lab.Options{})
	holds(t, l, strings.ReplaceAll(history, " or ", " and "))
	l.CountFromNow()
	exec(t, l, "wait 1s")
	seek(t, l, now(l)-1e6)
	if v, err := l.Check(history); v.Met || err != nil {
		t.Errorf("%v, %v", v.Have, err)
	}
	exec(t, l, "> SET k v")
	holds(t, l, "replied OK")
}
