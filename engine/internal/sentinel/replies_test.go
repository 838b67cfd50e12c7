package sentinel_test

import (
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/event"
	"github.com/slotscope/slotscope/engine/internal/simtest"
)

func expectIn(t *testing.T, s *simtest.Server, command, phrase string) {
	t.Helper()
	reply := s.Call(strings.Fields(command)...)
	words := []string{reply.Str}
	for _, item := range reply.Items {
		words = append(append(words, item.Str), item.Strings()...)
	}
	if got := strings.Join(strings.Fields(strings.Join(words, " ")), " "); !strings.Contains(got, phrase) {
		t.Errorf("%s does not say %q: %s", command, phrase, got)
	}
}

func TestServerThatRefusesThePasswordIsDisconnected(t *testing.T) {
	for lines, flags := range map[string]string{
		"": "s_down,master,disconnected", "sentinel auth-pass m guess": "s_down,master,disconnected", "sentinel auth-pass m right": "master",
	} {
		d := deploy(t, 1, shape{sentinels: 1, quorum: 2, lines: lines, option: simtest.Settings(func(s *config.Settings) { s.RequirePass = "right" })})
		expectIn(t, d.sentinels[0], "SENTINEL MASTER m", "flags "+flags+" ")
	}
}

func TestUnannouncedReplicaIsHiddenAndCanBePromoted(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 1, sentinels: 1, quorum: 1})
	s := d.sentinels[0]
	expectIn(t, s, "SENTINEL REPLICAS m", "replica-announced 1")
	d.replicas[0].Expect("CONFIG SET replica-announced no", "OK")
	d.Wait(11 * time.Second)
	if listed := s.Call("SENTINEL", "REPLICAS", "m").Items; len(listed) != 0 {
		t.Errorf("it lists %v", listed)
	}
	expectIn(t, s, "SENTINEL MASTER m", "num-slaves 1")
	d.master.Kill()
	d.awaitAgreement(d.master, s)
}

func TestNamesAreShownOnlyUnderAnnounceHostnames(t *testing.T) {
	for announce, shown := range map[string]string{"no": "127.0.0.1", "yes": "localhost"} {
		d := deploy(t, 1, shape{
			replicas: 2, sentinels: 2, quorum: 2,
			lines:  "sentinel resolve-hostnames yes\nsentinel announce-ip localhost\nsentinel announce-hostnames " + announce,
			option: simtest.Settings(func(s *config.Settings) { s.Replication.AnnounceIP = "localhost" }),
		})
		s := d.sentinels[0]
		expectIn(t, s, "SENTINEL REPLICAS m", "name "+shown+":30002 ip "+shown)
		expectIn(t, s, "SENTINEL SENTINELS m", "ip "+shown)
		d.replicas[1].Expect("CONFIG SET replica-priority 0", "OK")
		d.master.Kill()
		d.awaitAgreement(d.master, d.sentinels...)
		d.Wait(5 * time.Second)
		s.Expect("SENTINEL GET-MASTER-ADDR-BY-NAME m", shown+" 30002")
		expectIn(t, s, "INFO sentinel", "address="+shown+":30002,slaves=2")
		expectIn(t, d.replicas[1], "INFO replication", "master_host:"+shown+" master_port:30002")
		if file, _ := s.Files.Read(fileName); !strings.Contains(string(file), "monitor m "+shown+" 30002") {
			t.Errorf("the file is:\n%s", file)
		}
	}
}

func TestNameAndIPAreOneServer(t *testing.T) {
	d := deploy(t, 1, shape{replicas: 1, sentinels: 1, quorum: 1, lines: "sentinel resolve-hostnames yes"})
	s := d.sentinels[0]
	s.Expect("SENTINEL IS-MASTER-DOWN-BY-ADDR localhost 30001 5 other", "0 other 5")
	s.Expect("SENTINEL MONITOR x nowhere.invalid 30001 1", "ERR Invalid IP address or hostname specified")
	d.replicas[0].Expect("REPLICAOF localhost 30001", "OK")
	d.Wait(time.Minute)
	d.expectNo(event.Repointed)
}

func TestSimulatedCrashLeavesTheFailoverToTheOthers(t *testing.T) {
	for moment, promotions := range map[string]int{"crash-after-election": 0, "crash-after-promotion": 1} {
		d := deploy(t, 1, usual)
		s := d.sentinels[0]
		s.Expect("SENTINEL SIMULATE-FAILURE "+moment, "OK")
		expectIn(t, s, "INFO", "sentinel_simulate_failure_flags:"+string(rune('1'+promotions)))
		s.Expect("SENTINEL FAILOVER m", "OK")
		d.master.Kill()
		d.Until("it crashes", 5*time.Second, func() bool { return s.Node == nil })
		if got := len(d.Find(event.Promoted)); got != promotions {
			t.Errorf("%s came after %d promotions", moment, got)
		}
		d.awaitAgreement(d.master, d.sentinels[1:]...)
	}
}

func TestInfoHasTheSectionsOfRedis(t *testing.T) {
	s := deploy(t, 1, shape{sentinels: 1, quorum: 1}).sentinels[0]
	const all = "Server Clients Stats CPU Sentinel"
	for command, want := range map[string]string{
		"INFO": all, "INFO everything": all, "INFO memory commandstats": "", "INFO sentinel cpu clients": "Clients CPU Sentinel",
	} {
		var titles []string
		for _, section := range strings.Split(s.Call(strings.Fields(command)...).Str, "# ")[1:] {
			title, fields, _ := strings.Cut(section, "\r\n")
			if titles = append(titles, title); !strings.Contains(fields, ":") {
				t.Errorf("%s is empty", title)
			}
		}
		if got := strings.Join(titles, " "); got != want {
			t.Errorf("%s has %q", command, got)
		}
	}
}
