package lab_test

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"strings"
	"testing"
	"time"

	"github.com/slotscope/slotscope/engine/lab"
)

func fragmentOf(file []byte) string {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(file)
	_ = w.Close()
	return "run=1." + base64.RawURLEncoding.EncodeToString(packed.Bytes())
}

func TestALinkCarriesTheRunAndTheTime(t *testing.T) {
	scenario := parse(t, "seed 9\ncluster\nat 1.5s > SET \"<img>\" é")
	fragment, err := scenario.Fragment(1234567 * time.Microsecond)
	if err != nil {
		t.Fatal(err)
	}
	for _, link := range []string{fragment, "#" + fragment, " http://localhost/play/?embed#" + fragment + "\n"} {
		got, at, err := lab.ParseLink(link)
		if err != nil || got.String() != scenario.String() || at != 1234567*time.Microsecond {
			t.Errorf("%s: got %v at %v, %v", link, got, at, err)
		}
	}
}

// Links are kept in blog posts and bug reports, so this one has to open for ever.
func TestAVersion1LinkOpens(t *testing.T) {
	scenario, at, err := lab.ParseLink("#run=1.eNorSy0qzszPUzDkKk5NTVEw50rOKS0uSS1SyMtPSdUtycxNzS8tsTUq5kosUTAsVsjOzMlRyDPkAgAYmxJ6&t=2500")
	if want := "version 1\nseed 7\ncluster node-timeout=2s\nat 1s kill n1\n"; err != nil || scenario.String() != want || at != 2500*time.Millisecond {
		t.Errorf("got %v at %v, %v", scenario, at, err)
	}
}

func TestBadLinksSayWhatIsWrong(t *testing.T) {
	good := fragmentOf([]byte("cluster\nkill n1\n"))
	for link, want := range map[string]string{
		"http://localhost/":                   "not a share link",
		good[:len(good)-3]:                    "damaged",
		"run=1.":                              "damaged",
		"run=x":                               "damaged",
		good + "&t=soon":                      "its time cannot be read",
		strings.Replace(good, "1.", "2.", 1):  "format 2",
		"run=1." + strings.Repeat("A", 1<<20): "too long",
		fragmentOf(bytes.Repeat([]byte("\n"), 1<<25)): "at most 4 MiB",
		fragmentOf([]byte("kil n1")):                  "line 1",
	} {
		if _, _, err := lab.ParseLink(link); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", link, err, want)
		}
	}
}

func FuzzParseLink(f *testing.F) {
	f.Add(fragmentOf([]byte("cluster\nkill n1\n")) + "&t=12.5")
	f.Fuzz(func(t *testing.T, link string) {
		if scenario, at, err := lab.ParseLink(link); (scenario == nil) == (err == nil) || at < 0 {
			t.Errorf("got %v at %v, %v", scenario, at, err)
		}
	})
}
