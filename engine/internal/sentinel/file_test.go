package sentinel_test

import (
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/internal/simtest"
)

const monitorLine = "sentinel monitor m 127.0.0.1 30009 2\n"

func TestRewriteKeepsTheUsersLines(t *testing.T) {
	s := addSentinel(t, simtest.New(t, 1), "\ufeff# mine\r\nSENTINEL Down-After-Milliseconds m 5\r\nport 30001\r\n"+monitorLine)
	s.Restart()
	id := s.Call("SENTINEL", "MYID").Str
	s.Restart()
	got, _ := s.Files.Read(fileName)
	want := "# mine\nport 30001\n\n# The sentinel rewrites the lines below as it runs.\nsentinel myid " + id + "\nsentinel current-epoch 0\n" +
		monitorLine + "sentinel down-after-milliseconds m 5\n"
	if !strings.HasPrefix(string(got), want) {
		t.Errorf("the file is:\n%s", got)
	}
}

func TestBadFileStopsTheStartWithItsLine(t *testing.T) {
	for line, want := range map[string]string{
		"sentinel down-after-millisekond m 5":      "line 2: sentinel down-after-millisekond: no such setting; did you mean down-after-milliseconds?",
		"sentinel failover-timeout other 5":        `names a master "other"`,
		"sentinel parallel-syncs m 0":              `"0" is not a whole number from 1`,
		"sentinel monitor x 127.0.0.1 1":           "expected MASTER IP PORT QUORUM",
		"sentinel monitor x localhost 1 1":         "Invalid IP address or hostname",
		"sentinel myid short":                      "not an id of 40 characters",
		"sentinel notification-script m notify.sh": "runs no notification",
		`sentinel auth-pass m "open`:               "line 2: expected",
	} {
		s := addSentinel(t, simtest.New(t, 1), monitorLine+line)
		if err := s.Boot(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", line, err)
		}
		if after, _ := s.Files.Read(fileName); string(after) != monitorLine+line {
			t.Errorf("%s: the file was changed", line)
		}
	}
}

func TestSentinelNeedsToWriteItsFile(t *testing.T) {
	s := addSentinel(t, simtest.New(t, 1), monitorLine)
	s.Restart()
	s.Files.Full = true
	s.Expect("SENTINEL FLUSHCONFIG", "ERR Failed to save config file: write sentinel.conf: no space left on device")
	if err := s.Boot(); err == nil || !strings.Contains(err.Error(), "cannot write it") {
		t.Errorf("the start gave %v", err)
	}
}

// FuzzSavedState checks that whatever file or hello a sentinel takes in, what it
// saves starts it again and is saved unchanged.
func FuzzSavedState(f *testing.F) {
	id := strings.Repeat("a", 40)
	f.Add(monitorLine+"sentinel auth-pass m 'a b'\nsentinel rename-command m config cfg\n", "127.0.0.1,30008,"+id+",3,m,127.0.0.1,30007,2")
	f.Add(monitorLine+"sentinel known-slave m ::1 1\nsentinel known-sentinel m 127.0.0.1 2 "+id, "127.0.0.1,2,"+id+",1,m,::1,1,9")
	f.Fuzz(func(t *testing.T, text, hello string) {
		w := simtest.New(t, 1)
		s := addSentinel(t, w, text)
		if s.Boot() != nil {
			return
		}
		s.Call("PUBLISH", "__sentinel__:hello", hello)
		w.Wait(time.Millisecond)
		s.Restart()
		first, _ := s.Files.Read(fileName)
		s.Restart()
		if second, _ := s.Files.Read(fileName); string(first) != string(second) {
			t.Fatalf("saved\n%s\nand then\n%s", first, second)
		}
	})
}
