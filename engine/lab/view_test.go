package lab_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

func exec(t testing.TB, l *lab.Lab, text string) {
	t.Helper()
	if err := l.Exec(t.Context(), parse(t, text)); err != nil {
		t.Fatal(err)
	}
}

func TestAShardKeepsItsHueThroughAFailover(t *testing.T) {
	l := play(t, "cluster node-timeout=1s\nkill n2", lab.Options{})
	if v := l.View(""); v.Health != "down" || v.Summary != "5462 slots unserved: n2 is killed" || !v.Slots[1].Down {
		t.Errorf("after the kill: %s, %s, %+v", v.Health, v.Summary, v.Slots)
	}
	exec(t, l, "wait until n5 role master and state ok")
	v := l.View("")
	if run := v.Slots[1]; run.Owner != "n5" || run.Hue != 1 || v.Shards[1].Master != "n5" || v.Health != "degraded" {
		t.Errorf("after the failover: %+v, %+v, %s", run, v.Shards, v.Health)
	}
}

func TestABelievedViewMarksItsMistakes(t *testing.T) {
	l := play(t, "cluster node-timeout=1s\n> GET a\npartition n1\nwait for promoted", lab.Options{})
	for _, as := range []string{"n1", "cli"} {
		if v := l.View(as); v.As != as || v.Slots[0].Owner != "n1" || !v.Slots[0].Wrong || v.Slots[1].Wrong {
			t.Errorf("as %s: %+v", as, v.Slots)
		}
	}
	if n4 := l.View("n1").Nodes[3]; n4.Role != lab.Replica || n4.Wrong != "in truth n4 is a master" {
		t.Errorf("n1 sees %+v", n4)
	}
	b := l.Beliefs()
	if b.Rows[1][0] != lab.BeliefFail || b.Rows[0][1] != lab.BeliefPFail || !slices.Contains(b.Wrong, [2]int{1, 0}) {
		t.Errorf("beliefs: %+v", b)
	}
}

func TestRequestsShowTheirHops(t *testing.T) {
	l := play(t, `cluster
		client d dummy
		d> GET user:1
		n3> CLUSTER SETSLOT 10778 IMPORTING $n2
		n2> CLUSTER SETSLOT 10778 MIGRATING $n3
		> GET user:1`, lab.Options{})
	var got []string
	for _, q := range l.Requests(10) {
		for _, hop := range q.Hops {
			if q.Command == "GET user:1" {
				got = append(got, q.Client+" "+hop.Node+" "+hop.Sent+": "+hop.Outcome)
			}
		}
	}
	want := []string{
		"d n1 GET user:1: moved", "d n2 GET user:1: reply",
		"cli n1 CLUSTER SLOTS: slot-map", "cli n2 GET user:1: ask", "cli n3 ASKING, GET user:1: reply",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestASequenceIsFoundAgainAfterItsMessagesAreGone(t *testing.T) {
	l := play(t, "cluster node-timeout=1s\nkill n1\nwait for promoted\nwait 10m", lab.Options{Watch: true})
	events := l.Events(0)
	s, err := l.Sequence(events[slices.IndexFunc(events, func(e lab.Event) bool { return e.Kind == "promoted" })].ID)
	if err != nil || !slices.ContainsFunc(s.Messages, func(m lab.Message) bool { return m.Type == "vote" && m.To == "n4" && len(m.Fields) > 0 }) {
		t.Errorf("no vote in %+v, %v", s.Messages, err)
	}
}

func TestUsersTextReachesNoEventRaw(t *testing.T) {
	const key = `"\x1b[2J\a"`
	l := play(t, "cluster node-timeout=1s\npartition n1,n2,n3,cli\n> SET "+key+" "+key+"\n> GET "+key+"\nwhere "+key+"\nn1> "+key+
		"\n> EVAL \"return redis.error_reply('\\x1b')\" 0\n> EVAL \"return redis.status_reply('\\x1b')\" 0", lab.Options{})
	_ = l.Submit("\x1b[2J n1")
	for _, e := range l.Events(0) {
		if strings.ContainsAny(e.Text+e.Command, "\x1b\a") {
			t.Errorf("%q", e.Text+e.Command)
		}
	}
}

func TestEveryEnabledActionIsAccepted(t *testing.T) {
	for _, scenario := range []string{"cluster\nadd master\nfreeze n3\ncut n1 n2", "replication", "sentinel"} {
		for _, name := range []string{"n1", "n3", "s1"} {
			for _, action := range play(t, scenario, lab.Options{}).Actions(name) {
				if len(action.Commands) == 0 {
					t.Errorf("%s shows no Redis command", action.ID)
				}
				if action.Disabled != "" {
					continue
				}
				if err := play(t, scenario, lab.Options{}).Submit(action.Statement); err != nil {
					t.Errorf("after %q, %s: %v", scenario, action.Statement, err)
				}
			}
		}
	}
}

func TestCompletionOffersWhatTheParserTakes(t *testing.T) {
	l := play(t, "cluster", lab.Options{})
	for line, want := range map[string]string{
		"ki": "kill", "kill n1,": "n2", "wait until n1 ro": "role", "n1> CLUSTER NO": "NODES", "cluster node-t": "node-timeout=", "hgeta": "HGETALL",
	} {
		if got := l.Complete(line).Words; !slices.Contains(got, want) {
			t.Errorf("%q: got %q, want %q among them", line, got, want)
		}
	}
}

func TestLookingWhileItFormsGivesEachShardItsOwnHue(t *testing.T) {
	l := lab.Open(parse(t, "cluster masters=10"), lab.Options{})
	defer l.Close()
	for ms := range 300 {
		if err := l.Seek(time.Duration(ms) * time.Millisecond); err != nil {
			t.Fatal(err)
		}
		l.View("")
	}
	if shards := l.View("").Shards; len(shards) != 10 {
		t.Errorf("the shards are %+v", shards)
	}
}

func TestANodeThatIsCutOffDoesNotTaintTheRest(t *testing.T) {
	for _, n := range play(t, "cluster node-timeout=2s\npartition n1\nwait 6s", lab.Options{}).View("").Nodes {
		if (n.Believed == lab.BeliefOK) == (n.Name == "n1") {
			t.Errorf("%s is believed %s", n.Name, n.Believed)
		}
	}
}

func TestTheCurtainHidesThePastEvenAfterARewind(t *testing.T) {
	l := play(t, "cluster\n> SET a 1\nkill n6\nwait 1s\ncurtain\nwait 1s\nkill n5\nwait 1s", lab.Options{})
	seek(t, l, now(l)-500*time.Millisecond)
	if events, marks := l.Events(0), l.Marks(); events[0].Text != "wait 1s" || len(marks) != 1 || marks[0].Text != "n5 killed" || len(l.Requests(5)) > 0 {
		t.Errorf("events %v, marks %v", events, marks)
	}
}
