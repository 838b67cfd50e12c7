package lab_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/slotscope/slotscope/engine/lab"
)

// failure returns the error of a scenario, whether from reading or from running it.
func failure(t *testing.T, text string) error {
	t.Helper()
	scenario, err := lab.Parse([]byte(text))
	if err == nil {
		l := lab.Open(scenario, lab.Options{})
		defer l.Close()
		err = l.Finish(t.Context())
	}
	if err == nil {
		t.Fatalf("no error from %q", text)
	}
	return err
}

func TestMistakesNameTheLineTheCauseAndTheWayOut(t *testing.T) {
	for statement, want := range map[string]string{
		"kil n1":                         `unknown statement "kil"; did you mean "kill"?`,
		"kill 1":                         `did you mean "n1"?`,
		"kill n9":                        "there is no node n9; the nodes are n1, n2, n3, n4, n5 and n6",
		"kill":                           "write it as: kill NODES",
		"kill n1 # now":                  "a comment needs a line of its own",
		"thaw n1":                        "cannot thaw n1: it is running",
		"wait 5":                         "5 needs a unit",
		"wait until n4 rol master":       `did you mean "role"?`,
		"wait for promotd":               `did you mean "promoted"?`,
		"expect state okay":              "expected ok or fail",
		"expect not event vote by n9":    "there is no node n9",
		"nodes 1 node-timout=1s":         `did you mean "node-timeout"?`,
		"nodes 1 dir=/etc":               "dir cannot be set in a statement",
		"nodes 1 appendonly=perhaps":     "appendonly=perhaps: ",
		"nodes 1 repl-timeout=1500ms":    "repl-timeout counts in steps of 1s",
		"nodes 1000":                     "the most is 1000",
		"cluster":                        "there are nodes already",
		"topology n2=0-10":               "n2 should be n1",
		"topology n1=0-10 n2=10":         "slot 10 is given to two nodes",
		"topology n1=n2 n2=n1":           "n1 cannot follow n2",
		"partition n1 | n1":              "n1 is on two sides",
		"SET a 1":                        "send it with a prompt: > SET a 1",
		"slotscope cli GET a":            "this is a shell command",
		"> SET a “b”":                    "curly quote",
		`> SET a "b`:                     "quote",
		"n1> CLUSTER FORGET $n2.address": `did you mean ".addr"?`,
		"seed 3":                         "must come before every other statement",
	} {
		err := failure(t, "cluster\n\n# a comment\n"+statement)
		if text := err.Error(); !errors.Is(err, lab.ErrMistake) || !strings.HasPrefix(text, "line 4: ") || !strings.Contains(text, want) {
			t.Errorf("%s: got %q, want a mistake on line 4 with %q", statement, text, want)
		}
	}
}

func TestFalseExpectationsSayWhatIsTrue(t *testing.T) {
	for statements, want := range map[string]string{
		"expect n4 role master":                   "n4 is a replica of n1",
		"> GET a\nexpect reply OK":                "the last reply is (nil)",
		"expect reply OK":                         "no command has been sent",
		"expect state fail":                       "the state is ok on n1",
		"kill n1\nexpect n1 state ok":             "n1 is killed",
		"expect slot 0 owner n2":                  "slot 0 belongs to n1",
		"fill 3\nexpect keys > 3":                 "the number of keys on the masters is 3",
		"wait until n1 sees n2 fail within 100ms": "still not true after 100ms: n1 sees n2 as ok",
		"wait for promoted within 1s":             `no event "promoted" within 1s`,
		"machine a n1,n4\nexpect spread":          "n1 has no replica on another machine",
	} {
		if err := failure(t, "cluster\n"+statements); errors.Is(err, lab.ErrMistake) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %q, want a failure with %q", statements, err, want)
		}
	}
}

func TestFilesAreReadAsPeopleSaveThem(t *testing.T) {
	const text = "cluster\n127.0.0.1:30003> SET é 1\n> GET é\n"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	want := trace(t, text, nil)
	for _, saved := range []string{"\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), string(wide), "  " + strings.ReplaceAll(text, "\n", " \n\t")} {
		if got := trace(t, saved, nil); got != want {
			t.Errorf("%q plays as\n%s", saved, got)
		}
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	if err := failure(t, "version 2\ncluster"); !strings.Contains(err.Error(), "upgrade") {
		t.Error(err)
	}
}

func FuzzParse(f *testing.F) {
	paths, _ := filepath.Glob("testdata/scenarios/*.lab")
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		f.Add(string(text))
	}
	for _, topic := range lab.Statements() {
		f.Add(topic.Usage)
	}
	l := play(f, "cluster", lab.Options{})
	f.Fuzz(func(t *testing.T, text string) {
		l.Complete(text)
		lab.Hint(text)
		_, _ = l.Check(text)
		scenario, err := lab.Parse([]byte(text))
		if err != nil {
			if strings.ContainsAny(err.Error(), "\x1b\a") {
				t.Errorf("control characters in %q", err)
			}
			return
		}
		if again := parse(t, scenario.String()).String(); again != scenario.String() {
			t.Errorf("%q is written as %q, and then as %q", text, scenario, again)
		}
	})
}
