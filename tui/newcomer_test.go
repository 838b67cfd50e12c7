package tui

import (
	"strings"
	"testing"
	"time"
)

func TestACommandTypedWithoutAColonGoesToThePrompt(t *testing.T) {
	for _, line := range []string{"SET foo bar", "set foo bar", "DEL a", "get a", "kill n2", "n1> PING", "SSCAN s 0", "INFO", "> PING"} {
		m := start(t, 80, 24, "")
		before := m.lab.Save().String()
		if m.do(line); m.console.input.Value() != line || m.lab.Save().String() != before || m.view.Clock.Paused {
			t.Errorf("typing %q gives\n%s", line, m.screen())
		}
	}
	m := start(t, 80, 24, "")
	m.do("S", "E", "T", " foo bar")
	m.expect(t, ": SET foo bar")
	m.do("esc", "kx")
	m.expect(t, "n1 killed", "partition")
}

func TestThePromptAndTheMenuShowWhatCanBeDone(t *testing.T) {
	m := start(t, 80, 24, "")
	m.expect(t, "n1> CLUSTER NODES", "partition n1,app")
	m.do("S", "1s")
	m.expect(t, "S store", "N +shard")
	m.do("enter")
	m.expect(t, "S Store a key", "N Add a shard")
	m.do("esc", ":kill n1", "enter", "1s")
	m.expect(t, "n1> CMD", "esc close", "time ", " failed", "✕ fault")
}

func TestAClientStaysBehindTheWallAfterAPromotion(t *testing.T) {
	m := start(t, 80, 24, "")
	m.do("1s")
	m.enter("partition n2,app | rest")
	m.watch(t, "n5 master", "╏ app ", "cut off with n2", "writes that no", "replica has")
}

func TestNarrowCardsCutNothingOff(t *testing.T) {
	for _, masters := range []string{"4", "5"} {
		m := start(t, 80, 24, "cluster replicas=1 node-timeout=2s masters="+masters)
		m.do("1s", "k")
		for frames := 0; !strings.Contains(m.screen(), "is the master now"); frames++ {
			for _, cut := range []string{"vot…", "vote…", "susp…", ".…", "0…", "1…", "2…", "3…", " …"} {
				m.expectNo(t, cut)
			}
			if frames > 200 {
				t.Fatalf("no promotion on\n%s", m.screen())
			}
			m.lab.Tick(400 * time.Millisecond)
			m.refresh()
		}
	}
}

func TestKeysThatAreLeftOutAreCounted(t *testing.T) {
	m := start(t, 80, 24, sixNodes)
	m.enter("MSET a 1 b 2 c 3 d 4 e 5 f 6")
	m.watch(t, "+2", "▼", "15495", "CROSSSLOT")
	m.expectNo(t, "16383")
}
